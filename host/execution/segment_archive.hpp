// Segments in cereal's portable archives, for checkpoints and for messages between ranks. Fields are listed one by one,
// so that a change to the structures cannot change the stored format unseen.
#pragma once

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>

#include "coevo/engine/segment.hpp"

namespace coevo::engine {

template <class Archive>
void serialize(Archive& archive, Capacity& capacity) {
  archive(capacity.nodes, capacity.links);
}

/// Leaves out what a snapshot builds again.
template <class Archive>
void serialize(Archive& archive, Status& s) {
  static_assert(sizeof(Status) == 360, "a new field may need a new checkpoint format");
  archive(s.time, s.draws, s.events, s.directEvents, s.searches, s.nodeSlots, s.liveNodes, s.linkSlots, s.inertLinks,
          s.liveLinks, s.targetNodes, s.method, s.frozen, s.compactionDue, s.usesShortlist, s.hasSentinel, s.sentinel,
          s.budget, s.reviews, s.reviewedTargets, s.tidyNodes, s.tidyLinks, s.waste);
  if constexpr (Archive::is_loading::value) {
    s.task = Task::Sample;
    s.linksCurrent = true;
    s.mostDegree = s.mostCommon = none;
  }
}

template <class Archive>
void serialize(Archive& archive, Snapshot& snapshot) {
  archive(snapshot.nextSample, snapshot.status, snapshot.states, snapshot.origins);
  if constexpr (requires { archive.expect(0); }) archive.expect(snapshot.status.linkSlots);
  if constexpr (Archive::is_loading::value) snapshot.links.resize(snapshot.status.linkSlots);
  archive(cereal::binary_data(reinterpret_cast<u32*>(snapshot.links.data()), snapshot.links.size() * sizeof(Link)));
}

/// Without the rules and `onSample`, which the reader sets.
template <class Archive>
void serialize(Archive& archive, Segment& segment) {
  archive(segment.capacity, segment.realization, segment.endSample, segment.snapshot, segment.leavesSnapshot,
          segment.tracksOrigins, segment.finished, segment.events, segment.directEvents, segment.failure);
}

// Formats 2 to 4 stored the pools of their own releases, after all that format 1 holds. The network is whole without
// them, so they are read and passed over, and none are written there.

struct EarlierPoolPlan {
  u64 drivenByPartner;
  std::array<u32, 3> statesAndWidth;
  bool expectsSmallPools;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(drivenByPartner, statesAndWidth, expectsSmallPools);
  }
};

struct EarlierPools {
  template <class Archive>
  void serialize(Archive& archive) {
    constexpr u32 pools = 24;
    constexpr u32 bytesOfAPool = 51;
    EarlierPoolPlan plan{};
    std::array<u32, 3> sizes{};
    std::array<u8, 2 * stateCodes + maxRules + pools * bytesOfAPool> tables{};
    std::vector<u32> records;
    std::vector<u32> arena;
    archive(plan, sizes, tables, records, arena);
  }
};

template <class Archive>
void transferPools(Archive& archive, Snapshot& snapshot) {
  EarlierPoolPlan plan{};
  std::optional<EarlierPools> pools;
  archive(snapshot.status.poolEvents, plan, pools);
}

template <class Archive>
void transferPools(Archive& archive, Segment& segment) {
  archive(segment.poolEvents);
  if (segment.snapshot) transferPools(archive, *segment.snapshot);
}

// What a Watch adds comes after all that checkpoint format 2 holds.

template <class Archive>
void serialize(Archive& archive, EventTime& time) {
  archive(time.begin, time.end, time.first, time.candidates, time.gapsDropped, time.place);
}

template <class Archive>
void serialize(Archive& archive, Tally& tally) {
  static_assert(sizeof(Tally) == 760, "a new field may need a new checkpoint format");
  std::array<u32, maxStates> nodes{};  // of which it only matters whether they are 0
  for (u32 state = 0; state < maxStates; ++state) nodes[state] = tally.present.has(state) ? 1 : 0;
  archive(tally.rulesThatMatter, tally.lastThatMattered, nodes, tally.peaks, tally.peakAt);
  tally.present = statesPresent(nodes, maxStates);
}

template <class Archive>
void serialize(Archive& archive, FinalState& end) {
  archive(end.peaks, end.peakTimes, end.lastThatMattered, end.topology.components, end.topology.largestComponent,
          end.topology.triangles, end.states);
}

template <class Archive>
void transferRecords(Archive& archive, Segment& segment) {
  archive(segment.finalState);
  if (!segment.snapshot) return;
  Records& records = segment.snapshot->records;
  archive(records.counters, records.tally, records.storedStates);
}

// Traits come after all that checkpoint format 3 holds.

template <class Archive>
void serialize(Archive& archive, SavedTraits& traits) {
  static_assert(sizeof(Timeline) == 576, "a new field may need a new checkpoint format");
  bool hasTimeline = traits.timeline.has_value();
  archive(hasTimeline, traits.nodeValues, traits.linkKinds, traits.weights);
  if (!hasTimeline) return;
  Timeline& t = traits.timeline ? *traits.timeline : traits.timeline.emplace();
  archive(t.variables, t.scheduledDone, t.armed, t.fired, t.firedAt, t.drawsForStays, t.nodesEndowed, t.movesMade,
          t.attributeClass);
}

template <class Archive>
void transferTraits(Archive& archive, Segment& segment) {
  if (segment.finalState) archive(segment.finalState->triggerTimes);
  if (segment.snapshot) archive(segment.snapshot->traits);
}

// What repeats a realization's course comes after all that checkpoint format 4 holds: its plan, the order of its lists
// and pools, and its outlook. Without those it goes on from the same network just as exactly, but on another course.

template <class Archive>
void transfer(Archive& archive, PoolPlan& plan) {
  archive(plan.drivenByPartner, plan.byNeighbour, plan.listed.bits, plan.owners.bits, plan.widthBits,
          plan.expectsSmallPools, plan.hasTrees);
}

template <class Archive>
void serialize(Archive& archive, Pool& pool) {
  archive(pool.start, pool.size, pool.room, pool.capacity, pool.siftedSize, pool.searches, pool.siftedAt,
          pool.siftingDue, pool.stale, pool.state, pool.ofLinks, pool.ofLengths, pool.bit);
}

/// The rest of the table follows from the plan and the rules.
template <class Archive>
void serialize(Archive& archive, PoolImage& image) {
  static_assert(sizeof(Pool) == 56, "a new field may need a new checkpoint format");
  PoolTable& table = image.table;
  transfer(archive, table.plan);
  archive(table.arenaLimit, table.isInTurn, table.pools, image.records, image.arena);
}

/// Format 5 had other sums of weights, so the caller must drop its pools.
template <class Archive>
void transferCourse(Archive& archive, Snapshot& snapshot, bool isFormat5) {
  Status& s = snapshot.status;
  SavedTraits& traits = snapshot.traits;
  transfer(archive, s.poolPlan);
  archive(s.dueAt, s.mostDegree, s.mostCommon, s.reviewMark, s.idleCandidates, snapshot.pools);
  archive(traits.cellKinds, traits.cellWeights);
  std::vector<double> earlierSums;
  isFormat5 ? archive(earlierSums) : archive(traits.lengthsUpTo);
  if (!isFormat5) archive(s.poolPlan.seeksRareKinds);
  if (!isFormat5 && snapshot.pools) archive(snapshot.pools->table.plan.seeksRareKinds);
  if (traits.timeline) {
    Outlook& outlook = traits.timeline->outlook;
    archive(outlook.from, outlook.until, outlook.fewest, outlook.most);
  }
  if (Archive::is_loading::value && snapshot.pools) {
    s.workArea = WorkArea::Pools;
    s.arenaUsed = static_cast<u32>(snapshot.pools->arena.size());
  }
}

template <class Archive>
void transferCourse(Archive& archive, Segment& segment, bool isFormat5 = false) {
  if (segment.snapshot) transferCourse(archive, *segment.snapshot, isFormat5);
}

/// For a segment of a format before 5.
inline void migrateLinks(Segment& segment) {
  if (!segment.snapshot) return;
  Snapshot& snapshot = *segment.snapshot;
  snapshot.status.inertLinks = 0;
  // A link kept its slot when it moved, so the weights served all stored states.
  const std::vector<double>& weights = snapshot.traits.weights;
  for (std::vector<u64>& words : snapshot.records.storedStates) {
    StoredSizes sizes{};
    if (words.size() >= StoredSizes::countsAt) std::memcpy(&sizes, words.data(), sizeof sizes);
    for (u32 slot = 0; slot < sizes.linkSlots && slot < weights.size(); ++slot) words.push_back(bitsOf(weights[slot]));
  }
}

/// A segment with all that any format holds of it.
template <class Archive>
void transferWhole(Archive& archive, Segment& segment) {
  archive(segment);
  transferPools(archive, segment);
  transferRecords(archive, segment);
  transferTraits(archive, segment);
  transferCourse(archive, segment);
}

}  // namespace coevo::engine
