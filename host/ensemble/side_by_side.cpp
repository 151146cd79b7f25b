#include "ensemble/side_by_side.hpp"

#include <cmath>

namespace coevo {

using engine::u32;
using engine::WorkerPool;

void runSideBySide(u32 items, const std::vector<Side>& sides, const engine::ProgressReport& report) {
  WorkerPool pool(items, static_cast<u32>(sides.size()));
  const auto work = [&](u32 member) {
    const Side& side = sides[member];
    for (double finished = 0;;) {
      const auto due = static_cast<u32>(std::ceil(side.share * pool.unclaimed()));
      const WorkerPool::Range range = pool.claim(std::max({std::min(side.fewest, due), due / 2, 1U}));
      if (range.count == 0) return;
      side.work(range, [&](double share) {
        if (!pool.record(member, finished + share * range.count)) throw engine::Pause();
      });
      pool.record(member, finished += range.count);
    }
  };
  pool.run(work, report);
}

}  // namespace coevo
