// A team takes a census or a sample.
#pragma once

#include "coevo/engine/restarts.hpp"
#include "counting.cuh"
#include "kernels.hpp"

namespace coevo::gpu {

/// No object here refers to one of its own members, or the compiler would keep it out of registers.
class Sampling {
 public:
  __device__ Sampling(BlockTeam& team, const Realization& realization, const Launch& launch)
      : team_(team), r_(realization), launch_(launch) {}

  static __device__ bool isFor(Order order) { return order.task == Task::Census || order.task == Task::Sample; }
  __device__ bool countsFor(Order order) const {
    return order.task == Task::Census || (order.task == Task::Sample && r_.status->countsDue);
  }

  /// If they are to be counted, the states must be packed. The caller syncs.
  __device__ __forceinline__ void take(Order order) const {
    if (countsFor(order)) Counting(team_, r_, launch_.course.chains).count(order.task == Task::Sample);
    if (order.task != Task::Sample) return;
    if (r_.layout->watch.storedStates > 0) restartIfStopped(order.sample);
    record(order.sample);
  }

 private:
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
    const u32 slab = Workspace::ofBlock().slab;
    if (slab >= launch_.recording.heldSlabs) return;
    const u32 chains = r_.layout->chains + r_.layout->watch.counters;
    const u64 row = u64{slab} * launch_.recording.heldSamples + (sample - launch_.batch.assignments[slab].firstHeld);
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
