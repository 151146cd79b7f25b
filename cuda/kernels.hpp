// What the host launches. Each works on the realizations that a view lists.
#pragma once

#include "coevo/engine/chains.hpp"
#include "coevo/engine/start.hpp"
#include "coevo/engine/wide.hpp"
#include "runtime.hpp"

namespace coevo::gpu {

/// Whom a slab holds.
struct alignas(8) Tenant {
  u32 rules;  ///< among the batch's
  u32 realization;
};

/// Some of the realizations that are resident on a device.
struct BatchView {
  Layout layout;
  const Rules* rules;
  std::byte* slabs;
  const Tenant* tenants;  ///< by slab
  u64 seed;
  u32 count;
  const u32* listed;  ///< their slabs

  COEVO_FN std::byte* slab(u32 number) const { return slabs + number * layout.bytes; }
  COEVO_FN Realization inSlab(u32 number) const {
    return {rules[tenants[number].rules], layout, {seed, tenants[number].realization}, slab(number)};
  }
  COEVO_FN Realization operator[](u32 i) const { return inSlab(listed[i]); }
};

/// 1024 resident lanes are half of an sm_80 or sm_90 multiprocessor, and leave 64 registers for each.
inline constexpr u32 residentLanes = 1024;
#if __CUDA_ARCH__ == 750  // which holds half as many
#define COEVO_HALF_OCCUPANCY __launch_bounds__(maxLanes, residentLanes / maxLanes / 2)
#else
#define COEVO_HALF_OCCUPANCY __launch_bounds__(maxLanes, residentLanes / maxLanes)
#endif

/// How the kernels with a block for each realization are launched.
struct EventShape {
  u32 lanes;
  u32 stateBytes;  ///< of shared memory for the states, or 0 to leave them in global memory
  u32 steps;       ///< the most rounds, events, or a lane's items of upkeep, in a launch
};

/// The shared memory that an event kernel needs besides the states, for code that nvcc does not compile.
std::size_t eventSharedBytes(u32 lanes);

/// With `resumes`, it goes on with those realizations that an earlier launch did not finish.
void launchStart(const BatchView& batch, const Start& start, bool resumes, EventShape shape);
void launchPlanner(const BatchView& batch, Brief brief, double until);

// These leave alone a realization whose task is another.
void launchLeap(const BatchView& batch, EventShape shape);
void launchDirect(const BatchView& batch, EventShape shape, double until);
void launchPools(const BatchView& batch, EventShape shape, double until);
void launchUpkeep(const BatchView& batch, EventShape shape);
void launchCensus(const BatchView& batch, Task task);

/// After the census. Both leave alone a realization whose counts are not due.
void launchChainCounts(const BatchView& batch, const ChainPlan& plan);

/// The listed realizations' statuses, combined.
struct Survey {
  u32 tasks = 0;  ///< a bit for each
  u32 countOverflowed = 0;
  bool setIsDue = false;
  double time = 0;  ///< summed, for the progress report only
  u64 events = 0, directEvents = 0, poolEvents = 0;
  u64 rounds = 0, roundCandidates = 0;

  bool has(Task task) const { return (tasks >> static_cast<u32>(task)) % 2 == 1; }
};

Survey survey(const BatchView& batch);

/// Lists the slabs 0 .. count - 1.
void listAll(u32* listed, u32 count);

/// Drops from `listed`, which is the view's list, those that have reached the sample time. Gives the rest's number.
u32 dropArrived(const BatchView& batch, u32* listed);

/// Writes the counts by realization, then chain.
void gatherCounts(const BatchView& batch, u32 chains, u64* counts);

/// Writes the sum over the realizations of each moment.
void sumMoments(const BatchView& batch, const Moment* moments, u32 momentCount, Wide* sums);

}  // namespace coevo::gpu
