// A team's turn at the leaps of `pools`.
#pragma once

#include "coevo/engine/pools/leap.hpp"
#include "idle_candidates.cuh"
#include "pools/windows.cuh"

namespace coevo::gpu {

class PoolTurn {
 public:
  __device__ PoolTurn(BlockTeam& team, const Realization& realization) : team_(team), r_(realization) {}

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
        const bool needsTeam = r_.layout->watch.seesEvents ? skipIdle() : Windows(team_).take(team_, r_);
        if (unanimous(needsTeam)) takeTogether();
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
  __device__ __forceinline__ bool skipIdle() {
    return skipIdleCandidates(team_, r_, [&](u64 index) {
      const PoolCandidates candidates(r_);
      const Candidate candidate = candidates.draw(index);
      return candidates.verdictAt(candidate.band, candidates.siteOf(candidate)) != Verdict::Nothing;
    });
  }

  /// The leap's next candidate, by the engine's own code.
  __device__ __forceinline__ void takeTogether() {
    const PoolCandidates candidates(r_);
    const PoolEvents events(r_);
    const u64 index = r_.status->leap.next;
    const Candidate candidate = candidates.draw(index);
    const Firing firing{index, candidate.band, candidates.siteOf(candidate)};
    const Verdict verdict = events.screenedVerdict(firing);
    team_.sync();
    const bool fired = events.take(team_, verdict, firing);
    if (team_.leads()) {
      PoolLeap(r_).stopIfNeeded(index);
      r_.status->leap.next += 1;
      Workspace::ofBlock().poolEvents += fired ? 1 : 0;
      const bool isBirth = r_.rules->list[firing.rule].actor == vacant;
      const u32 changed = isBirth ? r_.status->nodeSlots - 1 : events.actorOf(firing);
      if (fired) PackedStates(r_, team_.space().shape()).copy(changed, r_.states[changed]);
      if (r_.layout->watch.seesEvents) Witness(r_).afterCandidate(r_.status->leap.next - 1, fired ? firing.rule : none);
    }
    team_.sync();
  }

  BlockTeam& team_;
  const Realization& r_;
};

}  // namespace coevo::gpu
