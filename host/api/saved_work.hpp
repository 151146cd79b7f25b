// The steps around the simulation that a run and a sweep share: where it starts from, how it is saved on the way, and
// how it ends.
#pragma once

#include "execution/checkpoint_timer.hpp"
#include "results/partial_notice.hpp"
#include "storage/destination.hpp"
#include "storage/resume.hpp"

namespace coevo {

/// Nothing unless the options resume a checkpoint. The work is planned from this before its folder is locked, so
/// startingState() reads the checkpoint again, and checks that its reading is still that one.
std::optional<RateReading> rateReadingOfCheckpoint(const Options& options);

/// Gives the folder's checkpoint under `--resume`, and otherwise `fresh`. Both carry `record`. Throws InputError if it
/// foresees that the result could not be saved, and has then changed nothing.
Resumed startingState(const Options& options, const Destination& destination, const std::string& record,
                      Checkpoint fresh, const Observer& observer);

/// Calls `simulate`, which takes `state` on. Adds the time that it takes to that of `state`.
void simulateAndSave(const Options& options, const Destination& destination, Checkpoint& state,
                     const std::function<void(CheckpointTimer&)>& simulate);

/// Saves the result, draws its report and gives it. Throws SaveError, or Interrupted if it is not whole.
Result conclude(Result result, const Completion& completion, const Options& options, const Destination& destination,
                const Checkpoint& state, const Observer& observer, const Writer& writeOutcomes = {});

}  // namespace coevo
