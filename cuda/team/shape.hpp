// How large a realization's team is, and where its working memory lies.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::gpu {

using namespace engine;

inline constexpr u32 warpLanes = 32;

/// A realization goes from one to another as its tasks need. Each of the first three gives it a team of its own shape.
enum class Kernel : u8 {
  Upkeep,  ///< builds, reshapes, reviews and counts it
  Leap,    ///< which counts too
  Pools,
  // These give it one lane.
  Timeline,
  InTurn,
};
inline constexpr u32 teamKernels = 3;

/// In a block, and resident on a multiprocessor. That leaves 128 registers for each.
inline constexpr u32 maxLanes = 512;
/// The attempts of `pools` need 168.
COEVO_FN constexpr u32 mostLanesOf(Kernel kernel) { return kernel == Kernel::Pools ? 384 : maxLanes; }
inline constexpr u32 mostLanesOfAWindow = 1U << 13;  ///< of `pools`
inline constexpr u32 maxLeapWindow = 1U << 18;

/// Where one of a team's arrays begins: in its block's shared memory, or in the team's own part of global memory.
struct Place {
  u32 offset;
  bool isShared;
};

/// The tables of `leap`, which are all in one kind of memory.
struct LeapShape {
  u32 window;     ///< the most candidates in one; a multiple of four, and at most eight for each lane
  u32 tableBits;  ///< 2^tableBits is the window or more. The tables' sizes are multiples of that.
  bool isShared;
  u32 clearedBytes;  ///< from `cells` on, which a window must find empty
  u32 control, runs, bandEnds, remainders, ruleTable, rows, cells, marks, newLinks, revised, targets, makersOfLinks;

  COEVO_FN u32 listRoom() const { return 1U << (tableBits - 2); }
};

/// The tables of `pools`. But for the claims, each has an item for each lane.
struct PoolShape {
  u32 claimBits;  ///< the claims have 2^claimBits cells
  Place claims, ticks, foundStays, sortedStays, lineup;
};

/// It changes no result.
struct TeamShape {
  u32 blocks;
  u32 lanes;   ///< in each block
  u32 window;  ///< the most candidates in one

  u32 states;
  u32 stateWidthBits;       ///< a packed state has 2^stateWidthBits bits; 0 if they are not packed
  u32 packedStates, tally;  ///< in shared memory
  Place control, ofBlocks, walkedRuns;
  Place buckets, draws;  ///< for BlockTeam::takeFirst()

  LeapShape leap;
  PoolShape pools;

  u32 sharedBytes;
  u64 globalBytes;
};

}  // namespace coevo::gpu
