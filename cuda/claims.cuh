#pragma once

#include <lanes.cuh>

#include "runtime.hpp"

namespace coevo::gpu {

/// For each node that lanes mean to change in this round, the lowest such lane. It is an exact table in
/// shared memory, so lanes wait only for true conflicts.
class Claims {
 public:
  static constexpr u32 cellsPerLane = 4;
  static COEVO_FN std::size_t bytesFor(u32 lanes) { return sizeof(Cell) * cellsPerLane * lanes; }

  __device__ explicit Claims(std::byte* memory) : cells_(reinterpret_cast<Cell*>(memory)) {}

  /// Every lane calls it, before a barrier.
  __device__ void clear() const {
    for (u32 cell = threadIdx.x; cell < size(); cell += blockDim.x) release(cell);
  }

  /// Gives what to pass to release(): the cell, or `none` if another lane will release it.
  __device__ u32 stake(u32 node) const {
    for (u32 cell = home(node);; cell = after(cell)) {
      const u32 held = atomicCAS(&cells_[cell].node, none, node);
      if (held != none && held != node) continue;
      atomicMin(&cells_[cell].lane, threadIdx.x);
      return held == none ? cell : none;
    }
  }

  __device__ bool heldByEarlierLane(u32 node) const {
    for (u32 cell = home(node); cells_[cell].node != none; cell = after(cell)) {
      if (cells_[cell].node == node) return cells_[cell].lane < threadIdx.x;
    }
    return false;
  }

  __device__ void release(u32 cell) const {
    if (cell != none) cells_[cell] = {none, none};
  }

 private:
  struct alignas(8) Cell {
    u32 node, lane;
  };

  static __device__ u32 size() { return cellsPerLane * blockDim.x; }
  static __device__ u32 home(u32 node) { return __umulhi(node * 0x9E3779B1U, size()); }
  static __device__ u32 after(u32 cell) { return cell + 1 == size() ? 0 : cell + 1; }

  Cell* cells_;
};

}  // namespace coevo::gpu
