// The scalars of one realization: where it is, and what it does next.
#pragma once

#include "coevo/engine/pools/table.hpp"

namespace coevo::engine {

enum class Method : u8 { Auto, Leap, Direct, Pools };

/// What the planner is told of the job.
struct Brief {
  Method method;
  double endTime;  ///< which tells whether a change of method can pay for itself
  /// `endTime` is then only a guess, and a realization may go on for as long again as it has.
  bool isOpenEnded = false;
  bool countsOnlyNodes = false;

  COEVO_FN double timeLeftAt(double time) const { return isOpenEnded ? greater(endTime, time) : endTime - time; }
};

/// A sample time that every realization has reached. Planning for it brings one to where a snapshot can be taken.
inline constexpr double rightNow = 0;

/// The steps that the planner asks a back end for.
enum class Task : u8 {
  Start,
  Leap,
  Pools,       ///< leaps over pools
  InTurn,      ///< candidates one at a time, from the trees of `direct` or from small pools
  Timeline,    ///< what is due at this moment, and new bounds on the rates
  Search,      ///< for any place at which a rule could fire
  CountNodes,  ///< by state, for the Population
  Census,
  Review,  ///< of the method and its plan
  Compact,
  ListLinks,  ///< the neighbour lists to the link array
  BuildRows,  ///< the link array to neighbour lists
  FillPools,
  CountNeighbours,  ///< by state, at each node. It builds the trees too.
  Sample,           ///< the sample time is reached
  Outgrown,         ///< the slots are too few: start again with more
};

/// What the work area holds.
enum class WorkArea : u8 {
  Nothing,
  LinkSet,
  LinkSetDue,  ///< a link set that is full, in the course of a leap
  Rows,        ///< the neighbour lists, and no pools yet
  Pools,       ///< the lists, and the pools of their plan, which has none under `direct`
};

/// One leap. Candidates are numbered on from the realization's earlier draws.
struct LeapPlan {
  u64 first, next, end;
  double endTime;
  u32 nodeEnd;      ///< node slots below it get candidates, those reserved for births included
  u32 linkEnd;      ///< likewise the link slots from `Status::inertLinks` up to it
  u32 creations;    ///< of links, for which slots are still reserved
  u32 gapsDropped;  ///< 0 unless it was stopped: the waits between the last candidate taken and `endTime`
  u64 eventsBefore;

  // If its candidates have times. Their waits are whole ticks, whose sum is the same in any order.
  double beginTime, tick;
  u64 ticks;  ///< until the last candidate that was taken

  static constexpr double ticksOfAMeanWait = 0x1p32;
  /// To the nearest. `wait` is in units of the mean.
  static COEVO_FN u64 ticksOf(double wait) { return (static_cast<i64>(wait * (2 * ticksOfAMeanWait)) + 1) >> 1; }
  COEVO_FN double timeAfter(u64 some) const { return beginTime + static_cast<double>(static_cast<i64>(some)) * tick; }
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

/// The events that changed the network, and how many of them two of the methods fired.
struct EventCounts {
  u64 events = 0, directEvents = 0, poolEvents = 0;
  u64 rounds = 0, roundCandidates = 0;  ///< a GPU's windows, and the candidates committed in them; no part of a result

  COEVO_FN EventCounts& eventCounts() { return *this; }
  COEVO_FN EventCounts operator+(const EventCounts& other) const {
    return {events + other.events, directEvents + other.directEvents, poolEvents + other.poolEvents,
            rounds + other.rounds, roundCandidates + other.roundCandidates};
  }
};

struct Status : EventCounts {
  double time;
  double dueAt;                ///< when the timeline must next be looked at
  double searchedAt;           ///< when Task::Search was last done
  u64 draws;                   ///< candidates and events numbered so far
  u64 censusMark, countsMark;  ///< `events` + 1 when those were last taken, or 0
  u64 searches;                ///< for a rewiring's target under `leap`, which number their probes

  u32 nodeSlots, liveNodes;
  u32 linkSlots;    ///< void links included
  u32 inertLinks;   ///< at the front of the link array
  u32 liveLinks;    ///< kept with the neighbour lists, unless they go stale
  u32 targetNodes;  ///< in states that links are rewired to; kept by `leap` only

  /// No node has more links, and no link's ends have more neighbours in common. Each is `none` until it is measured.
  u32 mostDegree, mostCommon;

  u32 shortlistSize, setCells, setEntries, arenaUsed;

  Task task;
  Method method;  ///< `Auto` until one is chosen
  WorkArea workArea;
  bool linksCurrent;  ///< `direct` and `pools` work on lists, and let the link array go stale
  bool countsDue;     ///< at this sample; otherwise nothing has happened since the last
  bool outgrown;
  bool frozen;  ///< no candidate can fire until the timeline acts
  bool compactionDue;
  bool usesShortlist;
  bool hasSentinel;
  // What follows from the rest of the slab, and is worked out again when it is needed.
  bool hasNodeCounts;       ///< in the Population
  bool hasNeighbourCounts;  ///< and the trees, if the plan has them
  bool hasRates;            ///< and their bounds
  bool hasStayQueue;
  bool hasFault;  ///< a general rule's rate was found to be no rate
  u32 sentinel;   ///< a node slot that stays vacant, at which `leap` ends the links that it cuts
  u32 countOverflowed;

  i64 budget;           ///< candidates or events until the next review
  u32 reviews;          ///< since the method last changed
  u32 reviewedTargets;  ///< `targetNodes` at the last review
  u64 reviewMark;       ///< `events` + 1 then, or 0
  u64 idleCandidates;   ///< since the last event or search, where they are counted

  u32 tidyNodes, tidyLinks;  ///< slots in use after the last compaction
  double waste;              ///< candidates spent since then on further slots

  PoolPlan poolPlan;  ///< as last chosen; the pool table has the one that is built
  LeapPlan leap;
  Bookmark bookmark;

  /// Until the timeline has first been looked at, or else until the first candidate.
  COEVO_FN bool isAtStart() const { return draws == 0; }
  COEVO_FN bool timelineIsDue() const { return time >= dueAt && dueAt < unbounded; }
  /// How far candidates may be taken on the way to a sample.
  COEVO_FN double stopBefore(double sample) const { return lesser(sample, dueAt); }
  /// Before the planner is asked: stays that end at this very moment come before a sample.
  COEVO_FN void noteNextStayEnd(double end) {
    if (end <= time && time < unbounded) dueAt = 0;
  }
  COEVO_FN bool censusIsCurrent() const { return censusMark == events + 1; }

  /// For when the rules or the network are replaced. The link array must be current. The next review starts afresh.
  COEVO_FN void forgetPlans() {
    workArea = WorkArea::Nothing;
    poolPlan = {};
    frozen = hasNodeCounts = hasNeighbourCounts = hasRates = hasStayQueue = false;
    mostDegree = mostCommon = none;
    dueAt = 0;
    censusMark = reviewMark = idleCandidates = 0;
    inertLinks = 0;
    budget = 0;
    reviews = 0;
    waste = 0;
  }
};

/// Nodes by state and links by type. Which end of a link is first, and the numbers of vacant slots and void links,
/// depend on how it was taken, so nothing may use them.
struct Census {
  std::array<u32, stateCodes> nodes;
  std::array<u32, linkTypes> links;

  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 state) { return nodes[state]; });
  }

  /// The chain count of `ab`: ordered links.
  COEVO_FN u64 pairs(u32 a, u32 b) const { return u64{links[linkType(a, b)]} + links[linkType(b, a)]; }

  COEVO_FN u64 pairs(u32 a, StateSet others) const {
    return others.sum([&](u32 other) { return pairs(a, other); });
  }

  /// The sum of the degrees of a state's nodes.
  COEVO_FN u64 linkEnds(u32 state, u32 stateCount) const { return pairs(state, StateSet::first(stateCount)); }

  COEVO_FN u32 liveLinks(u32 stateCount) const {
    return static_cast<u32>(StateSet::first(stateCount).sum([&](u32 one) { return linkEnds(one, stateCount); }) / 2);
  }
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
  // They cost the methods with lists less, and a compaction costs those more.
  const u32 tolerated = (status.method == Method::Leap ? status.liveNodes / 4 : status.liveNodes / 2) + 16;
  return status.nodeSlots - status.liveNodes > tolerated;
}

}  // namespace coevo::engine
