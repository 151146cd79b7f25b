// The data of `pools`: what a realization keeps so that candidates go only where a rule can fire.
//
//   record of a node      its neighbour list in the arena            the pool of the links of its state
//   start, size, room ->  | 17  4  90  33 | 8  51  -  - |  <-------  (node, first cell of row 0), (node, row 1), ...
//   entries held            row 0           row 1
#pragma once

#include "coevo/core/sources.hpp"

namespace coevo::engine {

/// Where a node's neighbours are in the arena. The cells from `size` to `room` hold `none`. A word for each pool
/// of links or of lengths follows it: the number of entries that the node holds there.
struct NodeRecord {
  u32 start, size, room;
};

/// A list begins at such a vector of cells, and has room for whole ones.
struct alignas(16) FourCells {
  std::array<u32, 4> cells;
};

/// A node, with one row of its neighbours if the pool is of links. In a pool of lengths, a node has as many equal
/// entries as it takes to cover the lengths of its links.
struct alignas(8) PoolEntry {
  u32 node, firstCell;
};

/// The arena begins with a row that stays empty. Entries that stand for no links point at it.
inline constexpr u32 emptyRow = 0;
inline constexpr u32 emptyRowCells = 1U << PoolPlan::mostWidthBits;

/// What a place that is reserved and not yet taken holds.
COEVO_FN PoolEntry blankEntry() { return {none, emptyRow}; }

/// Holds, once each, at least the nodes of a state or the rows of those nodes. During a leap it only grows, into its
/// reserved room. Entries that have gone stale stay until it is sifted, between two leaps.
struct Pool {
  u32 start;     ///< in the arena, counted in entries
  u32 size;      ///< above `room` only between the event that overfilled it and the next sifting
  u32 room;      ///< the places that get candidates
  u32 capacity;  ///< the places that it has in the arena

  u32 siftedSize;
  u32 searches;  ///< for targets in it since it was sifted, which tells what its stale entries cost
  double siftedAt, siftingDue;
  double ratePerPlace;  ///< of candidates
  u32 stale;            ///< about so many entries are, while candidates come one at a time

  State state;
  bool ofLinks, ofLengths;
  u8 bit;  ///< of a pool of nodes: set in the listing of each node that has an entry here

  COEVO_FN bool ofNodes() const { return !ofLinks && !ofLengths; }
};

/// A node's listing is one byte, so that the listings stay in the cache.
inline constexpr u32 maxNodePools = 8;
inline constexpr u32 maxPools = maxStates + maxLengthPools + maxNodePools;
inline constexpr u8 noPool = 0xFF;

/// Where a pool was before it moved, counted in entries.
struct FormerPlace {
  u32 start, capacity;
};

struct PoolTable {
  PoolPlan plan;
  u32 count, linkPools;
  u32 recordWords;
  u32 arenaLimit;        ///< past it, so much of the arena is abandoned that all is built anew
  u32 linkEdits;         ///< in this leap; any leaves the link array out of date
  FormerPlace ofSifted;  ///< its capacity is 0 unless the pool that is being sifted has moved
  bool leapMustEnd;
  bool addsUpLengths;  ///< along each list, since it has a pool of lengths
  bool isInTurn;       ///< candidates then come one at a time, and fall on no reserved place
  std::array<u8, stateCodes> ofNodesIn, ofLinksOf, ofLengthsOf;  ///< by state
  std::array<Pool, maxPools> pools;                              ///< those of links, of lengths, and of nodes
  std::array<u8, maxBands> ofSource;                             ///< `noPool` if its candidates go to all node slots
  std::array<Source, maxBands> sources;
};

/// A record is a whole number of 16-byte units.
COEVO_FN u32 recordWordsFor(u32 linkPools) {
  return (static_cast<u32>(sizeof(NodeRecord)) / 4 + linkPools + 3) / 4 * 4;
}

}  // namespace coevo::engine
