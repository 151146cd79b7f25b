#pragma once

#include <map>

#include "coevo/engine/segment.hpp"

namespace coevo {

/// What a run has done so far.
struct RunProgress {
  struct Open {
    engine::Segment segment;
    std::vector<engine::u64> counts;  ///< by sample, then chain; none until the first is taken
  };

  engine::u64 begun = 0;  ///< of the shard's realizations, so many are finished or open
  std::vector<Open> open;
  engine::Totals totals;  ///< of the finished ones

  // Of the finished ones, by realization, if they were asked for.
  std::map<engine::u32, std::vector<engine::u64>> series;
  std::map<engine::u32, engine::Snapshot> networks;
};

}  // namespace coevo
