// The nodes of `pools` as a candidate of a window finds them, and the new versions that it makes of them.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "pools/attempt.cuh"
#include "team/packed_states.cuh"

namespace coevo::gpu {

/// The pools' counters are numbered like the pools, and these follow.
struct PoolCounters {
  u32 arena, births, retirements, count;

  __device__ explicit PoolCounters(const PoolTable& table)
      : arena(table.count), births(arena + 1), retirements(arena + 2), count(arena + 3) {}
};

/// Calls visit(first cell, four cells) for a list's vectors, perhaps twice for the last. It fetches `AtOnce` at a time.
template <u32 AtOnce = 4, class Visit>
__device__ void forEachVector(const u32* cells, u32 count, const Visit& visit) {
  COEVO_NOT_UNROLLED
  for (u32 base = 0; base < count; base += 4 * AtOnce) {
    const auto firstOf = [&](u32 i) { return lesser(base + 4 * i, (count - 1) / 4 * 4); };
    std::array<FourWords, AtOnce> some;
    std::array<u32, AtOnce> heads;
    COEVO_UNROLLED
    for (u32 i = 0; i < AtOnce; ++i)
      heads[i] = (some[i] = *reinterpret_cast<const FourWords*>(cells + firstOf(i))).words[0];
    fetchTogether(heads);
    COEVO_UNROLLED
    for (u32 i = 0; i < AtOnce; ++i)
      visit(firstOf(i), FourWords{{heads[i], some[i].words[1], some[i].words[2], some[i].words[3]}});
  }
}

/// A node at one candidate's moment.
struct NodeView {
  u32 node;
  u32 edit;  ///< of its latest version, or `none`
  State state;
};

class NodeVersions {
 public:
  __device__ NodeVersions(const Realization& realization, const TeamShape& shape, Attempt& attempt)
      : r_(realization), rows_(realization), states_(realization, shape), attempt_(attempt) {}

  __device__ const NeighbourRows& rows() const { return rows_; }
  __device__ Attempt& attempt() const { return attempt_; }

  __device__ NodeView view(u32 node) const {
    const State atStart = states_[node];
    const EditLog::Latest latest = attempt_.latest(node);
    return {node, latest.edit, latest.edit == none ? atStart : latest.state};
  }

  __device__ Version versionOf(NodeView node) const { return attempt_.log().version(node.edit); }

  __device__ const u32* recordWords(NodeView node) const {
    if (node.edit == none) return reinterpret_cast<const u32*>(&rows_.record(node.node));
    return attempt_.log().words() + versionOf(node).recordAt;
  }

  struct List {
    NodeRecord record;
    const u32* cells;
  };

  __device__ List listOf(NodeView node) const {
    COEVO_EXPECT(node.edit != none || node.node < r_.status->nodeSlots);
    const FourWords first = *reinterpret_cast<const FourWords*>(recordWords(node));
    const NodeRecord record{first.words[0], first.words[1], first.words[2]};
    const u32 listAt = node.edit == none ? u32{none} : versionOf(node).listAt;
    return {record, listAt == none ? rows_.cells() + record.start : attempt_.log().words() + listAt};
  }

  __device__ bool isFull(NodeView node) const { return listOf(node).record.size == listOf(node).record.room; }

  /// What a cell holds, of the arena, to which one of the node's entries points.
  __device__ u32 neighbourIn(NodeView node, u32 cell) const {
    if (node.edit == none) return rows_.cells()[cell];
    const List list = listOf(node);
    return cell - list.record.start < list.record.size ? list.cells[cell - list.record.start] : none;
  }

  /// Where in its list a node names `other`, or `none`.
  __device__ u32 find(NodeView node, u32 other) const {
    const List list = listOf(node);
    u32 found = none;
    forEachVector(list.cells, list.record.size, [&](u32 first, FourWords some) {
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) found = some.words[i] == other ? first + i : found;
    });
    return found;
  }

  __device__ bool owns(NodeView node) const { return r_.poolTable().plan.owners.has(node.state); }

  /// As NeighbourRows::linked().
  __device__ bool areLinked(NodeView node, NodeView other) const {
    bool linked = false;
    COEVO_NOT_UNROLLED
    for (u32 turn = 0; turn < (owns(node) && owns(other) ? 2 : 1); ++turn) {
      const bool asksOther = turn == 0 && owns(other);
      linked = linked || find(asksOther ? other : node, asksOther ? node.node : other.node) != none;
    }
    return linked;
  }

  __device__ PoolEntry entryAt(u32 index, u32 place) const {
    const Pool& pool = r_.poolTable().pools[index];
    if (place < pool.size) return reinterpret_cast<const PoolEntry*>(rows_.cells())[pool.start + place];
    const Pick claimant = attempt_.claimant(index, place - pool.size);
    if (claimant.item == none) return blankEntry();
    const u32 firstCell = attempt_.log().version(claimant.item).detail + (claimant.offset << rows_.widthBits());
    return {attempt_.log().filing(claimant.item).key, pool.ofLinks ? firstCell : emptyRow};
  }

  /// As NodesOfStates::at(), but the node is `none` unless it is in those states.
  __device__ NodeView nodeAmong(StateSet states, u32 place) const {
    const PoolTable& table = r_.poolTable();
    u32 node = place;
    if (NodesOfStates(r_, states).arePooled()) {
      u32 left = states.bits;
      for (; place >= table.pools[table.ofNodesIn[lowestBit(left)]].room; left &= left - 1) {
        place -= table.pools[table.ofNodesIn[lowestBit(left)]].room;
      }
      states = StateSet::of(lowestBit(left));
      node = entryAt(table.ofNodesIn[lowestBit(left)], place).node;
    }
    const NodeView found = node == none ? NodeView{none, none, vacant} : view(node);
    return {states.has(found.state) ? node : none, found.edit, found.state};
  }

 private:
  const Realization& r_;
  NeighbourRows rows_;
  PackedStates states_;
  Attempt& attempt_;
};

}  // namespace coevo::gpu
