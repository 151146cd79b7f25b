// How large a realization's team is, and where its working memory lies.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::gpu {

using namespace engine;

inline constexpr u32 warpLanes = 32;
/// In a block, and resident on a multiprocessor. That leaves 128 registers for each.
inline constexpr u32 maxLanes = 512;
inline constexpr u32 maxWindow = 1U << 20;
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

/// It changes no result.
struct TeamShape {
  u32 blocks;
  u32 lanes;  ///< in each block

  u32 states;
  u32 stateWidthBits;       ///< a packed state has 2^stateWidthBits bits; 0 if they are not packed
  u32 packedStates, tally;  ///< in shared memory
  Place control, ofBlocks, walkedRuns;

  LeapShape leap;

  // Of `pools`.
  u32 window;                    ///< the most candidates in one; a power of two
  u32 bucketBits, filterBits;    ///< there are 2^bucketBits buckets, and likewise bits in the filter of changes
  u32 edits, words, readGroups;  ///< that a window's logs can hold
  u32 counters, counterWords;
  Place buckets, filter, filings, claims, versions, listWords, reads, queue, queuedIn, revisions, counterTrees;

  u32 sharedBytes;
  u64 globalBytes;
};

}  // namespace coevo::gpu
