// All that coevo takes from MPI. Only the thread that made it may use it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace coevo {

/// Where a rank stands among the others.
struct RankSlot {
  int rank = 0, ranks = 1;
  int localRank = 0, localRanks = 1;  ///< on its machine
  int coreSharers = 1;                ///< ranks that are bound to the same cores, itself included
};

class Messenger {
 public:
  struct Message {
    int from;
    std::string bytes;
  };

  /// Starts MPI, which ends with the messenger. Gives null in a build without it.
  static std::unique_ptr<Messenger> start();
  virtual ~Messenger() = default;

  virtual RankSlot slot() const = 0;
  /// Whether all that give a value give the same. Every rank must call it.
  virtual bool allHave(std::optional<std::uint64_t> value) = 0;

  /// Returns at once. Two messages to one rank keep their order.
  virtual void send(int to, std::string bytes) = 0;
  /// With `waits`, it sleeps a little if nothing has come: MPI's own waiting would keep a core busy.
  virtual std::optional<Message> poll(bool waits) = 0;
};

}  // namespace coevo
