// The work of a run: the same job for each realization, and sums over them.
#pragma once

#include "execution/run_progress.hpp"
#include "execution/work.hpp"
#include "plan/shard.hpp"

namespace coevo {

struct EnsembleRequest {
  Shard shard;
  // What is kept of single realizations, beside the sums.
  bool keepsSeries = false;
  std::vector<std::int64_t> keptNetworks = {};
};

/// Takes `progress` on until it is finished or interrupted. Throws InputError if a realization cannot be run.
void runEnsemble(const engine::Job& job, const EnsembleRequest& request, RunProgress& progress,
                 const Executor& executor, const Observer& observer, const Saving& saving);

}  // namespace coevo
