// Shares realizations between the GPUs and the CPU's cores, whose true speeds are not known beforehand.
#pragma once

#include "coevo/engine/worker_pool.hpp"

namespace coevo {

struct Side {
  double share;        ///< of the work, as expected
  engine::u32 fewest;  ///< items that keep it busy
  /// Does some items, with a report that may throw Pause.
  std::function<void(engine::WorkerPool::Range, const engine::ProgressReport&)> work;
};

/// Each side takes half of its share of what is left, again and again. So they end together even if the shares are
/// wrong.
void runSideBySide(engine::u32 items, const std::vector<Side>& sides, const engine::ProgressReport& report);

}  // namespace coevo
