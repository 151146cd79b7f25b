// The kernels between events: building a network, planning, and reshaping a realization's memory.
#include "block_team.cuh"
#include "coevo/engine/planner.hpp"
#include "coevo/engine/upkeep.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

__global__ void __launch_bounds__(maxLanes)
    startKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Start start) {
  BlockTeam team;
  BlockTeam::claims().clear();  // buildStart syncs before it stakes any
  buildStart(team, batch[blockIdx.x], start);
}

/// A lane for each realization.
__global__ void plannerKernel(const __grid_constant__ BatchView batch, Method method, double until) {
  const u32 i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= batch.count) return;
  const Realization r = batch[i];
  Planner(r, method).next(until);
}

__global__ void __launch_bounds__(maxLanes) upkeepKernel(const __grid_constant__ BatchView batch) {
  BlockTeam team;
  performUpkeep(team, batch[blockIdx.x]);
}

}  // namespace

void launchStart(const BatchView& batch, const Start& start, u32 lanes) {
  launch("the start kernel", startKernel, {batch.count, lanes, BlockTeam::sharedBytes(lanes)}, batch, start);
}

void launchPlanner(const BatchView& batch, Method method, double until) {
  const u32 blocks = (batch.count + warpLanes - 1) / warpLanes;
  launch("the planner kernel", plannerKernel, {blocks, warpLanes, 0}, batch, method, until);
}

void launchUpkeep(const BatchView& batch, u32 lanes) {
  launch("the upkeep kernel", upkeepKernel, {batch.count, lanes, BlockTeam::sharedBytes(lanes)}, batch);
}

}  // namespace coevo::gpu
