// Finds the shards of one run or sweep, checks that they make a whole, and adds up their work.
#pragma once

#include "coevo/api/observer.hpp"
#include "storage/checkpoint.hpp"
#include "storage/record.hpp"

namespace coevo {

struct JoinedShards {
  Command command;
  Options options;  ///< that repeat the whole work
  Checkpoint state;
  WorkDone work;  ///< only its back end and hardware
};

/// Each of the `folders` is a shard's, or holds shards' folders. `out` is passed over. Throws InputError.
JoinedShards joinShards(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& out,
                        const Observer& observer);

}  // namespace coevo
