// The ranks of an MPI job. The first decides, judges and writes everything, and the others only simulate what it sends
// them, so the results are those of one process.
#pragma once

#include "coevo/api/observer.hpp"
#include "execution/mpi/messenger.hpp"

namespace coevo {

/// Checksums of what a rank was asked to do.
struct RankDigest {
  std::uint32_t options, workingFolder;
  std::optional<std::uint32_t> inputFiles;  ///< nothing if it cannot read them, which only the first rank needs to
};

class Cluster {
 public:
  /// Starts MPI if this process was launched with others. Gives null if it is to work alone, and tells the observer why
  /// if that is unexpected. Ranks form a cluster only if all have the same digest().
  static std::unique_ptr<Cluster> join(const std::function<RankDigest()>& digest, const Observer& observer);

  explicit Cluster(std::unique_ptr<Messenger> messenger);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  /// On the first rank, it tells the others to quit.
  ~Cluster();

  /// The one that this thread is part of, or null.
  static Cluster* current();

  RankSlot slot() const { return messenger_->slot(); }
  Messenger& messenger() { return *messenger_; }

 private:
  std::unique_ptr<Messenger> messenger_;
};

}  // namespace coevo
