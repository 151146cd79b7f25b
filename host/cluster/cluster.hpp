// The ranks of an MPI job, as one more back end for segments. The first rank decides, judges and writes everything, so
// the results are those of one process.
#pragma once

#include "cluster/messenger.hpp"
#include "coevo/coevo.hpp"
#include "coevo/engine/segment.hpp"

namespace coevo {

class Cluster {
 public:
  /// What one rank brings.
  struct Member {
    engine::u32 width;  ///< the segments that it can run at once
    std::string hardware;
  };
  using RunHere = std::function<void(const std::vector<engine::Segment*>&, const engine::ProgressReport&)>;

  explicit Cluster(std::unique_ptr<Messenger> messenger);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  /// On the first rank, it sends the others home.
  ~Cluster();

  /// The one that this thread is part of, or null.
  static Cluster* current();
  const RankSlot& slot() const { return slot_; }

  /// For the other ranks: works until the first is done.
  void serve(const Options& options);

  // For the first rank. Both throw what another rank has met.
  /// Gives every rank's member, after `own`.
  std::vector<Member> announce(const engine::Job& job, const Member& own);
  void simulate(const engine::Job& job, const std::vector<Member>& members,
                const std::vector<engine::Segment*>& segments, const RunHere& runHere,
                const engine::ProgressReport& report);

 private:
  std::unique_ptr<Messenger> messenger_;
  RankSlot slot_;
};

/// The exception that a rank's answer stands for, or null.
std::exception_ptr failureIn(const Messenger::Message& answer);

}  // namespace coevo
