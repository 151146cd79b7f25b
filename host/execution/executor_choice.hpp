// Chooses the hardware for a job. docs/command-line.md gives the rules of `--backend auto`.
#pragma once

#include "coevo/api/observer.hpp"
#include "execution/executor.hpp"
#include "plan/hardware.hpp"

namespace coevo {

/// Tells the observer what it chose, and why. On the first rank of a cluster, the executor takes in the other ranks.
/// `usualEnd` is the time to which most realizations will run, if that is not the job's last.
/// Throws InputError if the hardware asked for is not there, or the job cannot fit.
/// A shard does only `runs` of the job's realizations.
std::unique_ptr<Executor> chooseExecutor(const engine::Job& job, const Hardware& asked, const Observer& observer,
                                         std::optional<double> usualEnd = {}, std::optional<u32> runs = {});

}  // namespace coevo
