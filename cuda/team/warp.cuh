// What the lanes of one warp do together.
#pragma once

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

struct Greater {
  static constexpr u32 neutral = 0;
  template <class T>
  __device__ T operator()(T a, T b) const {
    return greater(a, b);
  }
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

}  // namespace coevo::gpu
