// Deals segments to whichever rank is idle, so that slow and fast ranks end together.
#pragma once

#include "execution/executor.hpp"
#include "execution/mpi/messenger.hpp"

namespace coevo {

struct Ranks {
  Messenger& messenger;
  const std::vector<u32>& widths;  ///< by rank: the segments that it can run at once
  const Executor& own;             ///< of the first rank, which deals
};

/// As Executor::simulate(). A sample has so many `chains`.
void dealToRanks(const Segments& segments, const Ranks& ranks, std::size_t chains,
                 const engine::ProgressReport& report);

}  // namespace coevo
