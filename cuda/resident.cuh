// Runs an event kernel's work on a realization that is partly in shared memory.
#pragma once

#include "block_team.cuh"
#include "kernels.hpp"

namespace coevo::gpu {

__device__ inline void copyWords(void* to, const void* from, u32 bytes) {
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

inline LaunchShape launchShape(const BatchView& batch, EventShape shape) {
  return {batch.count, shape.lanes, eventSharedBytes(shape.lanes) + shape.stateBytes};
}

}  // namespace coevo::gpu
