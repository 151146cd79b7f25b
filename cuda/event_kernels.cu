// The kernels that fire the events of `leap` and `direct`: a block for each realization.
#include "coevo/engine/direct.hpp"
#include "leap_rounds.cuh"
#include "resident.cuh"

// On the newest generations they would spill from 64 registers. These allow 128 and 80.
#if __CUDA_ARCH__ >= 1100
#define COEVO_EVENT_OCCUPANCY __launch_bounds__(maxLanes, 2)
#elif __CUDA_ARCH__ >= 1000
#define COEVO_EVENT_OCCUPANCY __launch_bounds__(maxLanes, 3)
#else
#define COEVO_EVENT_OCCUPANCY COEVO_HALF_OCCUPANCY
#endif

namespace coevo::gpu {
namespace {

__global__ void COEVO_EVENT_OCCUPANCY leapKernel(const __grid_constant__ BatchView batch, EventShape shape) {
  inSharedMemory(batch, Task::Leap, shape.stateBytes, [&](const Realization& r) {
    BlockTeam team;
    LeapRounds(r).run(team, shape.steps);
  });
}

/// Launched with one warp.
__global__ void COEVO_EVENT_OCCUPANCY directKernel(const __grid_constant__ BatchView batch, EventShape shape,
                                                   double until) {
  if (blockDim.x != warpLanes) __builtin_unreachable();  // a constant size saves registers
  inSharedMemory(batch, Task::Direct, shape.stateBytes, [&](const Realization& r) {
    BlockTeam team;
    runDirect(team, r, until, shape.steps);
  });
}

}  // namespace

std::size_t eventSharedBytes(u32 lanes) { return BlockTeam::sharedBytes(lanes); }

void launchLeap(const BatchView& batch, EventShape shape) {
  launch("the leap kernel", leapKernel, launchShape(batch, shape), batch, shape);
}

void launchDirect(const BatchView& batch, EventShape shape, double until) {
  launch("the direct kernel", directKernel, launchShape(batch, shape), batch, shape, until);
}

}  // namespace coevo::gpu
