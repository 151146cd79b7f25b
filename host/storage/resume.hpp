// `--resume`: takes up the checkpoint in a folder, if that is of the same work.
#pragma once

#include "coevo/api/observer.hpp"
#include "storage/checkpoint.hpp"

namespace coevo {

struct Resumed {
  Checkpoint checkpoint;  ///< with the record of the work that is now to be done
  bool addsRuns;          ///< that work has more realizations than the earlier had
};

/// Gives nothing if the folder has none. Throws InputError if it is damaged.
std::optional<Checkpoint> checkpointIn(const std::filesystem::path& folder);

/// Gives nothing if the folder has no checkpoint. Throws InputError if it has one that `record` cannot go on from.
std::optional<Resumed> resumeIn(const std::filesystem::path& folder, const std::string& record,
                                const Observer& observer);

}  // namespace coevo
