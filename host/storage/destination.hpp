// Where a run or sweep is saved: the folder of `--out` and the file of `--save-network`. It may have neither.
#pragma once

#include "plan/option.hpp"
#include "storage/checkpoint.hpp"
#include "storage/result_folder.hpp"

namespace coevo {

class Destination {
 public:
  /// Locks the folder. The options must outlive it. Throws InputError.
  Destination(Command command, const Options& options, const Observer& observer);

  bool hasFolder() const { return folder_.has_value(); }

  // Before any work is done, these two refuse what could not be saved after it. They throw InputError.
  void reserveFolder(bool isResumed) const;
  void reserveNetworkFile(const Checkpoint& state) const;

  // These two throw std::runtime_error, and then leave what the folder held.
  void saveCheckpoint(const Checkpoint& state) const;
  /// With the checkpoint, so that realizations can be added later.
  /// `writeOutcomes`, unless null, writes the rows that the result does not hold.
  void saveResult(const Result& result, const Checkpoint& state, const Writer& writeOutcomes) const;

 private:
  Command command_;
  const Options& options_;
  std::optional<ResultFolder> folder_;
};

}  // namespace coevo
