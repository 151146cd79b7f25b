// The tables of a sweep: ensemble.csv, meanfield.csv and closures.csv.
#include <algorithm>
#include <limits>

#include "results/closure_scores.hpp"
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
  columns.insert(columns.end(), {"status", "surviving", "burn_in", "t_end", "realizations"});
  std::ranges::copy(sweep.plan.furtherColumns(), std::back_inserter(columns));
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
    if (!failed) {
      const double realizations = std::max(point.realizations, sweep.plan.settings.runs);
      cells.insert(cells.end(), {point.state.surviving, point.state.burnIn, point.tEnd, realizations});
      cells.insert(cells.end(), point.state.further.begin(), point.state.further.end());
    }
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
  PointTable rows(sweep.plan.grid, closureColumns());
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    std::size_t next = 0;
    for (const Closure& closure : sweep.plan.measurements.closures) {
      for (const Relation& relation : closure.relations) {
        const SteadyState& state = point.state;
        const Score score = point.hasCounts() ? state.scores[next] : Score{noValue, noValue, noValue, noValue};
        const bool hasWithin = point.hasCounts() && !state.scoresWithin.empty();
        rows.add(i, closureCells(closure, relation, score, hasWithin ? state.scoresWithin[next] : ScoreWithin()));
        ++next;
      }
    }
  }
  return rows.table;
}

}  // namespace coevo
