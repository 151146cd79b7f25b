// A team's turn at the leaps of `pools`.
#pragma once

#include "pools/window.cuh"

namespace coevo::gpu {

/// One lane, and no other at once: takes its turn with nothing deferred. `ticks` are those of the window's Lineup. It is a call with
/// copies, so that the window's own objects can stay in registers.
COEVO_DEVICE_CALL void takeAlone(Realization r, Givens givens, Turn turn, const u64* ticks) {
  LeapPlan& leap = r.status->leap;
  if (r.rules->needsTimes) r.status->time = lesser(turn.time, leap.endTime);
  if (r.rules->needsTimes && turn.kind == Turn::Candidate) leap.ticks = ticks[turn.candidatesBefore];
  turn.candidatesBefore = 0;  // since the leap has moved past them
  OneLane lane;
  Events events(r, givens, lane);
  NamedNodes nodes{};
  LaneEvent event(r, turn, nodes);
  event.attempt(events.network());
  event.applyAlone(events);
}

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
    Claims(team_.space()).clear(team_);
    if (team_.leads()) team_.space().control().foundStays = 0;
    u32& left = Workspace::ofBlock().poolSteps;
    if (BlockTeam::leadsBlock()) left = mostWindows;
    for (;;) {
      team_.sync();
      if (unanimous(left == 0)) return;
      if (unanimous(leap.isUnderWay())) {
        takeStep();
      } else if (unanimous(leap.isBeginning() || (!windsDown() && leap.canBegin(until())))) {
        leap.begin(team_, until(), left * team_.size());
        if (unanimous(leap.isBeginning())) return;
      } else {
        return;
      }
      if (BlockTeam::leadsBlock()) left -= 1;
    }
  }

 private:
  __device__ bool hasStays() const { return r_.layout->traits.hasStays; }

  /// A window, then the turn after it if that must be taken by itself, and then the end of the leap if that has come.
  __device__ __forceinline__ void takeStep() const {
    const LooseStays stays(team_, r_);
    if (unanimous(hasStays() && stays.needRefilling())) stays.refill();
    const auto [stop, turn] = PoolWindow(team_, r_, givens_).take(Workspace::ofBlock().window);
    if (BlockTeam::leadsBlock()) adaptSize(Stop::endOf(stop));
    // The first candidate is past the horizon.
    if (team_.leads() && stop == 0) r_.population().stays.isLoose = false;
    team_.sync();
    if (unanimous(Stop::needsTeam(stop))) {
      if (team_.rank() == Stop::endOf(stop)) takeAlone(r_, givens_, turn, Lineup(team_, r_).ticks());
      team_.sync();
    }
    if (unanimous(PoolLeap(r_).isUnderWay())) return;

    const double nextStayEnd = unanimous(hasStays()) ? stays.putInOrderForOneLane() : double{unbounded};
    if (!team_.leads()) return;
    PoolLeap(r_).finish();
    r_.status->noteNextStayEnd(nextStayEnd);
  }

  /// The work of the lanes past a window's end is lost, so it has only about twice as many as have been used of late.
  __device__ void adaptSize(u32 end) const {
    u32& size = Workspace::ofBlock().window;
    size = lesser((7 * size + 4 * end) / 8 + 2, team_.size());
  }

  BlockTeam& team_;
  const Realization& r_;
  const Givens& givens_;
};

}  // namespace coevo::gpu
