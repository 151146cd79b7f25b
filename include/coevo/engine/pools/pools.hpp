// How nodes enter the pools, and how stale entries leave them.
#pragma once

#include <cmath>

#include "coevo/engine/cost.hpp"
#include "coevo/engine/pools/rows.hpp"
#include "coevo/engine/portion.hpp"

namespace coevo::engine {

/// The invariant: a node in a pool's state holds an entry for itself, or for each row that has a neighbour in it. The
/// rows for which a node holds entries are always its first ones.
class Pools {
 public:
  COEVO_FN explicit Pools(const Realization& realization)
      : r_(realization), table_(realization.poolTable()), rows_(realization) {}

  COEVO_FN const Rows& rows() const { return rows_; }
  COEVO_FN PoolEntry* entries(const Pool& pool) const {
    return reinterpret_cast<PoolEntry*>(rows_.cells()) + pool.start;
  }

  COEVO_FN u32 entriesHeld(u32 node, u32 pool) const {
    if (table_.pools[pool].ofLinks) return rows_.entriesHeld(node, pool);
    return (r_.listings()[node] & table_.pools[pool].bit) != 0 ? 1 : 0;
  }

  /// One lane: the entries that a node in the pool's state would lack, with so many neighbours.
  COEVO_FN u32 shortfall(u32 pool, u32 node, u32 neighbours) const {
    const u32 needed = table_.pools[pool].ofLinks ? rows_.rowsFor(neighbours) : 1;
    return needed - lesser(needed, entriesHeld(node, pool));
  }

  /// One lane: writes a node's next `count` entries from `place` on. The caller sees to the pool's size.
  COEVO_FN void enter(u32 pool, u32 node, u32 place, u32 count) const {
    const Pool& own = table_.pools[pool];
    COEVO_EXPECT(place + count <= own.capacity);
    PoolEntry* entry = entries(own) + place;
    if (!own.ofLinks) {
      COEVO_EXPECT(count == 1);
      *entry = {node, emptyRow};
      r_.listings()[node] |= own.bit;
      return;
    }
    u32& held = rows_.entriesHeld(node, pool);
    const u32 first = rows_.record(node).start + (held << rows_.widthBits());
    for (u32 i = 0; i < count; ++i) entry[i] = {node, first + (i << rows_.widthBits())};
    held += count;
  }

  /// One lane, and no other at once: restores the invariant for a node whose state or list has changed.
  COEVO_FN void enrol(u32 node, State state) const {
    COEVO_EXPECT(r_.states[node] == state);
    if (table_.ofNodesIn[state] != noPool) listNode(table_.ofNodesIn[state], node);
    if (table_.ofLinksOf[state] != noPool) listRows(table_.ofLinksOf[state], node);
  }

  /// One lane, and no other at once: likewise for a node whose list alone has changed.
  COEVO_FN void enrolRows(u32 node) const {
    const u8 pool = table_.ofLinksOf[r_.states[node]];
    if (pool != noPool) listRows(pool, node);
  }

  /// The places that a pool gets in the arena, for so many entries. It has to move only if it grows by about a half.
  static COEVO_FN u32 capacityFor(u32 entries) {
    return (entries + entries / 2 + lesser(entries, 8192U) + 8 + margin) / 2 * 2;
  }

  /// A pool is sifted when its reserve is mostly used, or after so many candidates that stale entries may matter.
  COEVO_FN bool needsSifting(const Pool& pool) const {
    return r_.status->time >= pool.siftingDue || 4 * u64{pool.size} > pool.siftedSize + 3 * u64{pool.room};
  }

  /// Between leaps: drops the stale entries, keeps the order of the others, and reserves room anew.
  template <class Team>
  COEVO_FN void sift(Team& team, Portion<Team>& portion, u32 index) const {
    Pool& pool = table_.pools[index];
    u32& kept = portion.sums().nodes;
    const u32 size = pool.size;
    portion.pass(size, [&](Span span) {
      kept = span.begin == 0 ? 0 : kept;
      kept = pool.ofLinks ? dropStaleRows(team, index, span, kept) : dropStaleNodes(team, pool, span, kept);
      team.sync();
      if (span.end == size && team.leads()) reserve(pool, kept);
    });
    portion.passEach(pool.room - pool.size, [spare = entries(pool) + pool.size](u32 i) { spare[i] = blankEntry(); });
  }

 private:
  /// Most nodes lack no more entries than this. So many are written whatever their number, and then so many blanks
  /// after those that count, which is quicker than a loop whose length cannot be predicted.
  static constexpr u32 fewEntries = 4;
  /// Places past a pool's room, for those writes.
  static constexpr u32 margin = fewEntries;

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

  COEVO_FN void listRows(u32 index, u32 node) const {
    Pool& pool = table_.pools[index];
    const NodeRecord list = rows_.record(node);
    const u32 held = rows_.entriesHeld(node, index);
    const u32 count = greater(rows_.rowsFor(list.size), held) - held;
    const u32 size = pool.size;
    if (count > fewEntries || size + count > pool.room) return enterInFull(index, node, count);

    const u32 width = 1U << rows_.widthBits();
    const u32 first = list.start + held * width;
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
      if (!hasCapacity(pool, pool.size + count)) return;
    }
    enter(index, node, pool.size, count);
    pool.size += count;
  }

  /// Moves the pool to the arena's end if need be. Gives false if the realization has outgrown its slab.
  COEVO_FN bool hasCapacity(Pool& pool, u32 places) const {
    if (places + margin <= pool.capacity) return true;
    const u32 capacity = capacityFor(places);
    const u32 start = rows_.allocate(2 * capacity);
    if (start == none) return false;
    const PoolEntry* old = entries(pool);
    pool.start = start / 2;
    pool.capacity = capacity;
    for (u32 place = 0; place < pool.size; ++place) entries(pool)[place] = old[place];
    return true;
  }

  /// Keeps the entries for which stays(entry) gives 1, after the `kept` before the span. Gives how many that makes.
  /// Alone, a lane writes whether or not anything changes, which is quicker than a branch that cannot be predicted.
  template <class Team, class Stays>
  static COEVO_FN u32 keepSome(Team& team, PoolEntry* all, Span span, u32 kept, const Stays& stays) {
    PoolEntry entry{};
    return layOut(
        team, span, kept, [&](u32 place) { return stays(entry = all[place], place); },
        [&](u32 /*place*/, u32 newPlace, u32 wanted) {
          if (team.size() == 1 || wanted != 0) all[newPlace] = entry;
        });
  }

  template <class Team>
  COEVO_FN u32 dropStaleNodes(Team& team, const Pool& pool, Span span, u32 kept) const {
    const State state = pool.state;
    const u32 bit = pool.bit;
    const State* states = r_.states;
    Listing* listings = r_.listings();
    return keepSome(team, entries(pool), span, kept, [&](PoolEntry entry, u32 /*place*/) {
      const u32 isWanted = states[entry.node] == state ? 1 : 0;
      listings[entry.node] ^= bit & (isWanted - 1);
      return isWanted;
    });
  }

  template <class Team>
  COEVO_FN u32 dropStaleRows(Team& team, u32 index, Span span, u32 kept) const {
    constexpr u32 lookAhead = 24;
    const State state = table_.pools[index].state;
    const State* states = r_.states;
    PoolEntry* all = entries(table_.pools[index]);
    const Rows rows = rows_;
    return keepSome(team, all, span, kept, [&](PoolEntry entry, u32 place) {
      if (team.size() == 1) prefetch(&rows.record(all[lesser(place + lookAhead, span.end - 1)].node));
      const NodeRecord& list = rows.record(entry.node);
      const u32 offset = entry.firstCell - list.start;
      const u32 isWanted = (states[entry.node] == state ? 1 : 0) & (offset < list.size ? 1 : 0);
      const u32 isHeld = offset < list.room ? 1 : 0;  // unless the list has moved
      if (team.size() == 1 || isHeld != isWanted) team.add(rows.entriesHeld(entry.node, index), isWanted - isHeld);
      return isWanted;
    });
  }

  /// With m spare places and entries arriving at the rate f, a pool of n is sifted f / m times in a unit of time, at a
  /// cost A + B n, and wastes P m on candidates and probes. The sum is least at m = sqrt((A + B n) f / P).
  COEVO_FN void reserve(Pool& pool, u32 kept) const {
    constexpr double candidatesPerPlace = 4;  // before it is sifted in any case
    const double now = r_.status->time;
    const double elapsed = now - pool.siftedAt;
    double spare = kept / 8.0 + 4;
    double searchRate = 0;  // for each entry
    if (elapsed > 0) {
      searchRate = pool.searches / elapsed / (kept + 1.0);
      const double inflow = (pool.size - pool.siftedSize + 0.5) / elapsed;
      const double waste = cost::blankCandidate * pool.ratePerPlace + cost::failedProbe * searchRate;
      const double sifting = cost::poolLeap + (pool.ofLinks ? cost::siftedRow : cost::siftedNode) * kept;
      const double most = cost::mostSpare(kept);
      spare = sifting * inflow < most * most * waste ? sqrt(sifting * inflow / waste) : most;
    }
    pool.size = pool.siftedSize = pool.room = kept;
    if (hasCapacity(pool, kept + static_cast<u32>(spare))) pool.room += static_cast<u32>(spare);
    pool.searches = 0;
    pool.siftedAt = now;
    const double rate = (pool.ratePerPlace + searchRate) * pool.room;
    pool.siftingDue = rate > 0 ? now + (candidatesPerPlace * pool.room + 256) / rate : double{never};
  }

  static constexpr double never = 1e300;

  const Realization& r_;
  PoolTable& table_;
  Rows rows_;
};

}  // namespace coevo::engine
