// run(): the steps from options to tables, in order.
#include <fmt/format.h>

#include "api/merged.hpp"
#include "api/saved_work.hpp"
#include "coevo/coevo.hpp"
#include "execution/ensemble_work.hpp"
#include "execution/executor_choice.hpp"
#include "outcomes/event_log.hpp"
#include "outcomes/run_onlooker.hpp"
#include "plan/run_setup.hpp"
#include "plan/scenario_setup.hpp"
#include "results/finished_run.hpp"
#include "results/realizations.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

std::vector<TriggerTimes> triggerTimes(const OutcomePlan& plan, const OutcomeMoments& moments) {
  std::vector<TriggerTimes> triggers;
  for (std::size_t column = 0; column < plan.columns.size(); ++column) {
    if (plan.columns[column].kind != OutcomeColumn::Kind::TriggerTime) continue;
    const PowerSums& times = moments.of(column);
    triggers.push_back({static_cast<u64>(times.count()), times.count() > 0 ? times.mean().value : 0});
  }
  return triggers;
}

/// A run that has been checked, and is ready to be simulated or merged.
class PlannedRun {
 public:
  PlannedRun(const Options& given, const Observer& observer, std::optional<RateReading> begunUnder)
      : options(optionsOfRun(given)), prepared(options, observer, begunUnder) {
    checkOutputs(prepared, options);
    theories = chooseTheories(prepared.scenario, options.theories);
  }

  std::string record(const WorkDone& work) const {
    Options recorded = withScenario(options, prepared.scenario);
    recorded.runs = prepared.job.runs;
    return writeRecord(Command::Run, recorded, work);
  }

  /// Readies the state of a run that has not begun, and checks that of one that has.
  void takeOn(Checkpoint& state, const Destination& destination, const Observer& observer) {
    const engine::Job& job = prepared.job;
    engine::Totals& totals = state.run.totals;
    if (state.run.begun == 0) totals = engine::Totals(job);
    if (totals.sums.size() != job.times.size() * job.moments.size()) {
      throw InputError("the checkpoint's sums do not fit this run; start again with --force");
    }
    totals.mostSeries = job.firstRuns;  // which the first checkpoint formats do not hold
    theories = solveTheories(prepared.scenario, std::move(theories));
    if (const std::string warning = warningOfLongLife(theories); !warning.empty()) tell(observer, warning);
    onlooker_.emplace(prepared, state.observed, destination.hasFolder(), observer);
  }

  EnsembleRequest request() {
    return {Shard(options.shard), options.keepRuns, options.keepNetworks,
            prepared.outcomes.isEmpty() ? nullptr : &*onlooker_};
  }

  Result end(const Checkpoint& state, WorkDone work, const Destination& destination, const Observer& observer) {
    const u32 finished = state.run.finished();
    work.seconds = state.seconds;
    const Completion completion{
        Completion::Of::Realizations, finished, prepared.job.runs, Shard(options.shard), destination.hasFolder(),
        !prepared.outcomes.isEmpty()};
    const Writer writeOutcomes = [&](std::ostream& file) {
      onlooker_->outcomes().writeFrom(*state.observed.outcomes, file);
    };
    Result result = conclude(finished > 0 ? describe(state, work) : Result(), completion, options, destination, state,
                             observer, writeOutcomes);
    if (!options.events.empty()) logEvents(result);
    return result;
  }

  const Options options;
  const PreparedJob prepared;
  std::vector<Theory> theories;

 private:
  /// The result is safe by now, and goes with whatever is thrown.
  void logEvents(Result& result) const {
    try {
      writeWhole(options.events, [&](std::ostream& file) { writeEventLog(file, prepared, options.eventRuns); });
    } catch (const Interrupted&) {
      throw Interrupted(std::move(result));
    } catch (const std::runtime_error& error) {
      throw SaveError(fmt::format("cannot write the events to '{}': {}", options.events.string(), error.what()),
                      std::move(result));
    }
  }

  Result describe(const Checkpoint& state, WorkDone work) {
    const auto& [scenario, measurements, outcomes, job] = prepared;
    const RunProgress& progress = state.run;
    const engine::Totals& totals = progress.totals;
    const Statistics statistics(measurements, totals, totals.runs);
    work.events = totals.events;
    work.directEvents = totals.directEvents;
    if (progress.finished() < job.runs) work.finished = progress.finished();
    if (!scenario.model.active.empty()) work.diedOut = statistics.extinct(scenario.times.size() - 1);
    if (outcomes.given) work.given = shareWithInterval(totals.runs, progress.finished());

    OutcomeList& list = onlooker_->outcomes();
    if (outcomes.listsOutcomes) work.triggers = triggerTimes(outcomes, list.moments());
    const FinishedRun run{scenario,       measurements,        job,      totals,         statistics,    theories, work,
                          options.method, progress.finished(), outcomes, state.observed, list.moments()};
    if (std::string note = measurements.noteOnOmissions(); !note.empty()) work.notes.push_back(std::move(note));
    if (std::string note = noteOnMixture(run); !note.empty()) work.notes.push_back(std::move(note));
    Result result{ensembleTable(run), theoryTable(scenario, theories, true), closureTable(run), record(work), ""};
    result.summary = summary(run, result.closures);
    if (outcomes.listsOutcomes) {
      result.outcomes = list.takeTable();
      result.histograms = list.histogramTable();
    }
    if (outcomes.nodeRisk) result.nodeRisk = nodeRiskTable(run);
    if (options.degrees) result.degrees = degreeTable(scenario, theories, &run);
    if (options.keepRuns) result.runs = runsTable(progress, scenario, measurements);
    for (const auto& [realization, snapshot] : progress.networks) {
      result.networks[realization] = finalGraph(snapshot, scenario);
    }
    return result;
  }

  std::optional<RunOnlooker> onlooker_;
};

}  // namespace

Result run(const Options& options, const Observer& observer) {
  PlannedRun plan(options, observer, rateReadingOfCheckpoint(options));
  const engine::Job& job = plan.prepared.job;
  const std::unique_ptr<Executor> executor =
      chooseExecutor(job, hardwareOf(options), observer, std::nullopt, Shard(options.shard).shareOf(job.runs));
  const WorkDone work{executor->backend(), executor->hardware()};

  const Destination destination(Command::Run, plan.options, observer);
  Checkpoint fresh;
  fresh.rateReading = plan.prepared.scenario.model.rateReading;
  Checkpoint state = startingState(plan.options, destination, plan.record(work), std::move(fresh), observer).checkpoint;
  if (state.run.begun > 0) {
    tell(observer, fmt::format("resuming, with {} of {} finished", state.run.finished(),
                               counted(Shard(options.shard).shareOf(job.runs), "realization")));
  }

  plan.takeOn(state, destination, observer);
  simulateAndSave(options, destination, state, [&](CheckpointTimer& checkpoints) {
    runEnsemble(job, plan.request(), state.run, *executor, observer, checkpoints);
  });
  return plan.end(state, work, destination, observer);
}

Result concludeMergedRun(JoinedShards joined, const Observer& observer) {
  PlannedRun plan(joined.options, observer, joined.state.rateReading);
  const Destination destination(Command::Run, plan.options, observer);
  Checkpoint state =
      startingState(plan.options, destination, plan.record(joined.work), std::move(joined.state), observer).checkpoint;
  plan.takeOn(state, destination, observer);
  return plan.end(state, joined.work, destination, observer);
}

}  // namespace coevo
