// The tables of a sweep: ensemble.csv, meanfield.csv and closures.csv.
#include <algorithm>
#include <limits>

#include "results/finished_sweep.hpp"

namespace coevo {
namespace {

constexpr double noValue = std::numeric_limits<double>::quiet_NaN();

/// A table whose first columns are the varied parameters.
class PointTable {
 public:
  PointTable(const Grid& grid, const std::vector<std::string>& columns) : grid_(grid) {
    for (const Axis& axis : grid.axes()) table.columns.push_back(axis.name);
    table.columns.insert(table.columns.end(), columns.begin(), columns.end());
  }

  void add(std::size_t point, const std::vector<Table::Cell>& cells) {
    const std::vector<double> values = grid_.point(point);
    auto& row = table.rows.emplace_back(values.begin(), values.end());
    row.insert(row.end(), cells.begin(), cells.end());
    row.resize(table.columns.size(), noValue);
  }

  Table table;

 private:
  const Grid& grid_;
};

const char* statusOf(const Theory& theory) {
  if (theory.counts.size() == 0) return "failed";
  return theory.oscillates ? "oscillating" : "settled";
}

}  // namespace

Table steadyTable(const FinishedSweep& sweep) {
  const Measurements& measurements = sweep.plan.measurements;
  std::vector<std::string> columns;
  for (const NamedChain& column : measurements.columns)
    columns.insert(columns.end(), {column.name, column.name + "_se"});
  columns.insert(columns.end(), {"status", "surviving", "burn_in", "t_end"});
  PointTable rows(sweep.plan.grid, columns);
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    const bool failed = !point.hasCounts();
    std::vector<Table::Cell> cells;
    for (const NamedChain& column : measurements.columns) {
      const u32 chain = measurements.indexOf(column.chain);
      cells.emplace_back(failed ? noValue : point.state.means[chain]);
      cells.emplace_back(failed ? noValue : point.state.errors[chain]);
    }
    cells.emplace_back(point.status());
    if (!failed) cells.insert(cells.end(), {point.state.surviving, point.state.burnIn, point.tEnd});
    rows.add(i, cells);
  }
  return rows.table;
}

Table steadyTheoryTable(const FinishedSweep& sweep) {
  std::vector<std::string> columns = {"theory"};
  for (const NamedChain& chain : sweep.plan.scenario.model.theoryChains()) columns.push_back(chain.name);
  columns.emplace_back("status");
  PointTable rows(sweep.plan.grid, columns);
  std::size_t theories = 0;
  for (const PointResult& point : sweep.points) theories = std::max(theories, point.theories.size());
  for (std::size_t which = 0; which < theories; ++which) {
    if (sweep.alwaysRepeats(which)) continue;
    for (std::size_t i = 0; i < sweep.points.size(); ++i) {
      const std::vector<Theory>& all = sweep.points[i].theories;
      if (all.empty()) continue;
      const Theory& solved =
          all[which].sameAs.empty() ? all[which] : *std::ranges::find(all, all[which].sameAs, &Theory::name);
      std::vector<Table::Cell> cells = {all[which].name};
      for (const double count : solved.counts.reshaped()) cells.emplace_back(count);
      cells.resize(columns.size() - 1, noValue);
      cells.emplace_back(statusOf(solved));
      rows.add(i, cells);
    }
  }
  return rows.table;
}

Table steadyClosureTable(const FinishedSweep& sweep) {
  PointTable rows(sweep.plan.grid, {"closure", "chain", "measured", "predicted", "error", "error_se"});
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    std::size_t next = 0;
    for (const Closure& closure : sweep.plan.scenario.model.closures) {
      for (const Relation& relation : closure.relations) {
        const Score score = point.hasCounts() ? point.state.scores[next++] : Score{noValue, noValue, noValue, noValue};
        rows.add(i, {closure.name, relation.label, score.measured, score.predicted, score.error, score.standardError});
      }
    }
  }
  return rows.table;
}

}  // namespace coevo
