// merge() ends as run() and sweep() do, with the shards' work in place of a simulation.
#pragma once

#include "checkpoint/checkpoint.hpp"
#include "study/record.hpp"

namespace coevo {

struct Merged {
  Checkpoint checkpoint;
  Work work;
};

/// They simulate if `merged` is null.
Result runOrMerge(const Options& given, const Observer& observer, Merged* merged);
Result sweepOrMerge(const Options& options, const Observer& observer, Merged* merged);

}  // namespace coevo
