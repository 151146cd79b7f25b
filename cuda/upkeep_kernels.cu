// The kernels between events: building a network, planning, and reshaping a realization's memory.
#include "block_team.cuh"
#include "coevo/engine/planner.hpp"
#include "coevo/engine/upkeep.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

__global__ void __launch_bounds__(maxLanes)
    startKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Start start, bool resumes,
                u32 allowance) {
  BlockTeam team;
  const Realization r = batch[blockIdx.x];
  if (resumes && r.status->task != Task::Start) return;
  BlockTeam::claims().clear();
  if (resumes) BlockTeam::sync();  // otherwise its first pass does, and stakes none
  buildStart(team, r, start, resumes ? r.status->bookmark : Bookmark{}, allowance);
}

/// A lane for each realization.
__global__ void plannerKernel(const __grid_constant__ BatchView batch, Brief brief, double until) {
  const u32 i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= batch.count) return;
  const Realization r = batch[i];
  Planner(r, brief, CountsFrom::Links).next(until);
}

__global__ void __launch_bounds__(maxLanes) upkeepKernel(const __grid_constant__ BatchView batch, u32 allowance) {
  BlockTeam team;
  const Realization r = batch[blockIdx.x];
  performUpkeep(team, r, r.status->task, allowance);
}

LaunchShape teamsFor(const BatchView& batch, EventShape shape) {
  return {batch.count, shape.lanes, BlockTeam::sharedBytes(shape.lanes)};
}

}  // namespace

void launchStart(const BatchView& batch, const Start& start, bool resumes, EventShape shape) {
  launch("the start kernel", startKernel, teamsFor(batch, shape), batch, start, resumes, shape.steps * shape.lanes);
}

void launchPlanner(const BatchView& batch, Brief brief, double until) {
  const u32 blocks = (batch.count + warpLanes - 1) / warpLanes;
  launch("the planner kernel", plannerKernel, {blocks, warpLanes, 0}, batch, brief, until);
}

void launchUpkeep(const BatchView& batch, EventShape shape) {
  launch("the upkeep kernel", upkeepKernel, teamsFor(batch, shape), batch, shape.steps * shape.lanes);
}

}  // namespace coevo::gpu
