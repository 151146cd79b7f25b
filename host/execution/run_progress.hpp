// What a run has done so far. A checkpoint holds all of it.
#pragma once

#include <map>

#include "coevo/engine/segment.hpp"

namespace coevo {

struct RunProgress {
  /// A realization that is begun and not finished.
  struct Open {
    Open();

    engine::Segment segment;
    std::vector<u64> counts;  ///< by sample, then as in a sample; none until the first is taken
  };

  u64 begun = 0;  ///< of the shard's realizations, so many are finished or open
  std::vector<Open> open;
  engine::Totals totals;  ///< of the finished ones; its sums are of those that count
  u32 leftOut = 0;        ///< finished ones that do not count

  u32 finished() const { return totals.runs + leftOut; }

  // Of the finished ones, by realization, if they were asked for.
  std::map<u32, std::vector<u64>> series;
  std::map<u32, engine::Snapshot> networks;
};

/// Defined apart, so that a new one is not first filled with zeros, which is much of a tiny realization's cost.
inline RunProgress::Open::Open() = default;

}  // namespace coevo
