// run(): the steps from options to tables, in order.
#include <fmt/format.h>

#include "api/merged.hpp"
#include "api/saved_work.hpp"
#include "coevo/coevo.hpp"
#include "execution/ensemble_work.hpp"
#include "execution/executor_choice.hpp"
#include "plan/run_setup.hpp"
#include "plan/scenario_setup.hpp"
#include "results/finished_run.hpp"
#include "results/realizations.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

/// A run that has been checked, and is ready to be simulated or merged.
class PlannedRun {
 public:
  PlannedRun(const Options& given, const Observer& observer)
      : options(optionsOfRun(given)), prepared(options, observer) {
    checkOutputs(prepared, options);
    theories = chooseTheories(prepared.scenario, options.theories);
  }

  std::string record(const WorkDone& work) const {
    Options recorded = withScenario(options, prepared.scenario);
    recorded.runs = prepared.job.runs;
    return writeRecord(Command::Run, recorded, work);
  }

  /// Readies the sums of a run that has not begun, and checks those of one that has.
  void readySums(RunProgress& progress) const {
    const engine::Job& job = prepared.job;
    if (progress.begun == 0) {
      progress.totals = engine::Totals(job);
    } else if (progress.totals.sums.size() != job.times.size() * job.moments.size()) {
      throw InputError("the checkpoint's sums do not fit this run; start again with --force");
    }
  }

  Result end(const Checkpoint& state, WorkDone work, const Destination& destination, const Observer& observer) const {
    const u32 finished = state.run.totals.runs;
    work.seconds = state.seconds;
    const Completion completion{Completion::Of::Realizations, finished, prepared.job.runs, Shard(options.shard),
                                destination.hasFolder()};
    return conclude(finished > 0 ? describe(state.run, work) : Result(), completion, options, destination, state,
                    observer);
  }

  const Options options;
  const PreparedJob prepared;
  std::vector<Theory> theories;

 private:
  Result describe(const RunProgress& progress, WorkDone work) const {
    const auto& [scenario, measurements, job] = prepared;
    const engine::Totals& totals = progress.totals;
    const Statistics statistics(measurements, totals, totals.runs);
    work.events = totals.events;
    work.directEvents = totals.directEvents;
    if (totals.runs < job.runs) work.finished = totals.runs;
    if (!scenario.model.active.empty()) work.diedOut = statistics.extinct(scenario.times.size() - 1);

    const FinishedRun run{scenario, measurements, job, totals, statistics, theories, work, options.method};
    Result result{ensembleTable(run), theoryTable(scenario, theories, true), closureTable(run), record(work),
                  summary(run)};
    if (options.degrees) result.degrees = degreeTable(scenario, theories, &run);
    if (options.keepRuns) result.runs = runsTable(progress, scenario, measurements);
    for (const auto& [realization, snapshot] : progress.networks) {
      result.networks[realization] = finalGraph(snapshot, scenario);
    }
    return result;
  }
};

}  // namespace

Result run(const Options& options, const Observer& observer) {
  PlannedRun plan(options, observer);
  const engine::Job& job = plan.prepared.job;
  const std::unique_ptr<Executor> executor = chooseExecutor(job, hardwareOf(options), observer);
  const WorkDone work{executor->backend(), executor->hardware()};
  const EnsembleRequest request{Shard(options.shard), options.keepRuns, plan.options.keepNetworks};

  const Destination destination(Command::Run, plan.options, observer);
  Checkpoint state = startingState(plan.options, destination, plan.record(work), {}, observer).checkpoint;
  plan.readySums(state.run);
  if (state.run.begun > 0) {
    tell(observer, fmt::format("resuming, with {} of {} finished", state.run.totals.runs,
                               counted(request.shard.shareOf(job.runs), "realization")));
  }

  plan.theories = solveTheories(plan.prepared.scenario, std::move(plan.theories));
  simulateAndSave(options, destination, state,
                  [&](const Saving& saving) { runEnsemble(job, request, state.run, *executor, observer, saving); });
  return plan.end(state, work, destination, observer);
}

Result concludeMergedRun(JoinedShards joined, const Observer& observer) {
  PlannedRun plan(joined.options, observer);
  const Destination destination(Command::Run, plan.options, observer);
  Checkpoint state =
      startingState(plan.options, destination, plan.record(joined.work), std::move(joined.state), observer).checkpoint;
  plan.readySums(state.run);
  plan.theories = solveTheories(plan.prepared.scenario, std::move(plan.theories));
  return plan.end(state, joined.work, destination, observer);
}

}  // namespace coevo
