// merge() ends as run() and sweep() do, with the shards' work in place of a simulation.
#pragma once

#include "storage/shards.hpp"

namespace coevo {

Result concludeMergedRun(JoinedShards joined, const Observer& observer);
Result concludeMergedSweep(JoinedShards joined, const Observer& observer);

}  // namespace coevo
