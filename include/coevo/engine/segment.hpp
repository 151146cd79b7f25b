// Stretches of realizations that may differ in their rates, and share one pool of work. Host code only.
#pragma once

#include <numeric>

#include "coevo/engine/final_state.hpp"
#include "coevo/engine/snapshot.hpp"

namespace coevo::engine {

/// Brings origins up to date for a compaction that is about to begin.
inline void dropVacant(std::vector<u32>& origins, const State* states) {
  std::size_t kept = 0;
  for (std::size_t slot = 0; slot < origins.size(); ++slot) {
    if (states[slot] != vacant) origins[kept++] = origins[slot];
  }
  origins.resize(kept);
}

/// Takes one realization of a job on to a sample time, under rules of its own. Its events count from t = 0.
struct Segment : EventCounts {
  const Rules* rules = nullptr;
  Capacity capacity{};  ///< grown if need be
  u32 realization = 0;
  u32 endSample = 0;  ///< one past the last to take, among the job's times
  /// Told each sample's counts in order, on any thread. After a new start it hears of earlier samples again.
  std::function<void(u32 sample, const u64* counts)> onSample;
  bool skipsRepeats = false;  ///< it need then not be told of a sample that has the counts of the one before

  /// Where to go on from. Without one the realization starts again at t = 0, which only costs time.
  std::optional<Snapshot> snapshot;
  bool leavesSnapshot = false;  ///< at its end too, and not only when it is paused
  bool tracksOrigins = false;

  bool finished = false;                 ///< or failed
  std::string failure;                   ///< why it could not be finished, or empty
  std::optional<FinalState> finalState;  ///< once it is finished, if the job's watch looks at the end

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
