// The summary of a sweep: what it took, and the points that are not simply settled.
#include <fmt/format.h>

#include <algorithm>

#include "results/closure_scores.hpp"
#include "results/finished_sweep.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string explain(const PointResult& point) {
  if (!point.failure.empty()) return "failed: " + point.failure;
  std::string text = fmt::format("{} at t = {:g}", point.status(), point.tEnd);
  if (point.allStopped) return text + fmt::format("; {:.3g}% have stopped", 100 * point.state.further.front());
  if (point.state.frozen > 0)
    text += fmt::format("; {:.3g}% of {} are frozen", 100 * point.state.frozen, point.realizations);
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
  bool anyEnded = false;
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    if (!point.isMarked() || !point.finished) continue;
    needsTime = needsTime || point.status().find("unsettled") != std::string::npos ||
                (!point.precise && !point.state.endedByChance);
    anyEnded = anyEnded || point.state.endedByChance;
    if (++marked <= mostListed || !point.failure.empty())
      text += fmt::format("  {}: {}\n", sweep.plan.grid.label(i), explain(point));
  }
  if (marked > mostListed) text += "  and more; see the status column\n";
  if (needsTime) {
    text += fmt::format("To take them further, raise {}--t-max (now {:g}) or --runs{}.\n",
                        sweep.plan.burnIn ? "--burn-in, " : "", sweep.plan.tMax,
                        sweep.plan.settings.restarts ? ", or lower --dt if the lifetime is shorter than that" : "");
  }
  if (anyEnded) {
    text += fmt::format(
        "Where all realizations end, only more of them bring precision: raise --max-runs (now {}), or use "
        "--outcomes.\n",
        sweep.plan.mostRuns);
  }
  const std::size_t finished = sweep.finishedPoints();
  return fmt::format("{} of {} {}{}\n{}", finished - marked, finished,
                     sweep.plan.outcomes.listsOutcomes ? "ended" : "settled", marked > 0 ? ". The others:" : "", text);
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
      if (!theory.sameAs.empty() && sweep.alwaysRepeats(which))
        remarks[theory.name] = fmt::format("Left out: {}.\n", theory.remark);
    }
  }
  std::string text;
  for (const auto& entry : remarks) text += entry.second;
  return text;
}

/// A point may have taken more than were asked for.
std::string realizationsOfAPoint(const FinishedSweep& sweep) {
  u32 least = none;
  u32 most = 0;
  for (const PointResult& point : sweep.points) {
    const u32 taken = std::max(point.realizations, sweep.plan.settings.runs);
    least = std::min(least, taken);
    most = std::max(most, taken);
  }
  return (least < most ? fmt::format("{} to ", least) : "") + counted(most, "realization");
}

}  // namespace

void addPoints(WorkDone& work, const FinishedSweep& sweep) {
  for (std::size_t i = 0; i < sweep.points.size(); ++i) {
    const PointResult& point = sweep.points[i];
    work.events += point.events;
    work.directEvents += point.directEvents;
    if (!point.failure.empty()) work.failures.push_back(sweep.plan.grid.label(i) + ": " + point.failure);
  }
  if (sweep.finishedPoints() < sweep.points.size()) work.finished = sweep.finishedPoints();
}

std::string summary(const FinishedSweep& sweep, const WorkDone& work, const Table& closures) {
  const Scenario& scenario = sweep.plan.scenario;
  const std::string networks = sweep.plan.grid.variesSize()
                                   ? "networks whose size is varied"
                                   : fmt::format("{} nodes and {} links", scenario.nodes, scenario.links);
  std::string text = fmt::format("{}: {} of {}, on {}\n", scenario.model.name, counted(sweep.points.size(), "point"),
                                 realizationsOfAPoint(sweep), networks);
  if (const std::optional<Condition>& given = sweep.plan.outcomes.given) {
    text += fmt::format("The means are over the realizations that meet {}, and 'given' is their share.\n",
                        quote(given->text()));
  }
  text += fmt::format("{} events in {:.2f} s ({}, {})\n", work.events, work.seconds, work.backend, work.hardware);
  text += markedPoints(sweep) + theoryRemarks(sweep);
  for (const std::string& note : work.notes) text += paragraphOf(note);
  return text + paragraphOf(noteOnAveraging(closures));
}

}  // namespace coevo
