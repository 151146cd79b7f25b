// What a team's working memory holds. The host needs only the sizes.
#pragma once

#include "team/shape.hpp"

namespace coevo::gpu {

/// At the start of each block's shared memory.
struct alignas(16) BlockScratch {
  Status status;  ///< if the block is the whole team
  /// Sums over the team use the two halves in turn, so that each needs only one barrier.
  std::array<std::array<u64, maxLanes / warpLanes>, 2> ofWarps;

  // What all lanes would otherwise keep in registers, which are scarce. The block's first lane writes it.
  u32 slab;                        ///< of the realization in hand
  u32 window;                      ///< the size of the next
  u32 poolSteps;                   ///< that the turn has left
  u32 barrierLine;                 ///< see Arrivals
  bool statesArePacked;            ///< and up to date
  bool isWitnessed, needsLinkSet;  ///< the realization in hand
};

/// The words of a team's barrier, each in a cache line of its own. They are used in turn, so that the blocks that come
/// to one barrier do not get in the way of those that are still leaving the last.
struct Arrivals {
  std::array<std::array<u32, 32>, 2> lines;
};

// Counting.

inline constexpr u32 censusWords = 512;

/// What a type of link does for the walks.
struct alignas(8) WalkColumns {
  static constexpr u32 absent = (1U << 31) - 1;

  u32 ofFirst : 31;       ///< the column in which its first end counts the second
  u32 isWalkedLater : 1;  ///< in any pass after the first
  u32 ofSecond;
};

/// A lane's links come in runs of 32, which are a team's size apart. This is one in which some carry walks after the
/// first pass. Often few do.
struct alignas(8) WalkedRun {
  u32 firstSlot;
  u32 links;  ///< a bit for each of those
};

// The windows of `leap`.

struct LeapControl {
  u32 stop, stopAtLinks;            ///< see Stop
  u32 refiled;                      ///< entries that revisions have added to the table of edits
  std::array<u32, 2> firstRevised;  ///< in the latest even and odd pass; see Settling::stampOf()

  // Of the rules.
  u32 bands, linkBands;
  bool givesBirth, cuts, needsLinkSet;
  bool addsLinks;   ///< or nodes
  bool makesLinks;  ///< that, or rewires them
};

/// A band's run of candidate words, as in BandWords.
struct alignas(16) BandRun {
  u32 start, reciprocal, shift;
  u32 firstSlot;
};

/// And its share of the words that are left over.
struct alignas(16) BandRemainder {
  u64 remainderEnd;
  u32 slots;
};

/// A rewiring's search for its target.
struct alignas(8) Search {
  u32 candidate;
  u32 probed;  ///< the number of nodes that it chooses among
};

// The windows of `pools`.

/// A stay that ends within a window, and the place of its entry among the LooseStays.
struct alignas(16) DueStay {
  double time;
  u32 node, place;

  COEVO_FN bool isBefore(const DueStay& other) const {
    return time < other.time ||
           (time == other.time && (u64{node} << 32 | place) < (u64{other.node} << 32 | other.place));
  }
};

// Any team.

/// What the team does next.
struct Order {
  enum Kind : u8 { Leave, Build, RebuildSet, Describe, Perform };

  Kind kind;
  Task task;
  u32 sample;  ///< the next to be taken
};

struct alignas(16) TeamControl {
  Order order;
  u32 turns;       ///< of the realization in hand, in this launch
  u32 foundStays;  ///< by a Lineup; 0 between its searches
};

struct alignas(16) FourWords {
  std::array<u32, 4> words;
};

/// A lane's draw in BlockTeam::takeFirst().
struct alignas(16) Draw {
  u64 key;
  u32 next;
};

}  // namespace coevo::gpu
