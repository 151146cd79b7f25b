#include "report/stored_result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/rows.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"
#include "theory/theories.hpp"

namespace coevo {
namespace {

Table loadTable(const std::filesystem::path& path, const std::vector<std::string>& textColumns) {
  const std::string bytes = readFile(path, "result table");
  Rows rows(plainText(bytes, path.string()), path.string());
  if (!rows.next()) throw InputError(path.string() + " is empty");
  Table table{{rows.fields().begin(), rows.fields().end()}, {}};
  std::vector<bool> isText;
  for (const std::string& name : table.columns) isText.push_back(std::ranges::count(textColumns, name) > 0);
  while (rows.next()) {
    if (rows.fields().size() != table.columns.size()) {
      rows.fail(fmt::format("{} fields, where the header has {}", rows.fields().size(), table.columns.size()));
    }
    auto& row = table.rows.emplace_back();
    for (const std::string_view field : rows.fields()) {
      const std::optional<double> number = parseNumber(field);
      if (!number && !isText[row.size()]) rows.fail(quote(field) + " is not a number");
      row.push_back(isText[row.size()] ? Table::Cell(std::string(field)) : *number);
    }
  }
  return table;
}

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

Result loadResult(const std::filesystem::path& folder) {
  Result result;
  result.record = readFile(folder / "run.json", "record");
  // In a run, a state may have the name of a sweep's column.
  const bool isSweep = !readRecord(result.record, (folder / "run.json").string()).options.vary.empty();
  const std::string status = isSweep ? "status" : "";
  result.ensemble = loadTable(folder / "ensemble.csv", {status});
  result.meanfield = loadTable(folder / "meanfield.csv", {"theory", status});
  result.closures = loadTable(folder / "closures.csv", {"closure", "chain"});
  return result;
}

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
  if (isSweep()) axes = Grid(record.options.vary, model).axes();
}

std::vector<std::string> StoredResult::theories() const {
  std::vector<std::string> names = theoryNames(model);
  std::erase_if(names, [&](const std::string& name) {
    return rowsWhere(tables.meanfield, {}, {{"theory", name}}).empty();
  });
  return names;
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
  const bool shipped = std::ranges::any_of(shippedFiles("models"), [&](const ShippedFile& file) {
    return file.name == options.model && file.text == options.modelText;
  });
  std::string text = fmt::format("coevo {} {}", isSweep() ? "sweep" : "run",
                                 shellWord(shipped ? options.model : "./" + options.model + ".toml"));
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
  addNumber("--t-end", options.tEnd);
  addNumber("--dt", options.dt);
  addNumber("--t-max", options.tMax);
  addNumber("--burn-in", options.burnIn);
  addNumber("--precision", options.precision);
  addNumber("--runs", options.runs);
  add("--seed", std::to_string(options.seed));
  add("--chains", fmt::format("{}", fmt::join(options.chains, ",")));
  add("--theory", fmt::format("{}", fmt::join(options.theories, ",")));
  add("--method", options.method);
  return text;
}

}  // namespace coevo
