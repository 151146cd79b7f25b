// The data of `pools`: what a realization keeps so that candidates go only where a rule can fire.
//
//   record of a node      its neighbour list in the arena            the pool of the links of its state
//   start, size, room ->  | 17  4  90  33 | 8  51  -  - |  <-------  (node, first cell of row 0), (node, row 1), ...
//   entries held            row 0           row 1
#pragma once

#include "coevo/core/rules.hpp"

namespace coevo::engine {

/// What the planner chooses. It affects speed and random streams, and never the process.
struct PoolPlan {
  u64 drivenByPartner = 0;  ///< a bit for each link rule; the others are driven from their actor
  StateSet listed;          ///< the states with a pool of nodes; other nodes are found among all slots
  /// A node in one of these states never leaves them, and is the only end that keeps its links to nodes outside
  /// them. So rewiring such a link writes one cell. If there are none, every link is kept by both of its ends.
  StateSet owners;
  u32 widthBits = 0;  ///< a row has 2^widthBits cells

  /// All such plans of a model lay the lists out alike, so that one realization can leave them to the next.
  bool isForQuietRun = false;

  static constexpr u32 mostWidthBits = 4;
  static constexpr u32 quietWidthBits = 2;

  COEVO_FN u32 width() const { return 1U << widthBits; }
  COEVO_FN bool partnerDrives(u32 rule) const { return (drivenByPartner >> rule) % 2 == 1; }
  /// The state of the end from whose rows a link rule gets its candidates.
  COEVO_FN State driverOf(const Rules& rules, u32 rule) const {
    return partnerDrives(rule) ? rules.list[rule].partner : rules.list[rule].actor;
  }
  /// Whether a node that goes between these states must first clear out its list, which becomes the only record of
  /// its links.
  COEVO_FN bool makesOwner(State from, State to) const { return !owners.has(from) && owners.has(to); }
  COEVO_FN bool operator==(const PoolPlan& other) const {
    return drivenByPartner == other.drivenByPartner && listed.bits == other.listed.bits &&
           owners.bits == other.owners.bits && widthBits == other.widthBits && isForQuietRun == other.isForQuietRun;
  }
};

/// Where a node's neighbours are in the arena. The cells from `size` to `room` hold `none`. A word for each pool
/// of links follows it: the number of entries that the node holds there.
struct NodeRecord {
  u32 start, size, room;
};

/// A node, with one row of its neighbours if the pool is of links.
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
  u32 searches;  ///< for targets in it, since it was sifted
  double siftedAt, siftingDue;
  double ratePerPlace;  ///< of candidates

  State state;
  bool ofLinks;
  u8 bit;  ///< of a pool of nodes: set in the listing of each node that has an entry here
};

/// A node's listing is one byte, so that the listings stay in the cache.
inline constexpr u32 maxNodePools = 8;
inline constexpr u32 maxPools = maxStates + maxNodePools;
inline constexpr u8 noPool = 0xFF;

struct PoolTable {
  PoolPlan plan;
  u32 count;
  u32 recordWords;
  u32 arenaLimit;  ///< past it, so much of the arena is abandoned that all is built anew
  u32 linkEdits;   ///< in this leap; any leaves the link array out of date
  bool leapMustEnd;
  std::array<u8, stateCodes> ofNodesIn, ofLinksOf;  ///< by state
  std::array<u8, maxRules> ofRule;                  ///< `noPool` if its candidates go to all node slots
  std::array<Pool, maxPools> pools;                 ///< those of links first
};

/// A record is a whole number of 16-byte units.
COEVO_FN u32 recordWordsFor(u32 linkPools) {
  return (static_cast<u32>(sizeof(NodeRecord)) / 4 + linkPools + 3) / 4 * 4;
}

}  // namespace coevo::engine
