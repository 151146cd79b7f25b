#include "output/sweep_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "output/comparison.hpp"
#include "study/record.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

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
    row.resize(table.columns.size(), missing);
  }

  Table table;

 private:
  const Grid& grid_;
};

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
      const engine::u32 chain = measurements.indexOf(column.chain);
      cells.emplace_back(failed ? missing : point.state.means[chain]);
      cells.emplace_back(failed ? missing : point.state.errors[chain]);
    }
    cells.emplace_back(point.status());
    if (!failed) cells.insert(cells.end(), {point.state.surviving, point.state.burnIn, point.tEnd});
    rows.add(i, cells);
  }
  return rows.table;
}

/// Whether the theory is the same as an earlier one wherever it was solved.
bool alwaysRepeats(const FinishedSweep& sweep, std::size_t theory) {
  return std::ranges::all_of(sweep.points, [&](const PointResult& point) {
    return point.theories.empty() || !point.theories[theory].sameAs.empty();
  });
}

Table steadyTheoryTable(const FinishedSweep& sweep) {
  std::vector<std::string> columns = {"theory"};
  for (const NamedChain& chain : sweep.plan.scenario.model.theoryChains()) columns.push_back(chain.name);
  columns.emplace_back("status");
  PointTable rows(sweep.plan.grid, columns);
  const std::size_t theories = std::ranges::max(sweep.points, {}, [](const PointResult& point) {
                                 return point.theories.size();
                               }).theories.size();
  for (std::size_t which = 0; which < theories; ++which) {
    if (alwaysRepeats(sweep, which)) continue;
    for (std::size_t i = 0; i < sweep.points.size(); ++i) {
      const std::vector<Theory>& all = sweep.points[i].theories;
      if (all.empty()) continue;
      const Theory& solved =
          all[which].sameAs.empty() ? all[which] : *std::ranges::find(all, all[which].sameAs, &Theory::name);
      std::vector<Table::Cell> cells = {all[which].name};
      for (const double count : solved.counts.reshaped()) cells.emplace_back(count);
      cells.resize(columns.size() - 1, missing);
      cells.emplace_back(solved.counts.size() == 0 ? "failed" : solved.oscillates ? "oscillating" : "settled");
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
        const Score score = point.hasCounts() ? point.state.scores[next++] : Score{missing, missing, missing, missing};
        rows.add(i, {closure.name, relation.label, score.measured, score.predicted, score.error, score.standardError});
      }
    }
  }
  return rows.table;
}

std::string explain(const PointResult& point) {
  if (!point.failure.empty()) return "failed: " + point.failure;
  std::string text = fmt::format("{} at t = {:g}", point.status(), point.tEnd);
  if (point.state.surviving < 1) text += fmt::format("; {:.3g}% survive", 100 * point.state.surviving);
  if (!point.precise) text += fmt::format("; relative error {:.2g}", point.state.relativeError());
  return text;
}

/// The points that are not simply settled, and what to do about them.
std::string markedPoints(const FinishedSweep& sweep) {
  constexpr std::size_t mostListed = 40;
  std::string text;
  std::size_t marked = 0;
  bool needsTime = false;
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    if (point.status() == "settled" || !point.finished) continue;
    needsTime = needsTime || point.status().find("unsettled") != std::string::npos || !point.precise;
    if (++marked <= mostListed || !point.failure.empty())
      text += fmt::format("  {}: {}\n", sweep.plan.grid.label(i), explain(point));
  }
  if (marked > mostListed) text += "  and more; see the status column\n";
  if (needsTime) {
    text += fmt::format("To take them further, raise {}--t-max (now {:g}) or --runs.\n",
                        sweep.plan.options.burnIn ? "--burn-in, " : "", *sweep.plan.options.tMax);
  }
  const auto finished = static_cast<std::size_t>(std::ranges::count(sweep.points, true, &PointResult::finished));
  return fmt::format("{} of {} settled{}\n{}", finished - marked, finished, marked > 0 ? ". The others:" : "", text);
}

/// Each theory's first remark.
std::string theoryRemarks(const FinishedSweep& sweep) {
  std::map<std::string, std::string> remarks;
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const std::vector<Theory>& theories = sweep.points[i].theories;
    for (std::size_t which = 0; which < theories.size(); ++which) {
      const Theory& theory = theories[which];
      if (remarks.contains(theory.name)) continue;
      if (!theory.account.empty())
        remarks[theory.name] = fmt::format("{} at {}: {}.\n", theory.name, sweep.plan.grid.label(i), theory.account);
      if (theory.remark.empty()) continue;
      if (theory.sameAs.empty())
        remarks[theory.name] = fmt::format("At {}: {}.\n", sweep.plan.grid.label(i), theory.remark);
      if (!theory.sameAs.empty() && alwaysRepeats(sweep, which))
        remarks[theory.name] = fmt::format("Left out: {}.\n", theory.remark);
    }
  }
  std::string text;
  for (const auto& entry : remarks) text += entry.second;
  return text;
}

}  // namespace

Result describe(const FinishedSweep& sweep) {
  const SweepPlan& plan = sweep.plan;
  Work work{sweep.backend, sweep.hardware, sweep.seconds};
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    work.events += sweep.points[i].events;
    work.directEvents += sweep.points[i].directEvents;
    if (!sweep.points[i].failure.empty()) work.failures.push_back(plan.grid.label(i) + ": " + sweep.points[i].failure);
  }
  const auto finished = static_cast<std::size_t>(std::ranges::count(sweep.points, true, &PointResult::finished));
  if (finished < sweep.points.size()) work.finished = finished;
  const std::string headline =
      partialNotice(plan.options, finished, sweep.points.size(), "point") +
      fmt::format("{}: {} of {}, on {} nodes and {} links\n{} events in {:.2f} s ({}, {})\n", plan.scenario.model.name,
                  counted(sweep.points.size(), "point"), counted(plan.runs, "realization"), plan.scenario.nodes,
                  plan.scenario.links, work.events, work.seconds, work.backend, work.hardware);
  return {steadyTable(sweep), steadyTheoryTable(sweep), steadyClosureTable(sweep),
          writeRecord(plan.options, plan.scenario, plan.runs, work),
          headline + markedPoints(sweep) + theoryRemarks(sweep)};
}

}  // namespace coevo
