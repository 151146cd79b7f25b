#include "execution/side_by_side.hpp"

#include <algorithm>
#include <cmath>

namespace coevo {

void SideBySide::simulate(const Segments& segments, const engine::ProgressReport& report) const {
  if (segments.empty()) return;
  const DoSome simulateSome = [&](u32 side, Range items, const engine::ProgressReport& own) {
    const auto first = segments.begin() + items.first;
    sides_[side].executor->simulate({first, first + items.count}, own);
  };
  shareOut(static_cast<u32>(segments.size()), simulateSome, report);
}

engine::Totals SideBySide::sum(Range realizations, const engine::ProgressReport& report) const {
  std::array totals{engine::Totals(job_), engine::Totals(job_)};
  const DoSome sumSome = [&](u32 side, Range items, const engine::ProgressReport& own) {
    totals[side].add(sides_[side].executor->sum({realizations.first + items.first, items.count}, own));
  };
  shareOut(realizations.count, sumSome, report);
  totals[0].add(totals[1]);
  return totals[0];
}

void SideBySide::shareOut(u32 items, const DoSome& doSome, const engine::ProgressReport& report) const {
  engine::WorkerPool pool(items, static_cast<u32>(sides_.size()));
  const auto work = [&](u32 side) {
    double finished = 0;
    // Each side gets some, since the user may have named it.
    while (finished == 0 || pool.unclaimed() > sides_[side].tooFew) {
      const auto due = static_cast<u32>(std::ceil(sides_[side].share * pool.unclaimed()));
      const u32 enoughToBeBusy = std::min(sides_[side].fewest, due);
      const Range range = pool.claim(std::max({enoughToBeBusy, due / 2, 1U}));
      if (range.count == 0) return;
      doSome(side, range, [&](double share) {
        if (!pool.record(side, finished + share * range.count)) throw engine::Pause();
      });
      finished += range.count;
      pool.record(side, finished);
    }
  };
  pool.run(work, report);
}

}  // namespace coevo
