#pragma once

#include <chrono>

#include "checkpoint/checkpoint.hpp"
#include "checkpoint/shard.hpp"
#include "output/result_folder.hpp"
#include "study/record.hpp"

namespace coevo {

/// Sees that no work of a run or sweep is lost: it holds the folder, resumes, checkpoints, and saves at the end.
class Keeper {
 public:
  /// `record` is that of the work to be done. Throws InputError, and then has changed no result.
  Keeper(const Options& options, const Observer& observer, const std::string& record, Checkpoint start = {});

  Checkpoint& state() { return state_; }
  const Shard& shard() const { return shard_; }
  bool persists() const { return folder_.has_value(); }
  /// Whether it goes on from a checkpoint that had fewer realizations.
  bool addsRuns() const { return addsRuns_; }

  /// The time until stopClock() counts as the simulation's.
  void startClock();
  void stopClock();

  /// A back end's ProgressReport. It pauses the work when goesOn() has something to do.
  void watch(double share);

  /// For when state() holds all that was done. Writes a checkpoint if one is due, and gives false once interrupted.
  bool goesOn();

  /// For when the observer has said so to someone else.
  void interrupt() { interrupted_ = true; }

  /// Saves and gives the result. Throws Interrupted if it is not `whole`, and SaveError.
  Result finish(Result result, bool whole);

 private:
  using Clock = std::chrono::steady_clock;

  void resume();
  bool isInterrupted();
  bool isDue() const { return folder_ && Clock::now() >= due_; }
  void scheduleAfter(Clock::duration lastWriting);

  const Options& options_;
  const Observer& observer_;
  Shard shard_;
  std::optional<ResultFolder> folder_;
  Checkpoint state_;
  Clock::time_point clock_, due_;
  double shown_ = 0;
  bool interrupted_ = false, addsRuns_ = false;
};

}  // namespace coevo
