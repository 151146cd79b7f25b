// The tasks that one lane carries out, with no help from a back end.
#pragma once

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/pools/leap_events.hpp"
#include "coevo/engine/timeline/timekeeper.hpp"

namespace coevo::engine {

/// Carries out Task::Pools for about so many candidates. The next call can go on from any of them. While it
/// `windsDown`, no further leap begins. afterLeap() is called before the clock moves to a leap's end.
template <class Team, class AfterLeap>
COEVO_FN void takeLeapsOverPools(Events<Team>& events, double until, bool windsDown, u32 steps,
                                 const AfterLeap& afterLeap) {
  const PoolLeap leap(events.realization());
  LeapEvents candidates(events);
  OneLane lane;
  COEVO_NOT_UNROLLED
  for (u32 left = steps; left > 0; --left) {
    if (leap.isUnderWay()) {
      candidates.takeNext();
      if (leap.isUnderWay()) continue;
      afterLeap();
      candidates.finish();
    } else if (leap.isBeginning() || (!windsDown && leap.canBegin(until))) {
      leap.begin(lane, until, steps);
      if (leap.isBeginning()) return;
    } else {
      return;
    }
  }
}

}  // namespace coevo::engine
