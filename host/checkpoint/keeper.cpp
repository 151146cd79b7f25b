#include "checkpoint/keeper.hpp"

#include <utility>

#include "network/saved_network.hpp"
#include "report/report.hpp"

namespace coevo {
namespace {

constexpr double usualSecondsBetweenCheckpoints = 45;

void checkKeeping(const Options& options) {
  if (options.checkpointEvery && !(*options.checkpointEvery > 0 && *options.checkpointEvery <= 1e9)) {
    throw InputError(
        fmt::format("--checkpoint-every is {}; give seconds above 0, up to 1e9", *options.checkpointEvery));
  }
  const char* flag = options.resume            ? "--resume"
                     : !options.shard.empty()  ? "--shard"
                     : options.checkpointEvery ? "--checkpoint-every"
                                               : nullptr;
  if (flag != nullptr && options.out.empty()) throw InputError(fmt::format("{} needs --out, for the checkpoint", flag));
}

}  // namespace

Keeper::Keeper(const Options& options, const Observer& observer, const std::string& record, Checkpoint start)
    : options_(options), observer_(observer), shard_(options.shard), state_(std::move(start)) {
  checkKeeping(options);
  state_.record = record;
  if (!options.out.empty()) {
    folder_.emplace(options.out, observer);
    std::error_code absent;
    const bool resumes = options.resume && std::filesystem::exists(options.out / Checkpoint::fileName, absent);
    if (resumes) resume();
    folder_->reserve(filesOf(options), options.force || resumes, options.resume);
    if (options.resume && !resumes)
      tell(observer, "there is no checkpoint to resume, so the work starts from the beginning");
  }
  // A network that is already finished may be in that file, and saveNetwork() can tell.
  if (!options.saveNetwork.empty())
    checkWritable("--save-network", options.saveNetwork, options.force || !state_.run.networks.empty());
}

void Keeper::resume() {
  const std::filesystem::path path = options_.out / Checkpoint::fileName;
  Checkpoint earlier = readCheckpoint(path);
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("--resume: '{}' holds other work: {}. Give the options that it had, or another --out",
                                  options_.out.string(), cause));
  };
  if (const std::string difference = firstDifference(state_.record, earlier.record, "/runs"); !difference.empty()) {
    throw refuse(difference);
  }
  const Record before = readRecord(earlier.record, path.string());
  const std::int64_t runsBefore = before.options.runs.value();
  const std::int64_t runs = readRecord(state_.record, "").options.runs.value();
  if (runs < runsBefore) throw refuse(fmt::format("--runs is {}, was {}, and can only be raised", runs, runsBefore));
  addsRuns_ = runs > runsBefore;
  if (addsRuns_ && options_.hysteresis) throw refuse("under --hysteresis, --runs cannot be raised");
  if (before.version != version()) {
    tell(observer_,
         fmt::format("the checkpoint is from coevo {}, and this is {}: the result is as exact, but its random "
                     "numbers may differ from an unbroken run's",
                     quote(before.version), version()));
  }
  earlier.record = state_.record;
  state_ = std::move(earlier);
}

void Keeper::startClock() {
  clock_ = Clock::now();
  scheduleAfter({});
}

void Keeper::stopClock() {
  const Clock::time_point now = Clock::now();
  state_.seconds += std::chrono::duration<double>(now - std::exchange(clock_, now)).count();
}

/// Unless the user has chosen, no more than a fifth of the time goes into checkpoints.
void Keeper::scheduleAfter(Clock::duration lastWriting) {
  const std::chrono::duration<double> wait(options_.checkpointEvery.value_or(
      std::max(usualSecondsBetweenCheckpoints, 4 * std::chrono::duration<double>(lastWriting).count())));
  due_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(wait);
}

bool Keeper::isInterrupted() {
  return interrupted_ = interrupted_ || (observer_.interrupted && observer_.interrupted());
}

void Keeper::watch(double share) {
  shown_ = std::max(shown_, share);
  if (observer_.progress) observer_.progress(shown_);
  if (isInterrupted() || isDue()) throw engine::Pause();
}

bool Keeper::goesOn() {
  if (isInterrupted()) return false;
  if (!folder_ || !isDue()) return true;
  stopClock();
  try {
    folder_->publish({{std::string(Checkpoint::fileName), [&](std::ostream& file) { writeCheckpoint(file, state_); }}});
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        fmt::format("{}. What the folder held is intact; mend that, and go on with --resume", error.what()));
  }
  scheduleAfter(Clock::now() - clock_);
  return true;
}

Result Keeper::finish(Result result, bool whole) {
  result.graph = options_.graph;
  const bool hasTables = !result.ensemble.columns.empty();
  try {
    if (folder_) {
      std::vector<ResultFile> files = hasTables ? filesOf(result) : std::vector<ResultFile>();
      files.insert(files.begin(),
                   {std::string(Checkpoint::fileName), [&](std::ostream& file) { writeCheckpoint(file, state_); }});
      folder_->publish(files);
    }
    if (!options_.saveNetwork.empty() && !result.networks.empty())
      saveNetwork(result.networks.begin()->second, options_.saveNetwork, options_.force);
    // The tables are safe before the report is begun.
    if (folder_ && hasTables && options_.shard.empty()) drawReport(result, options_.out, options_.force, observer_);
  } catch (const std::runtime_error& error) {
    throw SaveError(error.what(), std::move(result));
  }
  if (!whole) throw Interrupted(std::move(result));
  return result;
}

}  // namespace coevo
