// The nodes that a window's events will change.
#pragma once

#include "team/teams.cuh"

namespace coevo::gpu {

/// A hash table with open addressing. An entry holds the Aspects that will change, the lane that changes them, and the
/// node's lowest 16 bits. So a claim on one node is occasionally mistaken for one on another, which only ends a window
/// early.
class Claims {
 public:
  __device__ explicit Claims(const Workspace& space)
      : cells_(space.at<u32>(space.shape().pools.claims)), bits_(space.shape().pools.claimBits) {}

  __device__ void clear(const BlockTeam& team) const {
    forEach(team, 1U << (bits_ - 2), [&](u32 i) { reinterpret_cast<FourWords*>(cells_)[i] = {}; });
  }

  /// Gives false if the table is too full.
  __device__ bool add(u32 node, u32 aspects) const {
    const u32 entry = tagOf(node) << tagShift | aspects << laneBits | BlockTeam::rank();
    return anyOf(longestSearch, [&](u32 step) { return atomicCAS(&cell(node, step), 0U, entry) == 0; });
  }

  /// Whether a lane before this one changes any of these aspects of the node.
  __device__ bool isClaimedEarlier(u32 node, u32 aspects) const {
    COEVO_NOT_UNROLLED
    for (u32 step = 0; step < longestSearch; ++step) {
      const u32 entry = cell(node, step);
      if (entry == 0) break;
      const bool isOfIt = entry >> tagShift == tagOf(node) && (entry >> laneBits & aspects) != 0;
      if (isOfIt && entry % mostLanesOfAWindow < BlockTeam::rank()) return true;
    }
    return false;
  }

 private:
  static constexpr u32 laneBits = 13, tagShift = laneBits + 3;
  static_assert(mostLanesOfAWindow == 1U << laneBits);
  static constexpr u32 longestSearch = 32;

  static __device__ u32 tagOf(u32 node) { return node % (1U << (32 - tagShift)); }
  __device__ u32& cell(u32 node, u32 step) const {
    return cells_[((Buckets::mixed(node) >> (32 - bits_)) + step) & ((1U << bits_) - 1)];
  }

  u32* cells_;
  u32 bits_;
};

}  // namespace coevo::gpu
