// The operations of a team that are the same for a warp and for whole blocks. See engine/team.hpp for what each does.
#pragma once

#include "coevo/engine/team.hpp"
#include "team/workspace.cuh"

namespace coevo::gpu {

inline constexpr u32 allLanes = 0xFFFFFFFF;

__device__ inline u32 laneInWarp() { return threadIdx.x % warpLanes; }

/// For a condition that is the same in all lanes of the warp. The compiler cannot see that of what comes from memory,
/// and then spends a register on reuniting the lanes after the branch.
__device__ inline bool unanimous(bool condition) { return __ballot_sync(allLanes, condition) != 0; }

struct Plus {
  static constexpr u32 neutral = 0;
  template <class T>
  __device__ T operator()(T a, T b) const {
    return a + b;
  }
};

struct Lesser {
  static constexpr u32 neutral = none;
  __device__ u32 operator()(u32 a, u32 b) const { return lesser(a, b); }
};

// For a whole warp CUB uses shuffles alone, and its storage is empty.

/// Gives every lane of the warp their values combined.
template <class Combine, class T>
__device__ T overWarp(T value) {
  typename cub::WarpReduce<T>::TempStorage storage;
  static_assert(sizeof storage == 1);
  return __shfl_sync(allLanes, cub::WarpReduce<T>(storage).Reduce(value, Combine()), 0);
}

/// The sum over the warp's lanes up to this one, and with it.
template <class T>
__device__ T warpSumThrough(T value) {
  typename cub::WarpScan<T>::TempStorage storage;
  static_assert(sizeof storage == 1);
  T through = 0;
  cub::WarpScan<T>(storage).InclusiveSum(value, through);
  return through;
}

/// `Team` derives from it, and has rank(), size(), sync(), sum(), min() and scan().
template <class Team>
class Lanes {
 public:
  __device__ const Workspace& space() const { return space_; }

  static __device__ bool leads() { return Team::rank() == 0; }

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

  static __device__ bool mayHold(const State* /*states*/, u32 /*count*/, State /*state*/) { return true; }
  static __device__ void beforeEditing(u32 /*node*/) {}

  /// In each round a lane makes one draw, which counts unless an earlier lane's has the same key. The buckets that it
  /// uses are left empty.
  template <class Source>
  __device__ u64 takeFirst(u64 seed, const Source& source, Span ordinals, u64 drawn) {
    const Buckets buckets(space_, bitWidth(afresh(Team::size()) - 1));
    buckets.clear(self());
    self().sync();
    Draw* draws = space_.at<Draw>(space_.shape().reads);
    const u32 rank = Team::rank();
    for (u32 taken = ordinals.begin; taken < ordinals.end;) {
      const u32 drawing = lesser(Team::size(), 2 * (ordinals.end - taken) + warpLanes);
      const Block bits = philox(source.counter((drawn + rank) / 2), seed);
      const auto item = source.item((drawn + rank) % 2 == 0 ? bits.front() : bits.back());
      const u64 key = Source::key(item);
      const u32 shortKey = static_cast<u32>(key) + static_cast<u32>(key >> 32) * 0x85EBCA6BU;
      const bool available = rank < drawing && source.available(item);
      if (available) draws[rank] = {key, buckets.push(shortKey, rank)};
      self().sync();

      bool takes = available;
      for (u32 other = available ? buckets.headFor(shortKey) : u32{none}; other != none; other = draws[other].next) {
        takes = takes && !(other < rank && draws[other].key == key);
      }
      const Scan order = self().scan(takes ? 1 : 0);
      if (available && draws[rank].next == none) buckets.headFor(shortKey) = none;
      if (takes && taken + order.before < ordinals.end) source.take(self(), item, taken + order.before);
      self().sync();
      taken += order.total;
      drawn += taken < ordinals.end ? drawing : 0;  // the last round may have left some
    }
    return drawn;
  }

  template <class Accept>
  __device__ u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    const u32 rank = Team::rank();
    for (u32 left = to - from; left > 0; left -= lesser(left, Team::size())) {
      const u32 node = rank < left ? probes.firstIn(to - left + rank, accept) : none;
      const u32 lane = self().min(node != none ? rank : none);
      if (lane != none) return self().min(rank == lane ? node : none);
    }
    return none;
  }

 private:
  friend Team;
  __device__ explicit Lanes(const Workspace& space) : space_(space) {}
  __device__ Team& self() { return static_cast<Team&>(*this); }

  Workspace space_;
};

}  // namespace coevo::gpu
