// A team's turn at the leaps of `pools`.
#pragma once

#include "coevo/engine/pools/leap_events.hpp"
#include "pools/windows.cuh"

namespace coevo::gpu {

/// A team's leader, when it takes a candidate by itself.
struct Leader : OneLane {
  static constexpr bool takesAnyRule = false;

  const Realization& r;
  const TeamShape& shape;

  __device__ void afterEffect(u32 /*rule*/, const EffectRecord& effect) const {
    PackedStates(r, shape).copy(effect.node, r.states[effect.node]);
  }
};

class PoolTurn {
 public:
  __device__ PoolTurn(BlockTeam& team, const Realization& realization, const Givens& givens)
      : team_(team), r_(realization), givens_(givens) {}

  /// Takes leaps up to the time `until()`, or until the planner is needed. The next turn can go on from any window.
  /// While `windsDown()`, no further leap begins. One whose sifting has begun is still taken: sifting may spend the
  /// arena, and the planner would then compact it one leap earlier than in an unbroken run.
  template <class Time, class Flag>
  __device__ __forceinline__ void take(u32 mostWindows, const Time& until, const Flag& windsDown) {
    const PoolLeap leap(r_);
    Buckets(team_.space()).clear(team_);  // since other tasks use their memory
    u32& left = Workspace::ofBlock().poolSteps;
    if (BlockTeam::leadsBlock()) left = mostWindows;
    for (;;) {
      BlockTeam::syncBlock();
      if (unanimous(left == 0)) break;
      if (unanimous(leap.isUnderWay())) {
        const bool needsLeader = Windows(team_).take(team_, r_);
        if (unanimous(needsLeader)) takeAlone();
        if (unanimous(!leap.isUnderWay())) {
          if (team_.leads()) leap.finish();
          team_.sync();
        }
      } else if (unanimous(leap.isBeginning() || (!windsDown() && leap.canBegin(until())))) {
        leap.begin(team_, until(), left * team_.size());
        if (unanimous(leap.isBeginning())) break;
      } else {
        break;
      }
      if (BlockTeam::leadsBlock()) left -= 1;
    }
    if (!BlockTeam::leadsBlock()) return;
    u32& events = Workspace::ofBlock().poolEvents;
    BlockTeam::add(r_.status->events, u64{events});
    BlockTeam::add(r_.status->poolEvents, u64{events});
    events = 0;
  }

 private:
  /// The leap's next candidate, by the engine's own code.
  __device__ __forceinline__ void takeAlone() {
    if (team_.leads()) {
      Leader leader{{}, r_, team_.space().shape()};
      Events events(r_, givens_, leader);
      LeapEvents(events).takeNext();
    }
    team_.sync();
  }

  BlockTeam& team_;
  const Realization& r_;
  const Givens& givens_;
};

}  // namespace coevo::gpu
