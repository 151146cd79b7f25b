// A team's turn at the leaps of `pools`.
#pragma once

#include "pools/pool_window.cuh"
#include "turns.cuh"

namespace coevo::gpu {

/// One lane, and no other at once: takes its item with nothing deferred. `ticks` are those of the window's Lineup. It
/// is a call with copies, so that the window's own objects can stay in registers.
COEVO_DEVICE_CALL void takeAlone(Realization r, Givens givens, Item item, const u64* ticks) {
  LeapPlan& leap = r.status->leap;
  if (r.rules->needsTimes) r.status->time = lesser(item.time, leap.endTime);
  if (r.rules->needsTimes && item.kind == Item::Candidate) leap.ticks = ticks[item.candidatesBefore];
  item.candidatesBefore = 0;  // since the leap has moved past them
  OneLane lane;
  Events events(r, givens, lane);
  NamedNodes nodes{};
  LaneEvent event(r, item, nodes);
  event.attempt(events.network());
  event.applyAlone(events);
}

class PoolTurn {
 public:
  __device__ PoolTurn(BlockTeam& team, const Launch& launch) : team_(team), launch_(launch) {}

  /// Takes leaps up to the next sample, or until the planner is needed. The next turn can go on from any window.
  /// While the launch winds down, no further leap begins. One whose sifting has begun is still taken: sifting may spend
  /// the arena, and the planner would then compact it one leap earlier than in an unbroken run.
  __device__ __forceinline__ void take() const {
    Claims(team_.space()).clear(team_);
    if (team_.leads()) control().foundStays = 0;
    u32& left = Workspace::ofBlock().poolSteps;
    if (BlockTeam::leadsBlock()) left = launch_.pacing.stepsPerTurn;
    for (;;) {
      team_.sync();
      if (unanimous(left == 0)) return;
      const Realization r = inHand(launch_);
      const PoolLeap leap(r);
      if (unanimous(leap.isUnderWay())) {
        takeWindow(r);
        finishLeapIfOver(inHand(launch_));
      } else if (unanimous(leap.isBeginning() || leap.canBegin(launch_.timeOf(control().order.sample)))) {
        leap.begin(team_, launch_.course.times[control().order.sample], left * team_.size());
        if (unanimous(leap.isBeginning())) return;
      } else {
        return;
      }
      if (BlockTeam::leadsBlock()) left -= 1;
    }
  }

 private:
  __device__ TeamControl& control() const { return team_.space().control(); }

  /// And then the item after it, if that must be taken by itself.
  __device__ __forceinline__ void takeWindow(const Realization& r) const {
    const LooseStays stays(team_, r);
    if (unanimous(r.layout->traits.hasStays && stays.needRefilling())) stays.refill();
    const auto [stop, item] = PoolWindow(team_, r, launch_.course.givens).take(Workspace::ofBlock().window);
    if (BlockTeam::leadsBlock()) adaptSize(Stop::endOf(stop));
    const bool isPastTheHorizon = stop == 0;  // nothing else holds the first lane back
    if (team_.leads() && isPastTheHorizon) stays.askForRefilling();
    team_.sync();
    if (unanimous(!Stop::needsTeam(stop))) return;
    if (team_.rank() == Stop::endOf(stop))
      takeAlone(inHand(launch_), launch_.course.givens, item, Lineup(team_, r).ticks());
    team_.sync();
  }

  __device__ __forceinline__ void finishLeapIfOver(const Realization& r) const {
    if (unanimous(PoolLeap(r).isUnderWay())) return;
    const bool hasStays = r.layout->traits.hasStays;
    const double nextStayEnd = unanimous(hasStays) ? LooseStays(team_, r).putInOrderForOneLane() : double{unbounded};
    if (!team_.leads()) return;
    PoolLeap(r).finish();
    r.status->noteNextStayEnd(nextStayEnd);
  }

  /// The work of the lanes past a window's end is lost, so it has only about twice as many as have been used of late.
  __device__ void adaptSize(u32 end) const {
    u32& size = Workspace::ofBlock().window;
    size = lesser((7 * size + 4 * end) / 8 + 2, team_.size());
  }

  BlockTeam& team_;
  const Launch& launch_;
};

}  // namespace coevo::gpu
