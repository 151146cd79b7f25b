// A team carries out one order.
#pragma once

#include "coevo/engine/restarts.hpp"
#include "coevo/engine/review.hpp"
#include "coevo/engine/upkeep.hpp"
#include "counting.cuh"
#include "kernels.hpp"
#include "leap/leap_turn.cuh"
#include "pools/pool_turn.cuh"

namespace coevo::gpu {

/// No object here refers to one of its own members, or the compiler would keep it out of registers.
class Tasks {
 public:
  __device__ Tasks(BlockTeam& team, const Realization& realization, const Launch& launch)
      : team_(team), r_(realization), launch_(launch) {}

  /// The caller syncs.
  __device__ __forceinline__ void perform(Order order) {
    const u32 steps = launch_.pacing.stepsPerTurn;
    const u32 allowance = steps * team_.size();
    const bool counts = order.task == Task::Census || (order.task == Task::Sample && r_.status->countsDue);
    const bool leaps = order.task == Task::Leap && order.kind != Order::RebuildSet;
    if (counts || leaps || order.task == Task::Pools) packStates();
    const bool outdatesPacking = order.task == Task::Start || order.task == Task::Compact;
    if (outdatesPacking && BlockTeam::leadsBlock()) Workspace::ofBlock().statesArePacked = false;

    if (unanimous(order.task == Task::Start)) {
      // An order to build starts afresh, and any other goes on with what was begun.
      const Bookmark from = order.kind == Order::Build ? Bookmark{} : r_.status->bookmark;
      buildStart(team_, r_, launch_.course.start, launch_.course.givens, from, allowance);
    } else if (unanimous(leaps)) {
      LeapTurn(team_, r_).take(steps);
    } else if (unanimous(order.task == Task::Pools)) {
      const auto until = [&] { return launch_.course.times[control().order.sample]; };
      PoolTurn(team_, r_, launch_.course.givens).take(steps, until, [&] { return launch_.pacing.windsDown; });
    } else if (unanimous(order.task == Task::Review)) {
      if (team_.leads()) Review(r_, launch_.course.brief).decide();
    } else if (order.task == Task::Census || order.task == Task::Sample) {
      if (counts) Counting(team_, r_, launch_.course.chains).count(order.task == Task::Sample);
      if (order.task == Task::Sample && r_.layout->watch.storedStates > 0) restartIfStopped(order.sample);
      if (order.task == Task::Sample) record(order.sample);
    } else {
      performUpkeep(team_, r_, order.task, allowance);
    }
  }

 private:
  __device__ TeamControl& control() const { return team_.space().control(); }

  __device__ void packStates() const {
    const PackedStates states(r_, team_.space().shape());
    if (Workspace::ofBlock().statesArePacked || !states.arePacked()) return;
    states.pack(team_);
    team_.sync();
    if (BlockTeam::leadsBlock()) Workspace::ofBlock().statesArePacked = true;
  }

  __device__ __forceinline__ void restartIfStopped(u32 sample) const {
    Restarts(r_).atSample(team_, sample);
    if (BlockTeam::leadsBlock() && r_.counters()[RestartedNow] == 1) Workspace::ofBlock().statesArePacked = false;
  }

  __device__ void record(u32 sample) const {
    const u64* counts = r_.counts();
    forEach(team_, launch_.recording.momentCount, [&](u32 moment) {
      addTo(launch_.recording.sums[u64{sample} * launch_.recording.momentCount + moment],
            launch_.recording.moments[moment].of(counts));
    });
    if (Workspace::ofBlock().slab >= launch_.recording.heldSlabs) return;
    const u32 chains = r_.layout->chains + r_.layout->watch.counters;
    const u64 row = u64{Workspace::ofBlock().slab} * launch_.recording.heldSamples + (sample - control().firstSample);
    forEach(team_, chains, [&](u32 chain) { launch_.recording.counts[row * chains + chain] = counts[chain]; });
  }

  /// Each addition that wraps a word carries its own 1, so the order of the teams does not matter.
  static __device__ void addTo(Wide& sum, Wide term) {
    COEVO_EXPECT(term.high == 0 && term.middle + 1 != 0);  // as in any product of two counts
    const u64 middle = term.middle + (BlockTeam::add(sum.low, term.low) + term.low < term.low ? 1 : 0);
    if (middle != 0 && BlockTeam::add(sum.middle, middle) + middle < middle) BlockTeam::add(sum.high, u64{1});
  }

  BlockTeam& team_;
  const Realization& r_;
  const Launch& launch_;
};

}  // namespace coevo::gpu
