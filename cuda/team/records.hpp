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
  u32 leapWindow, poolWindow;      ///< the size of the next
  u32 poolPasses;                  ///< in this launch; it marks the candidates that a pass has queued
  u32 poolSteps;                   ///< that the turn has left
  u32 barrierLine;                 ///< see Arrivals
  bool statesArePacked;            ///< and up to date
  bool isWitnessed, needsLinkSet;  ///< the realization in hand

  // Likewise, of the window of `pools`.
  u32 candidates, keptUpToDate, passes;
  u32 publishedEdits, publishedRevisions;

  // Of the candidates of `pools` that were dealt to this block.
  u32 queued, furtherReadGroups;
  u32 poolEvents;  ///< in this turn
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

/// There is one for each pool, and three more. Rules that can leap have no pools of weights.
inline constexpr u32 maxCounters = maxPools - maxLengthPools + 3;
inline constexpr u32 counterFanoutBits = 4;
inline constexpr u32 counterFanout = 1U << counterFanoutBits;

/// What a window has used so far. All only grow, and are 0 between windows.
struct WindowUse {
  u32 edits, words, revisions, postponed;
  u32 readGroups;  ///< further ones, if all blocks had as many as the busiest
  u32 unfit;       ///< how far the first candidate that needs the team is from `maxWindow`
  u32 unsettled;   ///< likewise the first that is still stale after the last pass
};

/// What the team does next.
struct Order {
  enum Kind : u8 { Leave, Build, RebuildSet, Perform };

  Kind kind;
  Task task;
  u32 sample;  ///< the next to be taken
};

struct alignas(16) TeamControl {
  Order order;
  u32 turns, firstSample;  ///< of the realization in hand, in this launch
  WindowUse used;
  std::array<u32, maxCounters> totals;                      ///< claimed of each counter
  std::array<std::array<u32, 2>, maxCounters> lastChanges;  ///< in even and odd passes; see Counters::noteChange()
};

/// An edit's entry in the hash table, with what most readers want of it.
struct alignas(16) Filing {
  enum Flag : u8 { IsLive = 1, HasClaims = 2, HasVersion = 4 };  ///< a live edit is published, and not withdrawn
  static constexpr u8 never = 0xFF;

  u32 key, candidate;
  u32 next;     ///< in the bucket's chain
  State state;  ///< that it leaves a node in
  u8 rule;
  u8 changedIn;  ///< the pass in which it was published or withdrawn
  u8 flags;

  COEVO_FN bool has(Flag flag) const { return (flags & flag) != 0; }
};

/// So many of a counter's next places, such as new entries of a pool.
struct Claim {
  static constexpr u32 mostAmount = (1U << 24) - 1;

  u32 bits = 0;

  static COEVO_FN Claim of(u32 counter, u32 amount = 1) {
    COEVO_EXPECT(amount <= mostAmount && (amount == 0 || counter < maxCounters));
    return {amount == 0 ? 0 : amount << 8 | counter};
  }
  COEVO_FN u32 counter() const { return bits % 256; }
  COEVO_FN u32 amount() const { return bits >> 8; }
};

/// An edit's claims, each on another counter.
struct alignas(16) Claims {
  /// Of the claims from this one on, a later candidate may ask what fills the places. Of the others, only how many.
  static constexpr u32 firstFilled = 2;

  std::array<Claim, 4> list{};

  COEVO_FN bool any() const { return (list[0].bits | list[1].bits | list[2].bits | list[3].bits) != 0; }
  COEVO_FN u32 amountOf(u32 counter) const {
    u32 amount = 0;
    for (const Claim claim : list) amount += claim.counter() == counter ? claim.amount() : 0;
    return amount;
  }
};

/// An edit of `pools` is a whole new version of one node. Its record, and its list if that changes, are copies in the
/// log's words.
struct alignas(16) Version {
  /// What the event as a whole does is said in one of its edits.
  enum Flag : u8 { Fires = 1, EditsLinks = 2, Dies = 4, CutsLink = 8, AddsLink = 16, Searches = 32, IsBorn = 64 };

  u32 recordAt = 0;
  u32 listAt = none;  ///< `none` while the list is the one that the arena holds
  /// The first cell of the first row that it enters in a pool, or else the other end of the link that it retires.
  u32 detail = 0;
  Listing listing = 0;
  u8 flags = 0;
};

/// A candidate's edits, which lie together in the log.
struct Draft {
  static constexpr u32 mostEdits = 255;

  u32 bits;

  static COEVO_FN Draft of(u32 first, u32 count) {
    COEVO_EXPECT(first < 1U << 24 && count <= mostEdits);
    return {first << 8 | count};
  }
  COEVO_FN u32 first() const { return bits >> 8; }
  COEVO_FN u32 count() const { return bits % 256; }
};

/// Up to three keys that a candidate has read. A window's first groups are its candidates' own, in their order.
struct alignas(16) ReadGroup {
  union {
    Draft draft;    ///< in those
    u32 candidate;  ///< in any further ones
  };
  std::array<u32, 3> keys;
};

/// A candidate's new edits, which are to replace those of its draft.
struct alignas(8) Revision {
  u32 candidate;
  Draft draft;
};

struct alignas(16) FourWords {
  std::array<u32, 4> words;
};

/// A lane's draw in Lanes::takeFirst(). It lies where the read groups do.
struct alignas(16) Draw {
  u64 key;
  u32 next;
};
static_assert(sizeof(Draw) == sizeof(ReadGroup));

}  // namespace coevo::gpu
