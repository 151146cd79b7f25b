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
  static_assert(sizeof(Status) == 288, "a new field may need a new checkpoint format");
  archive(s.time, s.draws, s.events, s.directEvents, s.searches, s.nodeSlots, s.liveNodes, s.linkSlots, s.inertLinks,
          s.liveLinks, s.targetNodes, s.method, s.frozen, s.compactionDue, s.usesShortlist, s.hasSentinel, s.sentinel,
          s.budget, s.reviews, s.reviewedTargets, s.tidyNodes, s.tidyLinks, s.waste);
  if constexpr (Archive::is_loading::value) {
    s.task = Task::Sample;
    s.linksCurrent = true;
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

template <class Archive>
void serialize(Archive& archive, PoolPlan& plan) {
  archive(plan.drivenByPartner, plan.listed.bits, plan.owners.bits, plan.widthBits, plan.isForQuietRun);
}

template <class Archive>
void serialize(Archive& archive, Pool& pool) {
  archive(pool.start, pool.size, pool.room, pool.capacity, pool.siftedSize, pool.searches, pool.siftedAt,
          pool.siftingDue, pool.ratePerPlace, pool.state, pool.ofLinks, pool.bit);
}

template <class Archive>
void serialize(Archive& archive, PoolImage& image) {
  static_assert(sizeof(PoolTable) == 1488, "a new field may need a new checkpoint format");
  PoolTable& table = image.table;
  archive(table.plan, table.count, table.recordWords, table.arenaLimit, table.ofNodesIn, table.ofLinksOf, table.ofRule,
          table.pools, image.records, image.arena);
}

// What `pools` adds is stored apart, after all that checkpoint format 1 holds. The network is whole without it.

template <class Archive>
void transferPools(Archive& archive, Snapshot& snapshot) {
  Status& status = snapshot.status;
  archive(status.poolEvents, status.poolPlan, snapshot.pools);
  if (Archive::is_loading::value && snapshot.pools) {
    status.index = WorkArea::Pools;
    status.arenaUsed = static_cast<u32>(snapshot.pools->arena.size());
  }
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
  static_assert(sizeof(Tally) == 816, "a new field may need a new checkpoint format");
  archive(tally.rulesThatMatter, tally.lastThatMattered, tally.nodes, tally.peaks, tally.peakAt);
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
  static_assert(sizeof(Timeline) == 432, "a new field may need a new checkpoint format");
  bool hasTimeline = traits.timeline.has_value();
  archive(hasTimeline, traits.nodeValues, traits.linkKinds, traits.weights);
  if (!hasTimeline) return;
  Timeline& t = traits.timeline ? *traits.timeline : traits.timeline.emplace();
  archive(t.variables, t.scheduledDone, t.armed, t.fired, t.firedAt, t.staysBegun, t.nodesEndowed, t.movesMade,
          t.attributeClass);
}

template <class Archive>
void transferTraits(Archive& archive, Segment& segment) {
  if (segment.finalState) archive(segment.finalState->triggerTimes);
  if (segment.snapshot) archive(segment.snapshot->traits);
}

/// A segment with its pools, its records and its traits.
template <class Archive>
void transferWhole(Archive& archive, Segment& segment) {
  archive(segment);
  transferPools(archive, segment);
  transferRecords(archive, segment);
  transferTraits(archive, segment);
}

}  // namespace coevo::engine
