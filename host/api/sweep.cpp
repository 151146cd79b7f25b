// sweep(): the steps from options to tables, in order.
#include <fmt/format.h>

#include "api/merged.hpp"
#include "branch/diagram.hpp"
#include "output/comparison.hpp"
#include "output/sweep_output.hpp"
#include "steady/sweep_runner.hpp"
#include "support/machine.hpp"

namespace coevo {
namespace {

void addBranches(Result& result, SweepPlan& plan, bool whole) {
  std::string obstacle = "the sweep is not finished";
  try {
    if (whole) {
      plan.scenario.interruption = {};  // the simulation is not yet saved
      const Diagram diagram = traceDiagram(plan.scenario, plan.grid.axes()[0], plan.options.theories);
      result.branches = diagram.table;
      result.summary += "\nBranches of the theories:\n" + diagram.summary;
      return;
    }
  } catch (const InputError& error) {
    obstacle = error.what();
  }
  result.branches.columns = {"theory"};
  result.summary += fmt::format("\nThe theories' branches are left out: {}\n", obstacle);
}

}  // namespace

Result sweepOrMerge(const Options& options, const Observer& observer, Merged* merged) {
  SweepPlan plan(options, observer);
  const Values fixed = plan.scenario.parameters;
  std::optional<SweepRunner> runner;
  if (merged == nullptr) runner.emplace(plan, observer);
  plan.scenario.parameters = fixed;
  const Work work = runner ? Work{runner->backend().name(), runner->backend().hardware()} : merged->work;
  Keeper keeper(plan.options, observer, writeRecord(plan.options, plan.scenario, plan.runs, work),
                runner ? Checkpoint() : std::move(merged->checkpoint));
  const SweepProgress& sweep = keeper.state().sweep;
  const std::uint64_t wanted = keeper.shard().shareOf(plan.grid.size());
  if (runner) {
    if (!sweep.points.empty()) {
      tell(observer, fmt::format("resuming, with {} of {} finished{}", sweep.finishedPoints(), counted(wanted, "point"),
                                 keeper.addsRuns() ? "; each gets its new realizations, and is judged again" : ""));
    }
    if (plan.lastHorizon > plan.firstHorizon) {
      tell(observer,
           fmt::format("each point runs to t = {:g}, and on if it needs to, up to the budget of t = {:g} (--t-max)",
                       *plan.options.tEnd, *plan.options.tMax));
    }
    runner->run(keeper, availableMemory() / 4);
  }

  const bool whole = sweep.finishedPoints() == wanted;
  if (sweep.finishedPoints() == 0)
    return keeper.finish({{}, {}, {}, "", partialNotice(options, 0, plan.grid.size(), "point")}, whole);
  std::vector<PointResult> points(plan.grid.size());
  for (const auto& [index, point] : sweep.points) points.at(index) = point.result;
  Result result = describe({plan, points, work.backend, work.hardware, keeper.state().seconds});
  if (options.hysteresis) addBranches(result, plan, whole);
  return keeper.finish(std::move(result), whole);
}

Result sweep(const Options& options, const Observer& observer) { return sweepOrMerge(options, observer, nullptr); }

}  // namespace coevo
