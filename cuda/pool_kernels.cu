// The kernel that fires the events of `pools`: a block for each realization.
#include "pool_rounds.cuh"
#include "resident.cuh"

namespace coevo::gpu {
namespace {

__global__ void __launch_bounds__(maxLanes)
    poolKernel(const __grid_constant__ BatchView batch, EventShape shape, double until) {
  inSharedMemory(batch, Task::Pools, shape.stateBytes, [&](const Realization& r) {
    BlockTeam team;
    PoolRounds(r).run(team, until, shape.steps);
  });
}

}  // namespace

void launchPools(const BatchView& batch, EventShape shape, double until) {
  launch("the pool kernel", poolKernel, launchShape(batch, shape), batch, shape, until);
}

}  // namespace coevo::gpu
