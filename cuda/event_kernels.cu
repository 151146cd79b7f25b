// The kernels that fire events: a block for each realization.
#include "coevo/engine/direct.hpp"
#include "kernels.hpp"
#include "leap_rounds.cuh"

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

__device__ void copyWords(void* to, const void* from, u32 bytes) {
  forEach(BlockTeam(), bytes / 4, [&](u32 i) { static_cast<u32*>(to)[i] = static_cast<const u32*>(from)[i]; });
}

/// Runs work(realization) with its view, its status, and its states if `stateBytes` is not 0, in shared memory.
template <class Work>
__device__ void inSharedMemory(const BatchView& batch, Task task, u32 stateBytes, const Work& work) {
  const Realization home = batch[blockIdx.x];
  if (home.status->task != task) return;
  Realization r = home;
  r.status = &BlockTeam::sharedStatus();
  if (stateBytes != 0) r.states = reinterpret_cast<State*>(sharedMemory() + BlockTeam::sharedBytes(blockDim.x));

  BlockTeam::claims().clear();
  if (BlockTeam::leads()) {
    *r.status = *home.status;
    BlockTeam::sharedView() = r;
  }
  copyWords(r.states, home.states, stateBytes);
  BlockTeam::sync();
  work(BlockTeam::sharedView());
  // After the work's last barrier only lane 0 writes, and only to the status.
  if (BlockTeam::leads()) *r.at<Status>(0) = *r.status;
  copyWords(r.at<State>(batch.layout.states), r.states, stateBytes);
}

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

LaunchShape launchShape(const BatchView& batch, EventShape shape) {
  return {batch.count, shape.lanes, eventSharedBytes(shape.lanes) + shape.stateBytes};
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
