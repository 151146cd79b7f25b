// The GPU's team. See engine/team.hpp for its operations.
#pragma once

#include "team/lanes_in_common.cuh"

namespace coevo::gpu {

template <class T>
struct ScanOf {
  T before, total;
};

/// All the lanes of the blocks that share a `blockIdx.x`.
class BlockTeam : public Lanes<BlockTeam> {
 public:
  __device__ BlockTeam(const Workspace& space, Arrivals& arrivals) : Lanes(space), arrivals_(arrivals) {}

  static __device__ u32 rank() { return blockIdx.y * blockDim.x + threadIdx.x; }
  static __device__ u32 size() { return gridDim.y * blockDim.x; }
  static __device__ bool leadsBlock() { return threadIdx.x == 0; }
  static __device__ bool isOneBlock() { return gridDim.y == 1; }

  /// A numbering of the warps in which neighbours are in different blocks. It suits a few items that take a warp each.
  static __device__ u32 scatteredWarp() { return afresh(threadIdx.x) / warpLanes * gridDim.y + blockIdx.y; }

  /// Items can be dealt out to the blocks like cards. This is how many this block gets, and which its i-th is.
  static __device__ u32 dealtCount(u32 items) {
    return isOneBlock() ? items : (items + gridDim.y - 1 - blockIdx.y) / gridDim.y;
  }
  static __device__ u32 dealtItem(u32 i) { return i * gridDim.y + blockIdx.y; }

  __device__ void sync(const char* file = __builtin_FILE(), int line = __builtin_LINE()) const {
    if (isOneBlock()) return blockBarrier(file, line);
    const u32 which = leadsBlock() ? Workspace::ofBlock().barrierLine ^= 1 : 0;
    teamBarrier(arrivals_.lines[which][0], file, line);
  }
  static __device__ void syncBlock(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    blockBarrier(file, line);
  }
  static __device__ void syncWarp(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    warpBarrier(file, line);
  }

  __device__ u64 sum(u64 value) { return combine<Plus>(value); }
  __device__ u32 min(u32 value) { return combine<Lesser>(value); }

  __device__ Scan scan(u32 value) {
    const ScanOf<u32> found = scanOf(value);
    return {found.before, found.total};
  }

  template <class T>
  __device__ ScanOf<T> scanOf(T value) {
    const T through = warpSumThrough(value);
    const u64* ofWarps = shareAmongWarps(through, warpLanes - 1);
    if (size() == warpLanes) return {through - value, static_cast<T>(ofWarps[0])};

    const auto ofWarp = static_cast<T>(laneInWarp() < blockDim.x / warpLanes ? ofWarps[laneInWarp()] : 0);
    const T throughWarp = warpSumThrough(ofWarp);
    const T before =
        through - value + __shfl_sync(allLanes, throughWarp - ofWarp, static_cast<int>(threadIdx.x / warpLanes));
    const T ofBlock = __shfl_sync(allLanes, throughWarp, warpLanes - 1);
    if (isOneBlock()) return {before, ofBlock};

    const u64* ofBlocks = shareAmongBlocks(ofBlock);
    return {before + fold<Plus, T>(ofBlocks, blockIdx.y), fold<Plus, T>(ofBlocks, gridDim.y)};
  }

 private:
  template <class Combine, class T>
  __device__ T combine(T value) {
    const T ofBlock = fold<Combine, T>(shareAmongWarps(overWarp<Combine>(value), 0), blockDim.x / warpLanes);
    return isOneBlock() ? ofBlock : fold<Combine, T>(shareAmongBlocks(ofBlock), gridDim.y);
  }

  template <class Combine, class T>
  static __device__ T fold(const u64* parts, u32 count) {
    T own = Combine::neutral;
    COEVO_NOT_UNROLLED
    for (u32 i = laneInWarp(); i < count; i += warpLanes) own = Combine()(own, static_cast<T>(parts[i]));
    return overWarp<Combine>(own);
  }

  /// Gives the `value` of lane `holder` in each warp of the block.
  __device__ const u64* shareAmongWarps(u64 value, u32 holder) {
    half_ ^= 1;
    u64* parts = Workspace::ofBlock().ofWarps[half_].data();
    if (laneInWarp() == holder) parts[threadIdx.x / warpLanes] = value;
    syncBlock();
    return parts;
  }

  __device__ const u64* shareAmongBlocks(u64 value) const {
    u64* parts = space().at<u64>(space().shape().ofBlocks) + half_ * gridDim.y;
    if (leadsBlock()) parts[blockIdx.y] = value;
    sync();
    return parts;
  }

  Arrivals& arrivals_;
  u32 half_ = 0;
};

}  // namespace coevo::gpu
