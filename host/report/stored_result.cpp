#include "report/stored_result.hpp"

#include <algorithm>

#include "plan/scenario_setup.hpp"
#include "report/nearest_branch.hpp"
#include "storage/file_names.hpp"
#include "support/text.hpp"
#include "theory/theories.hpp"

namespace coevo {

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
      return column.number(row) != wanted.second &&
             !(std::isfinite(wanted.second) &&
               std::abs(column.number(row) - wanted.second) <= 1e-14 * std::abs(wanted.second));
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
      record(readRecord(given.record, (folder / recordFileName).string())),
      model(chooseModel(record.options)) {
  if (isSweep()) axes = Grid(record.options.vary, model, record.options.hysteresis).axes();
  if (record.options.hysteresis) onBranches_ = solutionsOnNearestBranch(*this);
}

std::vector<std::string> StoredResult::theories() const {
  std::vector<std::string> names = theoryNames(model);
  std::erase_if(names, [&](const std::string& name) {
    return rowsWhere(record.isBranch() ? tables.branches : tables.meanfield, {}, {{"theory", name}}).empty();
  });
  return names;
}

std::string StoredResult::labelOf(const std::string& theory) const {
  switch (kindOfTheory(model, theory)) {
    case TheoryKind::Pairs:
      return "pair equations, " + theory;
    case TheoryKind::Triples:
      return "triple equations";
    case TheoryKind::Heterogeneous:
      return "heterogeneous equations";
  }
  COEVO_UNREACHABLE();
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
  if (!countsAll()) return labels;
  for (const Closure& closure : model.closures) {
    for (const Relation& relation : closure.relations) {
      if (std::ranges::count(labels, relation.label) == 0) labels.push_back(relation.label);
    }
  }
  return labels;
}

}  // namespace coevo
