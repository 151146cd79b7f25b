#include "report/stored_result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/shipped.hpp"
#include "support/text.hpp"
#include "theory/theories.hpp"

namespace coevo {
namespace {

std::string shellWord(const std::string& word) {
  if (isName("a" + word, "_-+=.,:/") && !word.empty()) return word;
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? "'\\''" : std::string(1, c);
  return text + "'";
}

std::string assignments(const Values& values) {
  std::vector<std::string> items;
  for (const auto& [name, value] : values) items.push_back(fmt::format("{}={}", name, value));
  return fmt::format("{}", fmt::join(items, ","));
}

}  // namespace

Column::Column(const Table& table, const std::string& name)
    : table_(&table), index_(std::ranges::find(table.columns, name) - table.columns.begin()) {
  if (index_ == table.columns.size()) throw InputError("a table of the result has no column " + quote(name));
}

std::vector<std::size_t> rowsWhere(const Table& table, const Values& values,
                                   const std::map<std::string, std::string>& texts) {
  std::vector<std::size_t> rows(table.rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = row;
  for (const auto& wanted : values) {
    const Column column(table, wanted.first);
    // Tables on disk keep 15 digits.
    std::erase_if(rows, [&](std::size_t row) {
      return !(std::abs(column.number(row) - wanted.second) <= 1e-14 * std::abs(wanted.second));
    });
  }
  for (const auto& wanted : texts) {
    const Column column(table, wanted.first);
    std::erase_if(rows, [&](std::size_t row) { return column.text(row) != wanted.second; });
  }
  return rows;
}

StoredResult::StoredResult(const Result& given, const std::filesystem::path& folder)
    : tables(given),
      record(readRecord(given.record, (folder / "run.json").string())),
      model(chooseModel(record.options)) {
  if (isSweep()) axes = Grid(record.options.vary, model, record.options.hysteresis).axes();
}

std::vector<std::string> StoredResult::theories() const {
  std::vector<std::string> names = theoryNames(model);
  std::erase_if(names, [&](const std::string& name) {
    return rowsWhere(record.isBranch ? tables.branches : tables.meanfield, {}, {{"theory", name}}).empty();
  });
  return names;
}

std::string StoredResult::labelOf(const std::string& theory) const {
  const TheoryKind kind = kindOfTheory(model, theory);
  return kind == TheoryKind::Pairs     ? "pair equations, " + theory
         : kind == TheoryKind::Triples ? "triple equations"
                                       : "heterogeneous equations";
}

std::size_t StoredResult::styleOf(const std::string& name) const {
  std::vector<std::string> names = theoryNames(model);
  for (const Closure& closure : model.closures) names.push_back(closure.name);
  std::erase(names, "heterogeneous");  // which thus comes last
  std::vector<std::string> distinct;
  std::ranges::copy_if(names, std::back_inserter(distinct),
                       [&](const std::string& one) { return std::ranges::count(distinct, one) == 0; });
  return 1 + (std::ranges::find(distinct, name) - distinct.begin());
}

std::vector<std::string> StoredResult::relationLabels() const {
  std::vector<std::string> labels;
  for (const Closure& closure : model.closures) {
    for (const Relation& relation : closure.relations) {
      if (std::ranges::count(labels, relation.label) == 0) labels.push_back(relation.label);
    }
  }
  return labels;
}

std::string StoredResult::command() const {
  const Options& options = record.options;
  if (!options.stateOf.empty()) return fmt::format("coevo {} run.json", subcommand());  // no flag holds those
  const bool shipped = shippedText("models", options.model) == options.modelText;
  std::string text =
      fmt::format("coevo {} {}", subcommand(), shellWord(shipped ? options.model : "./" + options.model + ".toml"));
  const auto add = [&](std::string_view flag, const std::string& value) {
    if (!value.empty()) text += fmt::format(" {} {}", flag, shellWord(value));
  };
  const auto addNumber = [&](std::string_view flag, const auto& number) {
    add(flag, number ? fmt::format("{}", *number) : "");
  };
  for (const std::string& axis : options.vary) add("--vary", axis);
  add("--set", assignments(options.parameters));
  add("--init", assignments(options.init));
  addNumber("--nodes", options.nodes);
  addNumber("--links", options.links);
  add("--network", options.network.string());
  add("--columns", fmt::format("{}", fmt::join(options.columns, ",")));
  add("--generator", options.generator);
  add("--degree-file", options.degreeFile.string());
  add("--states", options.states.string());
  addNumber("--t-end", options.tEnd);
  addNumber("--dt", options.dt);
  addNumber("--t-max", options.tMax);
  addNumber("--burn-in", options.burnIn);
  addNumber("--precision", options.precision);
  addNumber("--runs", options.runs);
  addNumber("--reseed", options.reseed);
  for (const std::string& closure : options.closures) add("--closure", closure);
  add("--theory", fmt::format("{}", fmt::join(options.theories, ",")));
  if (!record.isBranch || !options.generator.empty() || !options.degreeFile.empty())
    add("--seed", std::to_string(options.seed));
  if (record.isBranch) return text;
  if (options.hysteresis) text += " --hysteresis";
  if (options.degrees) text += " --degrees";
  add("--chains", fmt::format("{}", fmt::join(options.chains, ",")));
  add("--method", options.method);
  return text;
}

}  // namespace coevo
