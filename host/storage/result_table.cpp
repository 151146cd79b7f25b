#include "storage/result_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/tables/dialect.hpp"
#include "support/table_csv.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

enum class CellKind { Number, Count, Words };

/// In a run, a state may have the name of a sweep's column.
CellKind kindOfColumn(std::string_view file, std::string_view column, bool isSweep) {
  const auto is = [&](std::string_view table, std::initializer_list<std::string_view> names) {
    return file == table && std::ranges::count(names, column) > 0;
  };
  if (is("meanfield.csv", {"theory"}) || is("closures.csv", {"closure", "chain"}) ||
      is("degrees.csv", {"source", "state"}) || is("branches.csv", {"theory", "point"}) ||
      is("histograms.csv", {"outcome"}) || is("node_risk.csv", {"node"}) ||
      (isSweep && (is("ensemble.csv", {"status"}) || is("meanfield.csv", {"status"})))) {
    return CellKind::Words;
  }
  const bool isTime = column == "t" || column == "t_stop" || column.starts_with("t_peak_");
  const bool isCount = ((file == "runs.csv" || file == "outcomes.csv") && !isTime) ||
                       is("degrees.csv", {"degree", "and_above"}) || is("branches.csv", {"branch", "stable"}) ||
                       is("histograms.csv", {"runs"}) || column == "partial_runs" || column == "given_runs";
  return isCount ? CellKind::Count : CellKind::Number;
}

}  // namespace

Table parseResultTable(std::string_view text, const std::filesystem::path& path, bool isSweep) {
  Rows rows(text, path.string(), findDialect(text));
  if (!rows.next()) throw InputError(path.string() + " is empty");
  Table table{{rows.fields().begin(), rows.fields().end()}, {}};
  std::vector<CellKind> kinds;
  kinds.reserve(table.columns.size());
  for (const std::string& name : table.columns) kinds.push_back(kindOfColumn(path.filename().string(), name, isSweep));
  while (rows.next()) {
    if (rows.fields().size() != table.columns.size()) {
      rows.fail(fmt::format("{} fields, where the header has {}", rows.fields().size(), table.columns.size()));
    }
    auto& row = table.rows.emplace_back();
    for (const std::string_view field : rows.fields()) {
      const CellKind kind = kinds[row.size()];
      if (kind == CellKind::Words) {
        row.emplace_back(std::string(withoutFormulaGuard(field)));
      } else if (const auto count = parseCount(field); count && kind == CellKind::Count) {
        row.emplace_back(*count);
      } else if (const auto number = parseNumber(field)) {
        row.emplace_back(*number);
      } else {
        rows.fail(quote(field) + " is not a number");
      }
    }
  }
  return table;
}

}  // namespace coevo
