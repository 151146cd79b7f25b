// The kernels for the tasks that one lane carries out alone. Each realization has a lane.
#include <lanes.cuh>

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/pools/leap_events.hpp"
#include "coevo/engine/timeline/timekeeper.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

/// A block is one warp. One kernel for all tasks would be too large for the interpreter that tests the PTX. That takes
/// 65,535 registers, and counts those of a function at each call.
template <Task Own>
__global__ void laneKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Course course,
                           const __grid_constant__ Pacing pacing, u32 lanesInUse) {
  constexpr u32 candidatesOfAStep = 32;
  const u32 slab = blockIdx.x * lanesInUse + threadIdx.x;
  if (threadIdx.x >= lanesInUse || slab >= batch.count) return;
  Assignment& assignment = batch.assignments[slab];
  const Realization r = batch.inSlab(slab);
  if (!assignment.awaitsALane || r.status->task != Own) return;

  [[maybe_unused]] const double until = pacing.windsDown ? double{rightNow} : course.times[assignment.nextSample];
  [[maybe_unused]] const u32 steps = candidatesOfAStep * pacing.stepsPerTurn;
  OneLane lane;
  Events events(r, course.givens, lane);
  if constexpr (Own == Task::InTurn) InTurn(events).run(until, steps);
  if constexpr (Own == Task::Pools) LeapEvents(events).run(until, pacing.windsDown, steps, [] {});
  if constexpr (Own == Task::Timeline) Timekeeper(events, course.brief).run(steps, {r.status->nodeSlots});
  if constexpr (Own == Task::Search) Timekeeper(events, course.brief).search();
  assignment.hasAdvanced = assignment.hasAdvanced || Own == Task::InTurn || Own == Task::Pools;
  assignment.awaitsALane = false;
}

}  // namespace

void launchLanes(const BatchView& batch, const Course& course, const Pacing& pacing) {
  COEVO_EXPECT(batch.first == 0);
  // The lanes of a warp wait for each other's branches, so they share one only if the device has no warps to spare.
  constexpr u32 warpsOfALargeDevice = 2048;
  const u32 lanes = lesser((batch.count - 1) / warpsOfALargeDevice + 1, u32{warpLanes});
  const LaunchShape grid{dim3((batch.count - 1) / lanes + 1), warpLanes, 0, false};
  for (const auto kernel :
       {laneKernel<Task::InTurn>, laneKernel<Task::Pools>, laneKernel<Task::Timeline>, laneKernel<Task::Search>})
    launch("a kernel for single lanes", kernel, grid, batch, course, pacing, lanes);
}

}  // namespace coevo::gpu
