// The kernel that fires the events of `pools`: a block for each realization.
#include "pool_rounds.cuh"
#include "resident.cuh"

namespace coevo::gpu {
namespace {

/// Two blocks on a multiprocessor leave 128 registers for a lane. With fewer it would spill.
__global__ void __launch_bounds__(maxLanes, 2)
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
