// The work of a run: the same job for each realization, and sums over them.
#pragma once

#include "execution/run_progress.hpp"
#include "execution/work.hpp"
#include "plan/shard.hpp"

namespace coevo {

/// Is shown each finished realization, in the order of their numbers.
class Onlooker {
 public:
  virtual ~Onlooker() = default;

  /// Gives whether it counts in the sums.
  virtual bool look(const RunProgress::Open& finished) = 0;
  /// After some have been shown. A checkpoint may follow.
  virtual void endBatch() = 0;
};

struct EnsembleRequest {
  Shard shard;
  // What is kept of single realizations, beside the sums.
  bool keepsSeries = false;
  std::vector<std::int64_t> keptNetworks = {};
  Onlooker* onlooker = nullptr;
};

/// Takes `progress` on until it is finished or interrupted. Throws InputError if a realization cannot be run.
void runEnsemble(const engine::Job& job, const EnsembleRequest& request, RunProgress& progress,
                 const Executor& executor, const Observer& observer, CheckpointTimer& checkpoints);

}  // namespace coevo
