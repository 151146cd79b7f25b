// How nodes enter the pools.
#pragma once

#include "coevo/engine/rows.hpp"

namespace coevo::engine {

/// The invariant: a node in a pool's state holds an entry for itself, or for each row that has a neighbour in it. The
/// rows for which a node holds entries are always its first ones.
class Pools {
 public:
  COEVO_FN explicit Pools(const Realization& realization)
      : r_(realization), table_(realization.poolTable()), rows_(realization) {}

  COEVO_FN const NeighbourRows& rows() const { return rows_; }
  COEVO_FN PoolEntry* entries(const Pool& pool) const {
    return reinterpret_cast<PoolEntry*>(rows_.cells()) + pool.start;
  }

  /// One lane: the entries of a node that is in the pool's state.
  COEVO_FN u32 entriesNeeded(const Pool& pool, u32 node) const {
    if (pool.ofLengths) return entriesForLengths(node);
    return pool.ofLinks ? rows_.rowsFor(rows_.record(node).size) : 1;
  }

  /// Calls visit(pool) for those of a state's links and lengths, and perhaps for that of its nodes.
  template <class Visit>
  COEVO_FN void forEachPoolOf(State state, bool withNodes, const Visit& visit) const {
    const u32 ofNodes = withNodes ? table_.ofNodesIn[state] : u8{noPool};
    const u32 all = ofNodes << 16 | table_.ofLengthsOf[state] << 8 | table_.ofLinksOf[state];
    COEVO_NOT_UNROLLED
    for (u32 left = all ^ 0xFFFFFF; left != 0; left >>= 8) {
      if (left % 256 != 0) visit(left % 256 ^ noPool);
    }
  }

  /// One lane: the entries that a node needs, and does not hold yet.
  COEVO_FN u32 entriesLacking(u32 index, u32 node) const {
    const Pool& pool = table_.pools[index];
    if (pool.ofNodes()) return (r_.listings()[node] & pool.bit) == 0 ? 1 : 0;
    const u32 held = rows_.entriesHeld(node, index);
    return greater(entriesNeeded(pool, node), held) - held;
  }

  /// One lane: counts a node's next `count` entries as held, and gives the first of them for write().
  COEVO_FN PoolEntry hold(u32 index, u32 node, u32 count) const {
    const Pool& pool = table_.pools[index];
    if (pool.ofNodes()) {
      COEVO_EXPECT(count == 1);
      r_.listings()[node] |= pool.bit;
      return {node, emptyRow};
    }
    u32& held = rows_.entriesHeld(node, index);
    const u32 firstCell = pool.ofLinks ? rows_.record(node).start + (held << rows_.widthBits()) : emptyRow;
    held += count;
    return {node, firstCell};
  }

  /// One lane. The caller sees to the pool's size.
  COEVO_FN void write(const Pool& pool, u32 place, PoolEntry first, u32 count) const {
    COEVO_EXPECT(place + count <= pool.capacity);
    const u32 width = pool.ofLinks ? 1U << rows_.widthBits() : 0;
    PoolEntry* entry = entries(pool) + place;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < count; ++i) entry[i] = {first.node, first.firstCell + i * width};
  }

  /// One lane: both of those.
  COEVO_FN void enter(u32 index, u32 node, u32 place, u32 count) const {
    write(table_.pools[index], place, hold(index, node, count), count);
  }

  /// One lane, and no other at once: restores the invariant for a node whose state or list has changed.
  COEVO_FN void enrol(u32 node, State state) const {
    COEVO_EXPECT(r_.states[node] == state);
#ifdef __CUDA_ARCH__
    enrolInFull(node, state, true);
#else
    if (table_.ofNodesIn[state] != noPool) listNode(table_.ofNodesIn[state], node);
    enrolRows(node, state);
#endif
  }

  /// One lane, and no other at once: likewise for a node whose list alone has changed.
  COEVO_FN void enrolRows(u32 node, State state) const {
#ifdef __CUDA_ARCH__
    enrolInFull(node, state, false);
#else
    if (const u8 pool = table_.ofLinksOf[state]; pool != noPool) {
      const NodeRecord& list = rows_.record(node);  // a copy would have to wait for the write of its size
      listEntries(pool, node, rows_.rowsFor(list.size), list.start, 1U << rows_.widthBits());
    }
    if (table_.addsUpLengths) listLengths(node);
#endif
  }

  /// One lane, and no other at once: a node has left this state.
  COEVO_FN void noteStale(u32 node, State state) const {
    if (const u8 pool = table_.ofNodesIn[state]; pool != noPool) table_.pools[pool].stale += 1;
    if (const u8 pool = table_.ofLinksOf[state]; pool != noPool)
      table_.pools[pool].stale += rows_.entriesHeld(node, pool);
    if (const u8 pool = table_.ofLengthsOf[state]; pool != noPool)
      table_.pools[pool].stale += rows_.entriesHeld(node, pool);
  }

  /// One lane, while candidates come one at a time: drops the stale entry at this place of a pool of nodes.
  COEVO_FN void dropNodeAt(Pool& pool, u32 place) const {
    PoolEntry* all = entries(pool);
    COEVO_EXPECT(pool.ofNodes() && r_.states[all[place].node] != pool.state && pool.stale > 0);
    r_.listings()[all[place].node] ^= pool.bit;
    all[place] = all[--pool.size];
    pool.siftedSize = lesser(pool.siftedSize, pool.size);
    pool.stale -= 1;
  }

  /// The places that a pool gets in the arena, for so many entries. It has to move only if it grows by about a half.
  static COEVO_FN u32 capacityFor(u32 entries) {
    return (entries + entries / 2 + lesser(entries, 8192U) + 8 + fewEntries) / 2 * 2;
  }

  /// Without moving.
  static COEVO_FN u32 mostRoom(const Pool& pool) { return pool.capacity - fewEntries; }

  /// If need be, the pool grows at the arena's end, or gets a new place there. The caller then has its entries follow.
  /// The realization may outgrow its slab instead.
  COEVO_FN FormerPlace ensureCapacity(Pool& pool, u32 places) const {
    if (places <= mostRoom(pool)) return {};
    const u32 capacity = capacityFor(places);
    const bool isLast = 2 * (pool.start + pool.capacity) == r_.status->arenaUsed;
    const u32 words = 2 * (isLast ? capacity - pool.capacity : capacity);
    if (isLast) table_.arenaLimit += words;  // since nothing is abandoned
    const u32 start = rows_.allocate(words);
    if (start == none) return {};
    const FormerPlace former{pool.start, isLast ? 0 : pool.capacity};
    if (!isLast) pool.start = start / 2;
    pool.capacity = capacity;
    return former;
  }

  /// The places of the former that follow() must be called for.
  COEVO_FN u32 placesToFollow(const Pool& pool, FormerPlace former) const {
    return r_.rules->general.picksByDegree ? former.capacity : lesser(former.capacity, pool.size);
  }

  /// It blanks the former place, or a pick by degree would mistake that for links.
  COEVO_FN void follow(const Pool& pool, FormerPlace former, u32 place) const {
    PoolEntry& old = reinterpret_cast<PoolEntry*>(rows_.cells())[former.start + place];
    entries(pool)[place] = std::exchange(old, PoolEntry{none, none});
  }

 private:
  /// Most nodes lack no more entries than this. Always writing this many, and then blanks over the surplus, is quicker
  /// than a loop whose length cannot be predicted. A pool has as many spare places past its room.
  static constexpr u32 fewEntries = 4;

  /// In far less code than the functions below, which only spare a CPU some branches.
  COEVO_FN void enrolInFull(u32 node, State state, bool withNodes) const {
    forEachPoolOf(state, withNodes, [&](u32 pool) { enterInFull(pool, node, entriesLacking(pool, node)); });
  }

  COEVO_FN void listNode(u32 index, u32 node) const {
    Pool& pool = table_.pools[index];
    Listing& listing = r_.listings()[node];
    const u32 count = (listing & pool.bit) == 0 ? 1 : 0;
    const u32 size = pool.size;
    if (size + count > pool.room) return enterInFull(index, node, count);

    PoolEntry* entry = entries(pool) + size;
    entry[0] = {node, emptyRow};
    entry[count] = blankEntry();
    listing |= pool.bit;
    pool.size = size + count;
  }

  /// Enough to cover them, which is their length rounded up.
  COEVO_FN u32 entriesForLengths(u32 node) const {
    const float length = rows_.lengthOfLinks(node);
    const auto whole = static_cast<u32>(length);
    return whole + (static_cast<float>(whole) < length ? 1 : 0);
  }

  COEVO_RARELY void listLengths(u32 node) const {
    const u8 index = table_.ofLengthsOf[r_.states[node]];
    if (index != noPool) listEntries(index, node, entriesForLengths(node), emptyRow, 0);
  }

  /// Those that the node lacks. Its entry i points at the cell `start` + i * `width`.
  COEVO_FN void listEntries(u32 index, u32 node, u32 needed, u32 start, u32 width) const {
    Pool& pool = table_.pools[index];
    const u32 held = rows_.entriesHeld(node, index);
    const u32 count = greater(needed, held) - held;
    const u32 size = pool.size;
    if (count > fewEntries || size + count > pool.room) return enterInFull(index, node, count);

    const u32 first = start + held * width;
    PoolEntry* entry = entries(pool) + size;
    for (u32 i = 0; i < fewEntries; ++i) entry[i] = {node, first + i * width};
    for (u32 i = 0; i < fewEntries; ++i) entry[u64{count} + i] = blankEntry();
    rows_.entriesHeld(node, index) = held + count;
    pool.size = size + count;
  }

  /// For any number of entries, whether the pool has room for them or not.
  COEVO_RARELY void enterInFull(u32 index, u32 node, u32 count) const {
    if (count == 0) return;
    Pool& pool = table_.pools[index];
    if (pool.size + count > pool.room) {
      table_.leapMustEnd = true;
      const FormerPlace former = ensureCapacity(pool, pool.size + count);
      if (pool.size + count > mostRoom(pool)) return;  // the realization has outgrown its slab
      COEVO_NOT_UNROLLED
      for (u32 place = 0; place < placesToFollow(pool, former); ++place) follow(pool, former, place);
    }
    enter(index, node, pool.size, count);
    pool.size += count;
  }

  const Realization& r_;
  PoolTable& table_;
  NeighbourRows rows_;
};

}  // namespace coevo::engine
