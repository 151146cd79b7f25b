// A thread block as a team. See engine/team.hpp for the operations.
#pragma once

#include "claims.cuh"
#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::gpu {

class BlockTeam {
  static constexpr u32 maxWarps = maxLanes / warpLanes;
  static constexpr u32 allLanes = 0xFFFFFFFF;

  struct alignas(16) Scratch {
    Status status;
    Realization view;
    std::array<u64, maxWarps> ofWarp;
    std::array<cub::WarpScan<u32>::TempStorage, maxWarps> scan;
    std::array<cub::WarpReduce<u32>::TempStorage, maxWarps> narrow;
    std::array<cub::WarpReduce<u64>::TempStorage, maxWarps> wide;
  };

 public:
  /// The team uses this much at the start of shared memory.
  static COEVO_FN std::size_t sharedBytes(u32 lanes) { return sizeof(Scratch) + Claims::bytesFor(lanes); }

  static __device__ u32 rank() { return threadIdx.x; }
  static __device__ u32 size() { return blockDim.x; }
  static __device__ bool leads() { return rank() == 0; }
  static __device__ void sync(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    blockBarrier(file, line);
  }
  /// A place for the realization's status. Its address is a constant, which saves registers.
  static __device__ Status& sharedStatus() { return scratch().status; }
  /// Likewise for its view, whose members then need no registers between barriers.
  static __device__ Realization& sharedView() { return scratch().view; }
  static __device__ Claims claims() { return Claims(sharedMemory() + sizeof(Scratch)); }

  static __device__ u32 add(u32& place, u32 amount) { return atomicAdd(&place, amount); }
  static __device__ u64 add(u64& place, u64 amount) {
    return atomicAdd(reinterpret_cast<unsigned long long*>(&place), static_cast<unsigned long long>(amount));
  }
  static __device__ bool fillIfZero(u32& place, u32 value) { return atomicCAS(&place, 0U, value) == 0; }

  static __device__ bool mayHold(const State* /*states*/, u32 /*count*/, State /*state*/) { return true; }
  static __device__ void beforeEditing(u32 /*node*/) {}

  static __device__ u64 sum(u64 value) {
    u64 total = 0;
    acrossWarps(0, cub::WarpReduce<u64>(scratch().wide[warp()]).Sum(value),
                [&](u32 /*warp*/, u64 part) { total += part; });
    return total;
  }

  static __device__ u32 min(u32 value) {
    u32 least = none;
    acrossWarps(0, cub::WarpReduce<u32>(scratch().narrow[warp()]).Reduce(value, Lesser()),
                [&](u32 /*warp*/, u64 part) { least = lesser(least, static_cast<u32>(part)); });
    return least;
  }

  static __device__ Scan scan(u32 value) {
    const u32 through = warpSumThrough(value);
    Scan result{through - value, 0};
    acrossWarps(warpLanes - 1, through, [&](u32 other, u64 part) {
      result.before += other < warp() ? static_cast<u32>(part) : 0;
      result.total += static_cast<u32>(part);
    });
    return result;
  }

  /// Each warp finds the answer by itself, with no barrier.
  template <class Weight>
  static __device__ Pick pick(u32 count, u32 position, const Weight& weight) {
    for (u32 base = 0;; base += warpLanes) {
      const u32 item = base + rank() % warpLanes;
      const u32 own = item < count ? weight(item) : 0;
      const u32 through = warpSumThrough(own);
      if (const u32 beyond = __ballot_sync(allLanes, position < through); beyond != 0) {
        const int lane = __ffs(static_cast<int>(beyond)) - 1;
        return {base + lane, position - __shfl_sync(allLanes, through - own, lane)};
      }
      position -= __shfl_sync(allLanes, through, warpLanes - 1);
    }
  }

  /// Each round takes the lanes' draws up to the first that shares its key with an earlier one.
  template <class Source>
  __device__ u64 takeFirst(u64 seed, const Source& source, Span ordinals, u64 drawn) const {
    const u32 wanted = ordinals.end;
    for (u32 taken = ordinals.begin; taken < wanted;) {
      const Block bits = philox(source.counter((drawn + rank()) / 2), seed);
      const auto item = source.item((drawn + rank()) % 2 == 0 ? bits.front() : bits.back());
      const bool available = source.available(item);
      const u32 cell = available ? claims().stake(Source::key(item)) : none;
      sync();
      const bool conflicts = available && claims().heldByEarlierLane(Source::key(item));
      const u32 stop = min(conflicts ? rank() : size());
      claims().release(cell);
      const bool takes = available && rank() < stop;
      const Scan order = scan(takes ? 1 : 0);
      if (takes && taken + order.before < wanted) source.take(*this, item, taken + order.before);
      sync();
      taken += order.total;
      drawn += taken < wanted ? stop : 0;  // the last round may have left some
    }
    return drawn;
  }

  template <class Accept>
  static __device__ u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    for (u32 left = to - from; left > 0; left -= lesser(left, size())) {
      const u32 node = rank() < left ? probes.firstIn(to - left + rank(), accept) : none;
      const u32 lane = min(node != none ? rank() : none);
      if (lane != none) return min(rank() == lane ? node : none);
    }
    return none;
  }

 private:
  struct Lesser {
    __device__ u32 operator()(u32 a, u32 b) const { return lesser(a, b); }
  };

  static __device__ Scratch& scratch() { return *reinterpret_cast<Scratch*>(sharedMemory()); }
  static __device__ u32 warp() { return rank() / warpLanes; }

  static __device__ u32 warpSumThrough(u32 value) {
    u32 through = 0;
    cub::WarpScan<u32>(scratch().scan[warp()]).InclusiveSum(value, through);
    return through;
  }

  /// Shows every lane the `value` that lane `holder` of each warp has.
  template <class Visit>
  static __device__ void acrossWarps(u32 holder, u64 value, const Visit& visit) {
    if (rank() % warpLanes == holder) scratch().ofWarp[warp()] = value;
    sync();
#ifdef __CUDACC__
#pragma unroll 1  // or the leap kernel spills registers
#endif
    for (u32 other = 0; other < size() / warpLanes; ++other) visit(other, scratch().ofWarp[other]);
    sync();
  }
};

}  // namespace coevo::gpu
