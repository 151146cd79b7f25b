// The scalars of one realization: where it is, and what it does next.
#pragma once

#include "coevo/engine/rules.hpp"

namespace coevo::engine {

enum class Method : u8 { Auto, Leap, Direct };

/// The steps that the planner asks a back end for.
enum class Task : u8 {
  Start,
  Leap,
  Direct,
  Census,
  Compact,
  ListLinks,       ///< neighbour lists to link array
  ListNeighbours,  ///< link array to neighbour lists
  Sample,          ///< the sample time is reached
  Outgrown,        ///< the slots are too few: start again with more
};

/// What the work area holds.
enum class WorkArea : u8 { Nothing, LinkSet, Neighbours, LinkSetDue };

/// One leap. Candidates are numbered on from the realization's earlier draws.
struct LeapPlan {
  u64 first, next, end;
  double endTime;
  u32 nodePool;   ///< node slots below it get candidates, those reserved for births included
  u32 linkEnd;    ///< likewise the link slots from `Status::inertLinks` up to it
  u32 creations;  ///< of links, for which slots are still reserved
};

/// How far a task has got that is done in portions. All 0 between tasks.
struct Bookmark {
  struct Sums {
    u32 nodes, links, inertLinks, words;
    u64 draws;
  };

  u32 pass, item;
  Sums sums;

  COEVO_FN bool midway() const { return pass != 0 || item != 0; }
};

struct Status {
  double time;
  u64 draws;   ///< candidates and events numbered so far
  u64 events;  ///< that changed the network
  u64 directEvents;
  u64 searches;                 ///< for a rewiring's target under `leap`, which number their probes
  u64 rounds, roundCandidates;  ///< of `leap` on a GPU, for tuning

  u32 nodeSlots, liveNodes;
  u32 linkSlots;    ///< void links included
  u32 inertLinks;   ///< at the front of the link array
  u32 liveLinks;    ///< kept by `direct` only
  u32 targetNodes;  ///< in states that links are rewired to; kept by `leap` only

  u32 shortlistSize, setCells, setEntries, arenaUsed;

  Task task;
  Method method;
  WorkArea index;
  bool linksCurrent;  ///< `direct` works on neighbour lists, and lets the link array go stale
  bool censusCurrent;
  bool frozen;  ///< no rule can fire again
  bool compactionDue;
  bool usesShortlist;
  bool hasSentinel;
  u32 sentinel;  ///< a node slot that stays vacant, at which `leap` ends the links that it cuts
  u32 countOverflowed;

  i64 budget;           ///< candidates or events until the next review
  u32 reviews;          ///< since the method last changed
  u32 reviewedTargets;  ///< `targetNodes` at the last review

  u32 tidyNodes, tidyLinks;  ///< slots in use after the last compaction
  double waste;              ///< candidates spent since then on further slots

  LeapPlan leap;
  Bookmark bookmark;
};

/// Nodes by state and links by type, vacant and void ones included.
struct Census {
  std::array<u32, stateCodes> nodes;
  std::array<u32, linkTypes> links;

  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 state) { return nodes[state]; });
  }

  /// The chain count of `ab`: ordered links.
  COEVO_FN u64 pairs(u32 a, u32 b) const { return u64{links[linkType(a, b)]} + links[linkType(b, a)]; }
};

/// A band's run of candidate words in one leap. It ends where the next band's starts.
struct BandWords {
  u32 start;
  u32 reciprocal, shift;  ///< x * reciprocal >> (31 + shift) is x over the words of one slot
  u64 remainderEnd;       ///< among 63-bit numbers
};

/// As rewiring's targets run out, each search of `leap` grows far dearer than the last review expected.
COEVO_FN bool targetsCollapsed(const Status& status) {
  return status.method == Method::Leap && status.targetNodes < status.reviewedTargets / 8;
}

/// Whether vacant slots are so many that drawing live nodes from among them is wasteful.
COEVO_FN bool tooManyVacant(const Status& status) {
  // They cost `direct` less, and a compaction costs it more.
  return status.nodeSlots - status.liveNodes > status.liveNodes / (status.method == Method::Direct ? 2 : 4) + 16;
}

}  // namespace coevo::engine
