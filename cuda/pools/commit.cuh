// Makes the edits of a window of `pools`, which all lanes do at once.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "pools/node_versions.cuh"

namespace coevo::gpu {

class PoolCommit {
 public:
  __device__ PoolCommit(const Realization& realization, const TeamShape& shape)
      : r_(realization), table_(realization.poolTable()), shape_(shape) {}

  __device__ u32 counters() const { return PoolCounters(table_).count; }

  /// How many of a counter's places can be claimed without the leap's having to end.
  __device__ u32 limit(u32 counter) const {
    const Status& status = *r_.status;
    const PoolCounters counters(table_);
    if (counter == counters.births) return status.leap.nodeEnd - status.nodeSlots - 1;  // the last ends the leap
    if (counter == counters.retirements) return r_.layout->linkRoom - status.inertLinks;
    if (counter != counters.arena) return table_.pools[counter].room - table_.pools[counter].size;
    const u32 end = lesser(table_.arenaLimit, r_.layout->workWords);
    return end - lesser(end, status.arenaUsed);
  }

  /// `last` is the last edit of the same node.
  __device__ void make(const BlockTeam& team, const EditLog& log, u32 edit, u32 last) {
    const Filing filing = log.filing(edit);
    const Version version = log.version(edit);
    tally(team, version, r_.rules->list[filing.rule]);
    if (filing.has(Filing::HasClaims)) fillClaims(log, edit, last);
    if (edit != last) return;

    const u32 node = filing.key;
    if (version.listAt != none) writeList(node, log.recordOf(version), log.words() + version.listAt);
    const u32* record = log.words() + version.recordAt;
    u32* place = r_.records() + u64{node} * table_.recordWords;
    for (u32 i = 0; i < table_.recordWords; i += 4) {
      *reinterpret_cast<FourWords*>(place + i) = *reinterpret_cast<const FourWords*>(record + i);
    }
    r_.listings()[node] = version.listing;
    r_.states[node] = filing.state;
    PackedStates(r_, shape_).copy(node, filing.state);
  }

  /// After all edits: this lane's sums.
  __device__ void settle() const {
    if (events_ != 0) BlockTeam::add(Workspace::ofBlock().poolEvents, events_);
    if (nodeGain_ != 0) BlockTeam::add(r_.status->liveNodes, nodeGain_);
    if (linkGain_ != 0) BlockTeam::add(r_.status->liveLinks, linkGain_);
    if (editsLinks_) BlockTeam::add(table_.linkEdits, 1U);
  }

  /// After all edits, by one lane for each counter.
  __device__ void advance(u32 counter, u32 amount) const {
    const PoolCounters counters(table_);
    if (counter < table_.count) table_.pools[counter].size += amount;
    if (counter == counters.arena) r_.status->arenaUsed += amount;
    if (counter == counters.births) r_.status->nodeSlots += amount;
    if (counter == counters.retirements) r_.status->inertLinks += amount;
  }

 private:
  __device__ void tally(const BlockTeam& team, const Version& version, const Rule& rule) {
    const auto has = [&](Version::Flag flag) { return (version.flags & flag) != 0 ? 1U : 0U; };
    events_ += has(Version::Fires);
    nodeGain_ += has(Version::IsBorn) - has(Version::Dies);
    linkGain_ += has(Version::AddsLink) - has(Version::CutsLink);
    if (has(Version::IsBorn) != 0) linkGain_ += rule.links;
    editsLinks_ = editsLinks_ || has(Version::EditsLinks) != 0;
    if (has(Version::Searches) != 0) NodesOfStates(r_, rule.targets).noteSearch(team);
  }

  __device__ void fillClaims(const EditLog& log, u32 edit, u32 last) const {
    const PoolCounters counters(table_);
    const u32 node = log.filing(edit).key;
    const Version version = log.version(edit);
    COEVO_NOT_UNROLLED
    for (const Claim claim : log.claims(edit).list) {
      const u32 counter = claim.counter();
      if (claim.amount() == 0 || counter == counters.births) continue;
      if (counter == counters.arena) {
        // A list that moves twice leaves its first new place empty.
        const NodeRecord list = log.recordOf(version);
        if (list.room != log.recordOf(log.version(last)).room) writeCells(list.start, list.room, nullptr, 0);
        continue;
      }
      const u32 position = log.positionOf(edit, counter);
      if (counter == counters.retirements) {
        r_.links()[r_.status->inertLinks + position] = {node, version.detail};
        continue;
      }
      const Pool& pool = table_.pools[counter];
      PoolEntry* entries = Pools(r_).entries(pool) + pool.size + position;
      for (u32 i = 0; i < claim.amount(); ++i) {
        entries[i] = {node, pool.ofLinks ? version.detail + (i << table_.plan.widthBits) : emptyRow};
      }
    }
  }

  /// Fills at least `count` cells of the arena with a list, and `none` after it.
  __device__ void writeCells(u32 start, u32 count, const u32* list, u32 size) const {
    const auto write = [&](u32 first, FourWords some) {
      *reinterpret_cast<FourWords*>(r_.work() + start + first) = some;
    };
    forEachVector(list, size, write);
    COEVO_NOT_UNROLLED
    for (u32 first = (size + 3) / 4 * 4; first < count; first += 4) write(first, {{none, none, none, none}});
  }

  __device__ void writeList(u32 node, NodeRecord list, const u32* cells) const {
    const bool isBorn = node >= r_.status->nodeSlots;
    const NodeRecord old = isBorn ? NodeRecord{} : NeighbourRows(r_).record(node);
    const bool hasMoved = list.room != old.room;
    if (hasMoved) writeCells(old.start, old.size, nullptr, 0);
    writeCells(list.start, hasMoved ? list.room : greater(list.size, old.size), cells, list.size);
  }

  const Realization& r_;
  PoolTable& table_;
  const TeamShape& shape_;
  // What this lane has committed and not yet settled. Losses wrap round.
  u32 events_ = 0, nodeGain_ = 0, linkGain_ = 0;
  bool editsLinks_ = false;
};

}  // namespace coevo::gpu
