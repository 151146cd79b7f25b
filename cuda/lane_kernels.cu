// The kernel for the tasks that one lane carries out alone. Each realization has a lane.
#include <lanes.cuh>

#include "coevo/engine/lane_tasks.hpp"
#include "coevo/engine/planner.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

__device__ void perform(const Realization& r, const Course& course, double until, bool windsDown, u32 steps) {
  OneLane lane;
  Events events(r, course.givens, lane);
  const Task task = r.status->task;
  if (task == Task::InTurn) InTurn(events).run(until, steps, [&](u64 number) { return Arrival::of(r.random, number); });
  if (task == Task::Pools) takeLeapsOverPools(events, until, windsDown, steps, [] {});
  if (task == Task::Timeline) Timekeeper(events, course.brief).run(steps);
  if (task == Task::Search) Timekeeper(events, course.brief).search();
  if (task == Task::CountByKind) CountingByKind(r, course.chains).count(steps);
}

/// A block is one warp. A lane goes on until the planner has a task for a team, or its turns are used up.
__global__ void laneKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Course course,
                           const __grid_constant__ Pacing pacing, u32 lanesInUse) {
  constexpr u32 candidatesOfAStep = 32;
  constexpr u32 mostTurns = 8;
  const u32 slab = blockIdx.x * lanesInUse + threadIdx.x;
  if (threadIdx.x >= lanesInUse || slab >= batch.count) return;
  Assignment& assignment = batch.assignments[slab];
  const Realization r = batch.inSlab(slab);
  for (u32 turn = 0; turn < lesser(pacing.turns, mostTurns) && assignment.awaitsALane(r); ++turn) {
    const double until = pacing.windsDown ? double{rightNow} : course.times[assignment.nextSample];
    perform(r, course, until, pacing.windsDown, candidatesOfAStep * pacing.stepsPerTurn);
    assignment.hasAdvanced = assignment.hasAdvanced || takesCandidates(r.status->task);
    // A compaction is chosen again by the team, in a launch after which the host looks for it.
    assignment.hasTask =
        !r.status->hasFault && Planner(r, course.brief, CountsFrom::Links).next(until) != Task::Compact;
  }
}

}  // namespace

void launchLanes(const BatchView& batch, const Course& course, const Pacing& pacing) {
  COEVO_EXPECT(batch.first == 0);
  // The lanes of a warp wait for each other's branches, so they share one only if the device has no warps to spare.
  constexpr u32 warpsOfALargeDevice = 2048;
  const u32 lanes = lesser((batch.count - 1) / warpsOfALargeDevice + 1, u32{warpLanes});
  launch("the kernel for single lanes", laneKernel, {dim3((batch.count - 1) / lanes + 1), warpLanes, 0, false}, batch,
         course, pacing, lanes);
}

}  // namespace coevo::gpu
