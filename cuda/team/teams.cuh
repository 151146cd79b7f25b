// The GPU's team. See engine/team.hpp for its operations.
#pragma once

#include "team/warp.cuh"

namespace coevo::gpu {

template <class T>
struct ScanOf {
  T before, total;
};

/// All the lanes of the blocks that share a `blockIdx.x`.
class BlockTeam {
 public:
  __device__ BlockTeam(const Workspace& space, Arrivals& arrivals) : space_(space), arrivals_(arrivals) {}

  static constexpr bool hasOneLane = false;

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
  template <class T>
  __device__ T max(T value) {
    return combine<Greater>(value);
  }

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

  __device__ const Workspace& space() const { return space_; }

  static __device__ bool leads() { return rank() == 0; }

  static __device__ u32 add(u32& place, u32 amount) { return atomicAdd(&place, amount); }
  static __device__ u64 add(u64& place, u64 amount) {
    return atomicAdd(reinterpret_cast<unsigned long long*>(&place), static_cast<unsigned long long>(amount));
  }
  static __device__ bool fillIfZero(u32& place, u32 value) { return atomicCAS(&place, 0U, value) == 0; }

  /// Other lanes may be filling them meanwhile, in their order.
  static __device__ u32 filledCells(const u32* bucket) {
    static_assert(setBucketCells == 8);
    const std::array<u32, 4> first = glimpse(bucket);
    const std::array<u32, 4> second = glimpse(bucket + 4);
    u32 filled = 0;
    bool allFilled = true;
    COEVO_UNROLLED
    for (u32 i = 0; i < setBucketCells; ++i) {
      allFilled = allFilled && (i < 4 ? first[i] : second[i - 4]) != 0;
      filled += allFilled ? 1 : 0;
    }
    return filled;
  }

  /// In each round a lane makes one draw, which counts unless an earlier lane's has the same key.
  template <class Source>
  __device__ u64 takeFirst(u64 seed, const Source& source, Span ordinals, u64 drawn) {
    const Buckets buckets(space_, bitWidth(afresh(size()) - 1));
    buckets.clear(*this);
    sync();
    Draw* draws = space_.at<Draw>(space_.shape().draws);
    const u32 lane = rank();
    for (u32 taken = ordinals.begin; taken < ordinals.end;) {
      const u32 drawing = lesser(size(), 2 * (ordinals.end - taken) + warpLanes);
      const Block bits = philox(source.counter((drawn + lane) / 2), seed);
      const auto item = source.item((drawn + lane) % 2 == 0 ? bits.front() : bits.back());
      const u64 key = Source::key(item);
      const u32 shortKey = static_cast<u32>(key) + static_cast<u32>(key >> 32) * 0x85EBCA6BU;
      const bool available = lane < drawing && source.available(item);
      if (available) draws[lane] = {key, buckets.push(shortKey, lane)};
      sync();

      bool takes = available;
      for (u32 other = available ? buckets.headFor(shortKey) : u32{none}; other != none; other = draws[other].next) {
        takes = takes && !(other < lane && draws[other].key == key);
      }
      const Scan order = scan(takes ? 1 : 0);
      if (available && draws[lane].next == none) buckets.headFor(shortKey) = none;
      if (takes && taken + order.before < ordinals.end) source.take(*this, item, taken + order.before);
      sync();
      taken += order.total;
      drawn += taken < ordinals.end ? drawing : 0;  // the last round may have left some
    }
    return drawn;
  }

  template <class Accept>
  __device__ u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    const u32 lane = rank();
    for (u32 left = to - from; left > 0; left -= lesser(left, size())) {
      const u32 node = lane < left ? probes.firstIn(probes.block(to - left + lane), accept) : none;
      const u32 finder = min(node != none ? lane : none);
      if (finder != none) return min(lane == finder ? node : none);
    }
    return none;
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

  Workspace space_;
  Arrivals& arrivals_;
  u32 half_ = 0;
};

}  // namespace coevo::gpu
