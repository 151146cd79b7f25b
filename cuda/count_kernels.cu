// The kernels that count nodes, links and longer chains. A row of blocks shares each realization.
#include "block_team.cuh"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

/// Shares the items 0 .. count - 1 out among the lanes of a realization's row of blocks.
template <class Visit>
__device__ void forEachInRow(u64 count, const Visit& visit) {
  for (u64 i = u64{blockIdx.y} * blockDim.x + threadIdx.x; i < count; i += u64{gridDim.y} * blockDim.x) visit(i);
}

/// Each block counts in shared memory, and adds that to the census that the planner cleared.
__global__ void COEVO_HALF_OCCUPANCY censusKernel(const __grid_constant__ BatchView batch, Task task) {
  const Realization r = batch[blockIdx.x];
  if (r.status->task != task || (task == Task::Sample && !r.status->countsDue)) return;
  const BlockTeam team;
  Census& own = *reinterpret_cast<Census*>(sharedMemory());
  forEach(team, stateCodes, [&](u32 state) { own.nodes[state] = 0; });
  forEach(team, linkTypes, [&](u32 type) { own.links[type] = 0; });
  BlockTeam::sync();
  forEachInRow(r.status->nodeSlots, [&](u64 node) { BlockTeam::add(own.nodes[r.states[node]], 1U); });
  forEachInRow(r.status->linkSlots, [&](u64 slot) { BlockTeam::add(own.links[r.typeOf(r.links()[slot])], 1U); });
  BlockTeam::sync();
  const auto flush = [](u32& total, u32 part) {
    if (part != 0) BlockTeam::add(total, part);
  };
  forEach(team, stateCodes, [&](u32 state) { flush(r.census().nodes[state], own.nodes[state]); });
  forEach(team, linkTypes, [&](u32 type) { flush(r.census().links[type], own.links[type]); });
}

__global__ void COEVO_HALF_OCCUPANCY beginCountKernel(const __grid_constant__ BatchView batch,
                                                      const __grid_constant__ ChainPlan plan) {
  const Realization r = batch[blockIdx.x];
  if (!r.status->countsDue) return;
  forEachInRow(u64{r.status->nodeSlots} * plan.columns, [&](u64 i) { r.walks()[i] = 0; });
  forEachInRow(plan.chains, [&](u64 chain) { r.counts()[chain] = startingCount(r.census(), plan.recipes[chain]); });
}

__global__ void COEVO_HALF_OCCUPANCY extendWalksKernel(const __grid_constant__ BatchView batch,
                                                       const __grid_constant__ ChainPlan plan, u32 pass) {
  const Realization r = batch[blockIdx.x];
  if (!r.status->countsDue) return;
  forEachInRow(r.status->linkSlots, [&](u64 slot) { extendWalksAlong(BlockTeam(), r, plan, pass, r.links()[slot]); });
}

__global__ void COEVO_HALF_OCCUPANCY sumChainsKernel(const __grid_constant__ BatchView batch,
                                                     const __grid_constant__ ChainPlan plan) {
  const Realization r = batch[blockIdx.x];
  if (!r.status->countsDue) return;
  for (u32 chain = 0; chain < plan.chains; ++chain) {
    const ChainRecipe recipe = plan.recipes[chain];
    if (recipe.length <= 2) continue;
    u64 own = 0;
    forEachInRow(r.status->nodeSlots, [&](u64 node) {
      if (r.states[node] == recipe.centre) addWalksThrough(BlockTeam(), r, plan, recipe, static_cast<u32>(node), own);
    });
    // In halves, so that an overflow shows.
    const u64 low = BlockTeam::sum(own & 0xFFFFFFFF);
    const u64 high = BlockTeam::sum(own >> 32);
    if (!BlockTeam::leads()) continue;
    if (high >> 32 != 0) flagOverflow(BlockTeam(), r);
    addChecked(BlockTeam(), r, r.counts()[chain], low);
    addChecked(BlockTeam(), r, r.counts()[chain], high << 32);
  }
}

__global__ void COEVO_HALF_OCCUPANCY degreeKernel(const __grid_constant__ BatchView batch,
                                                  const __grid_constant__ ChainPlan plan) {
  const Realization r = batch[blockIdx.x];
  if (!r.status->countsDue) return;
  forEachInRow(r.status->nodeSlots, [&](u64 node) { countDegree(BlockTeam(), r, plan, static_cast<u32>(node)); });
}

/// About 16 slots a lane.
LaunchShape rowsFor(const BatchView& batch, std::size_t sharedBytes) {
  const u32 slots = greater(batch.layout.capacity.nodes, batch.layout.capacity.links);
  const u32 warps = slots / (16 * warpLanes) + 1;
  const u32 lanes = lesser(warps * warpLanes, u32{maxLanes});
  return {dim3(batch.count, lesser((warps * warpLanes + lanes - 1) / lanes, 4096U)), lanes, sharedBytes};
}

}  // namespace

void launchCensus(const BatchView& batch, Task task) {
  launch("the census kernel", censusKernel, rowsFor(batch, sizeof(Census)), batch, task);
}

void launchChainCounts(const BatchView& batch, const ChainPlan& plan) {
  launch("the kernel that begins a count", beginCountKernel, rowsFor(batch, 0), batch, plan);
  for (u32 pass = 0; pass < plan.passes; ++pass) {
    launch("the walk kernel", extendWalksKernel, rowsFor(batch, 0), batch, plan, pass);
  }
  if (plan.degreeBins > 0) launch("the degree kernel", degreeKernel, rowsFor(batch, 0), batch, plan);
  if (plan.passes > 0)
    launch("the chain kernel", sumChainsKernel, rowsFor(batch, BlockTeam::sharedBytes(0)), batch, plan);
}

}  // namespace coevo::gpu
