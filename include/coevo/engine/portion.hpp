// Work that grows with the network, cut into portions so that no GPU launch is long.
#pragma once

#include "coevo/engine/status.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// A task is a fixed series of passes over items. Each portion goes through the whole series: it skips what
/// earlier portions did, and does at most `allowance` items. Where the cuts fall changes no result.
template <class Team>
class Portion {
 public:
  COEVO_FN Portion(Team& team, Bookmark from, u32 allowance) : team_(team), at_(from), allowance_(allowance) {}

  /// Kept from portion to portion, and 0 at first. Every lane has its own copy, and all must agree.
  COEVO_FN Bookmark::Sums& sums() { return at_.sums; }

  /// Calls work(span) for this portion's part of the items 0 .. count - 1, and then syncs.
  template <class Work>
  COEVO_FN void pass(u32 count, const Work& work) {
    if (passes_++ != at_.pass) return;
    const Span span{at_.item, at_.item + lesser(count - at_.item, allowance_)};
    work(span);
    team_.sync();
    allowance_ -= span.end - span.begin;
    at_.pass += span.end == count ? 1 : 0;
    at_.item = span.end == count ? 0 : span.end;
  }

  /// A pass whose items are shared out among the lanes.
  template <class Visit>
  COEVO_FN void passEach(u32 count, const Visit& visit) {
    pass(count, [&](Span span) { forEach(team_, span, visit); });
  }

  /// After the last pass. Gives true on one lane if the task is done, and that lane may write the status.
  COEVO_FN bool finish(Status& status) const {
    if (!team_.leads()) return false;
    status.bookmark = at_.pass == passes_ ? Bookmark{} : at_;
    return at_.pass == passes_;
  }

 private:
  Team& team_;
  Bookmark at_;
  u32 allowance_;
  u32 passes_ = 0;
};

}  // namespace coevo::engine
