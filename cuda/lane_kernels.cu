// The kernels for the tasks that have no work for a second lane. Each realization has one.
#include <lanes.cuh>

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/timeline/timekeeper.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

/// A block is one warp.
template <Kernel Own>
__global__ void takeLaneTasks(const __grid_constant__ BatchView batch, const __grid_constant__ Course course,
                              const __grid_constant__ Pacing pacing, u32 lanesInUse) {
  constexpr u32 eventsOfAStep = 32;
  const u32 slab = blockIdx.x * lanesInUse + threadIdx.x;
  if (threadIdx.x >= lanesInUse || slab >= batch.count) return;
  Assignment& assignment = batch.assignments[slab];
  if (assignment.awaits != Own) return;

  const Realization r = batch.inSlab(slab);
  const u32 allowance = eventsOfAStep * pacing.stepsPerTurn;
  OneLane lane;
  Events events(r, course.givens, lane);
  if constexpr (Own == Kernel::InTurn) {
    InTurn(events).run(pacing.windsDown ? double{rightNow} : course.times[assignment.nextSample], allowance);
    assignment.hasAdvanced = true;
  } else {
    Timekeeper(events, course.brief).run(allowance);
  }
  // A team's leader plans the next task.
  assignment.hasTask = false;
  assignment.awaits = r.status->method == Method::Leap ? Kernel::Leap : Kernel::Upkeep;
}

}  // namespace

void launchLanes(Kernel kernel, const BatchView& batch, const Course& course, const Pacing& pacing) {
  COEVO_EXPECT(batch.first == 0 && (kernel == Kernel::InTurn || kernel == Kernel::Timeline));
  // The lanes of a warp wait for each other's branches, so they share one only if the device has no warps to spare.
  constexpr u32 warpsOfALargeDevice = 2048;
  const u32 lanes = lesser((batch.count - 1) / warpsOfALargeDevice + 1, u32{warpLanes});
  const LaunchShape grid{dim3((batch.count - 1) / lanes + 1), warpLanes, 0, false};
  const auto function = kernel == Kernel::InTurn ? takeLaneTasks<Kernel::InTurn> : takeLaneTasks<Kernel::Timeline>;
  launch("a kernel for single lanes", function, grid, batch, course, pacing, lanes);
}

}  // namespace coevo::gpu
