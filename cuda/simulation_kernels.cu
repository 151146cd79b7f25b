// The one kernel that simulates. A team is the blocks that share a `blockIdx.x`.
#include "device_limits.hpp"
#include "turns.cuh"

namespace coevo::gpu {
namespace {

__global__ void __launch_bounds__(maxLanes, 1)
    simulationKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Teams teams,
                     const __grid_constant__ Course course, const __grid_constant__ Recording recording,
                     const __grid_constant__ Pacing pacing) {
  const Launch launch{batch, teams, course, recording, pacing};
  Turns(launch).takeAll();
}

}  // namespace

void launchSimulation(const Launch& work) {
  const TeamShape& shape = work.teams.shape;
  const LaunchShape grid{dim3(lesser(work.teams.count, work.batch.count), shape.blocks), shape.lanes, shape.sharedBytes,
                         shape.blocks > 1};
  launch("the simulation kernel", simulationKernel, grid, work.batch, work.teams, work.course, work.recording,
         work.pacing);
}

cudaError_t prepareSimulationKernel() {
  // The limit belongs to the process, so it is always the same. Threads could otherwise lower it for one another.
  const auto bytes = static_cast<int>(limitsOfCurrentDevice().sharedBytesPerBlock);
  return cudaFuncSetAttribute(simulationKernel, cudaFuncAttributeMaxDynamicSharedMemorySize, bytes);
}

u32 residentBlocks(const TeamShape& shape) {
  check(prepareSimulationKernel(), "loading the simulation kernel");
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, simulationKernel, static_cast<int>(shape.lanes),
                                                      shape.sharedBytes),
        "asking for the simulation kernel's occupancy");
  return static_cast<u32>(blocks);
}

}  // namespace coevo::gpu
