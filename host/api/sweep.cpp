// sweep(): the steps from options to tables, in order.
#include <fmt/format.h>

#include "api/merged.hpp"
#include "api/saved_work.hpp"
#include "coevo/coevo.hpp"
#include "continuation/diagram.hpp"
#include "execution/executor_choice.hpp"
#include "plan/scenario_setup.hpp"
#include "plan/sweep_setup.hpp"
#include "results/finished_sweep.hpp"
#include "steady/sweep_parts.hpp"
#include "support/machine.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

/// A sweep that has been checked, and is ready to be simulated or merged.
class PlannedSweep {
 public:
  PlannedSweep(Options given, const Observer& observer, std::optional<RateReading> begunUnder)
      : options(std::move(given)),
        plan(planSweep(options, observer, begunUnder)),
        recorded_(optionsToRecord(options, plan)) {}

  std::string record(const WorkDone& work) const { return writeRecord(Command::Sweep, recorded_, work); }

  Result end(const Checkpoint& state, WorkDone work, const Destination& destination, const Observer& observer) {
    const Completion completion{Completion::Of::Points, state.sweep.finishedPoints(), plan.grid.size(),
                                Shard(options.shard), destination.hasFolder()};
    work.seconds = state.seconds;
    Result result;
    if (completion.finished > 0) {
      result = describe(state.sweep, work);
      if (plan.hysteresis) addBranches(result, completion.isWhole());
    }
    return conclude(std::move(result), completion, options, destination, state, observer);
  }

  Options options;
  SweepPlan plan;

 private:
  Result describe(const SweepProgress& progress, WorkDone work) const {
    std::vector<PointResult> points(plan.grid.size());
    for (const auto& [index, point] : progress.points) points.at(index) = point.result;
    const FinishedSweep sweep{plan, points};
    addPoints(work, sweep);
    if (std::string note = plan.measurements.noteOnOmissions(); !note.empty()) work.notes.push_back(std::move(note));
    Result result{steadyTable(sweep), steadyTheoryTable(sweep), steadyClosureTable(sweep), record(work), ""};
    result.summary = summary(sweep, work, result.closures);
    return result;
  }

  void addBranches(Result& result, bool isWhole) {
    const auto leaveOut = [&](const std::string& cause) {
      result.branches.columns = {"theory"};
      result.summary += fmt::format("\nThe theories' branches are left out: {}\n", cause);
    };
    if (asksForNoTheory(plan.scenario.model, plan.theories)) return leaveOut("--theory is none");
    if (!isWhole) return leaveOut("the sweep is not finished");
    plan.scenario.parameters = plan.fixed;
    plan.scenario.interruption = {};  // the simulation is not yet saved
    try {
      const Diagram diagram = traceDiagram(plan.scenario, plan.grid.axes()[0], plan.theories);
      result.branches = diagram.table;
      result.summary += "\nBranches of the theories:\n" + diagram.summary;
    } catch (const InputError& error) {
      leaveOut(error.what());
    }
  }

  Options recorded_;
};

void announce(const PlannedSweep& planned, const Resumed& start, const Shard& shard, const Observer& observer) {
  const SweepPlan& plan = planned.plan;
  if (const SweepProgress& progress = start.checkpoint.sweep; !progress.points.empty()) {
    tell(observer, fmt::format("resuming, with {} of {} finished{}", progress.finishedPoints(),
                               counted(shard.shareOf(plan.grid.size()), "point"),
                               start.addsRuns ? "; each gets its new realizations, and is judged again" : ""));
  }
  if (plan.lastHorizon > plan.firstHorizon) {
    tell(observer,
         fmt::format("each point runs to t = {:g}, and on if it needs to, up to the budget of t = {:g} (--t-max)",
                     *planned.options.tEnd, plan.tMax));
  }
}

}  // namespace

Result sweep(const Options& options, const Observer& observer) {
  PlannedSweep planned(options, observer, rateReadingOfCheckpoint(options));
  SweepPlan& plan = planned.plan;
  const Shard shard(options.shard);
  SweepParts parts(plan, shard);
  const auto chooseTelling = [&](const Observer& listener) {
    return [&options, listener](const engine::Job& job, double usualEnd) {
      return chooseExecutor(job, hardwareOf(options), listener, usualEnd);
    };
  };
  const Executor& first = parts.prepareFirst(chooseTelling(observer));
  const WorkDone work{first.backend(), first.hardware()};

  const Destination destination(Command::Sweep, planned.options, observer);
  Checkpoint fresh;
  fresh.rateReading = plan.scenario.model.rateReading;
  Resumed start = startingState(planned.options, destination, planned.record(work), std::move(fresh), observer);
  Checkpoint& state = start.checkpoint;
  if (const u64 failed = state.sweep.retryFailures(plan.hysteresis); failed > 0) {
    tell(observer,
         fmt::format("{} had failed, and {} tried again{}", counted(failed, "point"), failed == 1 ? "is" : "are",
                     plan.hysteresis ? "; under --hysteresis that takes the whole sweep" : ""));
  }
  announce(planned, start, shard, observer);
  if (start.addsRuns) state.sweep.reopenPoints();

  simulateAndSave(options, destination, state, [&](CheckpointTimer& checkpoints) {
    parts.run(state.sweep, availableMemory() / 4, chooseTelling({}), observer, checkpoints);
  });
  return planned.end(state, work, destination, observer);
}

Result concludeMergedSweep(JoinedShards joined, const Observer& observer) {
  PlannedSweep planned(joined.options, observer, joined.state.rateReading);
  const Destination destination(Command::Sweep, planned.options, observer);
  const Resumed start =
      startingState(planned.options, destination, planned.record(joined.work), std::move(joined.state), observer);
  return planned.end(start.checkpoint, joined.work, destination, observer);
}

}  // namespace coevo
