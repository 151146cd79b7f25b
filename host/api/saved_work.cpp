#include "api/saved_work.hpp"

#include "plan/limits.hpp"
#include "report/report.hpp"
#include "support/notes.hpp"

namespace coevo {

std::optional<RateReading> rateReadingOfCheckpoint(const Options& options) {
  if (!options.resume || options.out.empty()) return std::nullopt;
  const std::optional<Checkpoint> checkpoint = checkpointIn(options.out);
  if (!checkpoint) return std::nullopt;
  return checkpoint->rateReading;
}

Resumed startingState(const Options& options, const Destination& destination, const std::string& record,
                      Checkpoint fresh, const Observer& observer) {
  std::optional<Resumed> start;
  if (options.resume) start = resumeIn(options.out, record, observer);
  if (start && start->checkpoint.rateReading != fresh.rateReading)
    throw InputError("--resume: another coevo has just replaced the checkpoint; give the command again");
  destination.reserveFolder(start.has_value());
  if (!start) {
    if (options.resume) tell(observer, "there is no checkpoint to resume, so the work starts from the beginning");
    fresh.record = record;
    start = Resumed{std::move(fresh), false};
  }
  destination.reserveNetworkFile(start->checkpoint);
  return std::move(*start);
}

void simulateAndSave(const Options& options, const Destination& destination, Checkpoint& state,
                     const std::function<void(CheckpointTimer&)>& simulate) {
  const double secondsBefore = state.seconds;
  const Stopwatch clock;
  Saving saving;
  saving.interval = options.checkpointEvery.value_or(defaultOf(&Options::checkpointEvery, Command::Run));
  saving.mayWaitLonger = !options.checkpointEvery;
  if (destination.hasFolder()) {
    saving.save = [&] {
      state.seconds = secondsBefore + clock.seconds();
      destination.saveCheckpoint(state);
    };
  }
  CheckpointTimer checkpoints(saving);
  simulate(checkpoints);
  state.seconds = secondsBefore + clock.seconds();
}

Result conclude(Result result, const Completion& completion, const Options& options, const Destination& destination,
                const Checkpoint& state, const Observer& observer, const Writer& writeOutcomes) {
  result.summary = partialNotice(completion) + result.summary;
  result.graph = options.graph;
  try {
    destination.saveResult(result, state, writeOutcomes);  // so the tables are safe before the report is begun
    const bool hasReport = destination.hasFolder() && completion.finished > 0 && options.shard.empty();
    if (hasReport) drawReport(result, options.out, options.force, observer);
  } catch (const std::runtime_error& error) {
    throw SaveError(error.what(), std::move(result));
  }
  if (!completion.isWhole()) throw Interrupted(std::move(result));
  return result;
}

}  // namespace coevo
