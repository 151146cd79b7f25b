// Stretches of realizations that may differ in their rates, and share one pool of work. Host code only.
#pragma once

#include <numeric>
#include <optional>

#include "coevo/engine/job.hpp"

namespace coevo::engine {

/// A realization between two tasks. All else in its slab can be built again, with no effect on its course.
struct Snapshot {
  u32 nextSample = 0;
  Status status{};
  std::vector<State> states;
  std::vector<Link> links;
  /// If the segment tracks them: the first slots' numbers at t = 0. Nodes keep their order, and newborns come after.
  std::vector<u32> origins;

  Snapshot() = default;
  /// Sized for a realization with this status. The caller fills in the states and links.
  Snapshot(u32 next, const Status& now) : nextSample(next), status(now), states(now.nodeSlots), links(now.linkSlots) {
    status.index = WorkArea::Nothing;
    status.censusCurrent = false;
  }
};

/// Brings origins up to date for a compaction that is about to begin.
inline void dropVacant(std::vector<u32>& origins, const State* states) {
  std::size_t kept = 0;
  for (std::size_t slot = 0; slot < origins.size(); ++slot) {
    if (states[slot] != vacant) origins[kept++] = origins[slot];
  }
  origins.resize(kept);
}

/// A sample time that every realization has reached. Planning for it brings one to where a snapshot can be taken.
inline constexpr double rightNow = 0;

/// Takes one realization of a job on to a sample time, under rules of its own.
struct Segment {
  const Rules* rules = nullptr;
  Capacity capacity{};  ///< grown if need be
  u32 realization = 0;
  u32 endSample = 0;  ///< one past the last to take, among the job's times
  /// Told each sample's chain counts in order, on any thread. After a new start it hears of earlier samples again.
  std::function<void(u32 sample, const u64* counts)> onSample;

  /// Where to go on from. Without one the realization starts again at t = 0, which only costs time.
  std::optional<Snapshot> snapshot;
  bool leavesSnapshot = false;  ///< at its end too, and not only when it is paused
  bool tracksOrigins = false;

  bool finished = false;             ///< or failed
  u64 events = 0, directEvents = 0;  ///< since t = 0
  std::string failure;               ///< why it could not be finished, or empty

  u32 firstSample() const { return snapshot ? snapshot->nextSample : 0; }

  std::vector<u32> firstOrigins(u32 nodes) const {
    if (snapshot) return snapshot->origins;
    std::vector<u32> origins(tracksOrigins ? nodes : 0);
    std::iota(origins.begin(), origins.end(), 0);
    return origins;
  }

  void fail(const InputError& error) {
    failure = error.what();
    finished = true;
  }
};

}  // namespace coevo::engine
