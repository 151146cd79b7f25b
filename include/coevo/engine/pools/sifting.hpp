// How stale entries leave the pools, and how much room those then reserve.
#pragma once

#include <cmath>

#include "coevo/engine/cost.hpp"
#include "coevo/engine/pools/pools.hpp"
#include "coevo/engine/portion.hpp"

namespace coevo::engine {

class Sifting {
 public:
  COEVO_FN explicit Sifting(const Realization& realization)
      : r_(realization), table_(realization.poolTable()), pools_(realization) {}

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
      const bool dropsEmptyRows = pool.ofLinks && seeksEmptyRows(pool);
      kept = dropsEmptyRows ? dropStaleAndEmptyRows(team, index, span, kept) : dropStale(team, index, span, kept);
      team.sync();
      if (span.end == size && team.leads()) reserve(pool, kept);
    });
    const FormerPlace former = table_.ofSifted;
    portion.passEach(pools_.placesToFollow(pool, former), [&](u32 place) { pools_.follow(pool, former, place); });
    portion.passEach(pool.room - pool.size,
                     [spare = pools_.entries(pool) + pool.size](u32 i) { spare[i] = blankEntry(); });
  }

  /// One lane, while candidates come one at a time: drops the stale entries of each pool that has many.
  COEVO_FN void dropStaleEntries() const {
    OneLane team;
    for (u32 index = 0; index < table_.count; ++index) {
      Pool& pool = table_.pools[index];
      if (4 * u64{pool.stale} <= pool.size) continue;
      pool.size = pool.siftedSize = dropStale(team, index, {0, pool.size}, 0);
      pool.siftedAt = r_.status->time;
      pool.stale = 0;
    }
  }

 private:
  template <class Team>
  COEVO_FN u32 dropStale(Team& team, u32 index, Span span, u32 kept) const {
    const Pool& pool = table_.pools[index];
    if (pool.ofLinks) return dropStaleRows(team, index, span, kept);
    return pool.ofLengths ? dropStaleLengths(team, index, span, kept) : dropStaleNodes(team, pool, span, kept);
  }

  /// A node's entries are all alike. If it has some to spare, its first ones go.
  template <class Team>
  COEVO_FN u32 dropStaleLengths(Team& team, u32 index, Span span, u32 kept) const {
    constexpr u32 mostAtOnce = 512;
    const Pool& pool = table_.pools[index];
    const bool seeksSpare = table_.plan.seeksRareKinds || seeksEmptyRows(pool);
    PoolEntry* all = pools_.entries(pool);
    const u32 atOnce = lesser(team.size(), mostAtOnce);
    for (u32 first = span.begin; first < span.end; first += atOnce) {
      const u32 place = first + team.rank();
      const bool hasOne = team.rank() < atOnce && place < span.end;
      const PoolEntry entry = all[hasOne ? place : first];
      u32& held = pools_.rows().entriesHeld(entry.node, index);
      u32 spare = seeksSpare && hasOne ? held - lesser(held, pools_.entriesNeeded(pool, entry.node)) : 0;
      COEVO_NOT_UNROLLED
      for (u32 earlier = first; earlier < place && spare > 0; ++earlier)
        spare -= all[earlier].node == entry.node ? 1 : 0;
      const u32 isWanted = hasOne && r_.states[entry.node] == pool.state && spare == 0 ? 1 : 0;
      const Scan scan = team.scan(isWanted);
      if (Team::hasOneLane || isWanted != 0) all[kept + scan.before] = entry;
      if (hasOne) team.add(held, isWanted - 1);
      kept += scan.total;
      team.sync();
    }
    return kept;
  }

  /// That takes twice as long. Where nodes come and go quickly, few rows have the time to lose all their neighbours, so
  /// about one sifting in eight is enough. The count of draws picks those as well as a die would.
  COEVO_FN bool seeksEmptyRows(const Pool& pool) const {
    const Status& status = *r_.status;
    if (pools_.rows().isOneSided()) return true;
    return r_.rules->linksChange() && (status.time >= pool.siftingDue || status.draws % 8 == 0);
  }

  template <class Team>
  COEVO_FN u32 dropStaleNodes(Team& team, const Pool& pool, Span span, u32 kept) const {
    const State state = pool.state;
    const u32 bit = pool.bit;
    const State* states = r_.states;
    Listing* listings = r_.listings();
    return closeUp(team, pools_.entries(pool), span, kept, [&](PoolEntry entry, u32 /*place*/) {
      const u32 isWanted = states[entry.node] == state ? 1 : 0;
      listings[entry.node] ^= bit & (isWanted - 1);
      return isWanted;
    });
  }

  template <class Team>
  COEVO_FN u32 dropStaleRows(Team& team, u32 index, Span span, u32 kept) const {
    const State state = table_.pools[index].state;
    const State* states = r_.states;
    const NeighbourRows rows = pools_.rows();
    return closeUp(team, pools_.entries(table_.pools[index]), span, kept, [&](PoolEntry entry, u32 /*place*/) {
      const u32 isWanted = states[entry.node] == state ? 1 : 0;
      u32& held = rows.entriesHeld(entry.node, index);
      if (Team::hasOneLane) {
        held &= 0 - isWanted;
      } else if (isWanted == 0 && entry.firstCell == rows.record(entry.node).start) {
        held = 0;  // by the lane of the node's first row alone
      }
      return isWanted;
    });
  }

  template <class Team>
  COEVO_FN u32 dropStaleAndEmptyRows(Team& team, u32 index, Span span, u32 kept) const {
    constexpr u32 lookAhead = 24;
    const State state = table_.pools[index].state;
    const State* states = r_.states;
    PoolEntry* all = pools_.entries(table_.pools[index]);
    const NeighbourRows rows = pools_.rows();
    return closeUp(team, all, span, kept, [&](PoolEntry entry, u32 place) {
      if (Team::hasOneLane) prefetch(&rows.record(all[lesser(place + lookAhead, span.end - 1)].node));
      const NodeRecord& list = rows.record(entry.node);
      const u32 offset = entry.firstCell - list.start;
      const u32 isWanted = (states[entry.node] == state ? 1 : 0) & (offset < list.size ? 1 : 0);
      const u32 isHeld = offset < list.room ? 1 : 0;  // unless the list has moved
      if (Team::hasOneLane || isHeld != isWanted) team.add(rows.entriesHeld(entry.node, index), isWanted - isHeld);
      return isWanted;
    });
  }

  /// With m spare places and entries arriving at the rate f, a pool of n is sifted f / m times in a unit of time, at a
  /// cost A + B n, and wastes P m on candidates and probes. The sum is least at m = sqrt((A + B n) f / P).
  COEVO_FN void reserve(Pool& pool, u32 kept) const {
    double candidatesPerPlace = 4;  // before it is sifted in any case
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
      // Likewise, entries that go stale at the rate s waste least if each gets sqrt(rate of candidates / s) of those.
      const double goingStale = (pool.size - kept + 0.5) / (pool.size + 1.0) / elapsed;
      candidatesPerPlace = lesser(greater(1.0, sqrt(pool.ratePerPlace / goingStale)), candidatesPerPlace);
    }
    // A large pool that moves abandons much of the arena, which a little more reserve is not worth.
    const u32 overflow = lesser(kept / 16, 64U);  // so that the event which overfills it seldom has to move it
    const double withoutMoving = static_cast<double>(Pools::mostRoom(pool)) - kept - overflow;
    if (withoutMoving > kept / 16.0 + 8192) spare = lesser(spare, withoutMoving);
    pool.size = pool.siftedSize = pool.room = kept;
    const u32 room = kept + static_cast<u32>(spare);
    table_.ofSifted = pools_.ensureCapacity(pool, room + overflow);
    if (room <= Pools::mostRoom(pool)) pool.room = room;
    pool.searches = 0;
    pool.stale = none / 2;  // since leaps do not count them
    pool.siftedAt = now;
    const double rate = (pool.ratePerPlace + searchRate) * pool.room;
    pool.siftingDue = rate > 0 ? now + (candidatesPerPlace * pool.room + 256) / rate : double{never};
  }

  static constexpr double never = 1e300;

  const Realization& r_;
  PoolTable& table_;
  Pools pools_;
};

}  // namespace coevo::engine
