// The leaps of `pools`, which follow one another within one task.
#pragma once

#include "coevo/engine/early_stop.hpp"
#include "coevo/engine/poisson.hpp"
#include "coevo/engine/pools/sifting.hpp"
#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/timeline/stay_queue.hpp"

namespace coevo::engine {

/// Whether so much of the arena is abandoned that the rows and pools must be built anew.
COEVO_FN bool arenaIsSpent(const Realization& r) { return r.status->arenaUsed > r.poolTable().arenaLimit; }

/// Whether candidates come one at a time: from trees, or from pools so small that a leap is not worth planning.
COEVO_FN bool goesInTurn(const PoolTable& table) {
  constexpr u32 fewEntries = 400;
  if (!table.plan.expectsSmallPools) return table.plan.hasTrees;
  const u32 entries = sumOver(table.count, [&](u32 pool) { return table.pools[pool].size; });
  return entries < (table.isInTurn ? 2 * fewEntries : fewEntries);
}

inline constexpr u64 fewestIdleBeforeSearch = 256;

/// Whether so many candidates in a row have come to nothing that a search for any event costs less than they did.
COEVO_FN bool searchIsDue(const Realization& r) {
  if (r.status->idleCandidates < fewestIdleBeforeSearch) return false;
  const PoolTable& table = r.poolTable();
  const u64 sites = sumOver(r.rules->sources, [&](u32 source) -> u64 {
    if (table.sources[source].sites == Source::None) return 0;
    const u8 pool = table.ofSource[source];
    return pool != noPool ? table.pools[pool].size * table.plan.width() : r.status->nodeSlots;
  });
  return r.status->idleCandidates > fewestIdleBeforeSearch + 16 * sites;
}

/// Whether more candidates can be taken from the neighbour lists without the planner.
COEVO_FN bool canGoOn(const Realization& r, double until) {
  const Status& status = *r.status;
  if (status.time >= status.stopBefore(until) || status.budget <= 0) return false;
  if (status.frozen || status.outgrown || status.hasFault) return false;
  return !tooManyVacant(status) && !arenaIsSpent(r) && !searchIsDue(r);
}

/// Nothing is left to bring a candidate, as long as the rates stay as they are.
COEVO_FN void runOutOfCandidates(const Realization& r, double until) {
  const bool ratesMayChange = r.rules->hasTimeline && r.timeline().outlook.until < unbounded;
  if (ratesMayChange) r.status->time = r.status->stopBefore(until);
  r.status->frozen = !ratesMayChange;
}

/// Once a list has been edited, the link array is out of date.
COEVO_FN void noteLinkEdits(const Realization& r) {
  if (r.poolTable().linkEdits > 0) r.status->linksCurrent = false;
  r.poolTable().linkEdits = 0;
}

/// Thinning over pools. Each rule gives every slot of its pool candidates at its own rate, and a candidate fires if the
/// slot holds a node or link of the rule's states at that moment. The pools' rooms are fixed for the leap, so the
/// candidates are one Poisson number of independent draws. An event that overfills a pool ends the leap at its exact
/// time. So there is no step-size error.
///
/// If a stay or a rate needs the clock, the same candidates come with exponential waits between them instead.
class PoolLeap {
 public:
  COEVO_FN explicit PoolLeap(const Realization& realization)
      : r_(realization), status_(*realization.status), table_(realization.poolTable()) {}

  COEVO_FN bool isUnderWay() const { return status_.leap.next < status_.leap.end; }

  /// Whether another leap can follow without the planner.
  COEVO_FN bool canBegin(double until) const { return canGoOn(r_, until) && !goesInTurn(table_); }

  /// Whether begin() has used up its allowance, and must be called again.
  COEVO_FN bool isBeginning() const { return status_.bookmark.midway(); }

  /// Sifts the pools that need it, and plans a leap. It may be empty, and is then over at once. The caller syncs.
  template <class Team>
  COEVO_FN void begin(Team& team, double until, u32 allowance = none) const {
    COEVO_EXPECT(status_.workArea == WorkArea::Pools && status_.time < until);
    const Sifting sifting(r_);
    Portion portion(team, status_.bookmark, allowance);
    u32& toSift = portion.sums().words;  // a bit for each pool
    portion.passEach(1, [&](u32 /*item*/) { findRatesPerPlace(); });
    portion.pass(1, [&](Span /*once*/) {
      toSift = bitsWhere<u32>(table_.count, [&](u32 pool) { return sifting.needsSifting(table_.pools[pool]); });
    });
    for (u32 left = toSift; left != 0; left &= left - 1) sifting.sift(team, portion, lowestBit(left));
    if (portion.finish(status_)) plan(status_.stopBefore(until));
    team.sync();
    if (!isUnderWay()) return;
    forEach(team, {status_.nodeSlots, status_.leap.nodeEnd}, [&](u32 slot) { r_.states[slot] = vacant; });
  }

  /// One lane, after a candidate that may have changed the pools.
  COEVO_FN void stopIfNeeded(u64 candidate) const {
    if (!table_.leapMustEnd) return;
    if (!r_.rules->needsTimes) return stopLeapAt(status_.leap, candidate);
    status_.leap.end = candidate + 1;
  }

  /// One lane, after the last candidate.
  COEVO_FN void finish() const {
    constexpr i64 candidatesForALeap = 64;
    const LeapPlan& leap = status_.leap;
    COEVO_EXPECT(leap.next == leap.end);
    if (r_.rules->needsTimes) {
      status_.draws = leap.end;
    } else {
      endLeap(r_);
    }
    const u64 candidates = leap.end - leap.first;
    status_.budget -= static_cast<i64>(candidates) + candidatesForALeap;
    // A census shows whether plain rules can still fire.
    if (!r_.rules->canLeap)
      status_.idleCandidates = status_.events > leap.eventsBefore ? 0 : status_.idleCandidates + candidates;
    noteLinkEdits(r_);
  }

 private:
  static constexpr double longestLeap = 1 << 18;

  COEVO_FN void findRatesPerPlace() const {
    const PoolCandidates candidates(r_);
    for (u32 pool = 0; pool < table_.count; ++pool) table_.pools[pool].ratePerPlace = 0;
    COEVO_NOT_UNROLLED
    for (u32 band = 0; band < candidates.bandCount(); ++band) {
      const Source& source = table_.sources[band];
      const u8 own = table_.ofSource[band];
      const double rate = candidates.rateAtASite(band) * (1U << candidates.cellBits(band));
      // A node gets the candidates of all its pairs, at either end.
      const bool isOfPairs = source.sites == Source::Pairs;
      const NodesOfStates partners(r_, isOfPairs ? source.others : StateSet());
      if (own != noPool) table_.pools[own].ratePerPlace += rate * (isOfPairs ? partners.placesInUse() + 1 : 1);
      const u32 actors = own != noPool ? table_.pools[own].size + 1 : status_.nodeSlots;
      partners.forEachPool([&](Pool& pool) { pool.ratePerPlace += rate * actors; });
    }
  }

  /// False shows that nothing can happen at these rates. A review or a search sees the other ways of freezing.
  COEVO_FN bool mayFire() const {
    const auto hasCandidates = [&](u32 band) {
      const bool hasSites = table_.ofSource[band] == noPool || table_.pools[table_.ofSource[band]].size > 0;
      return hasSites && PoolCandidates(r_).rateAtASite(band) > 0;
    };
    return anyOf(r_.rules->sources, hasCandidates) || (r_.layout->traits.hasStays && !StayQueue(r_).isEmpty());
  }

  COEVO_FN void plan(double until) const {
    LeapPlan& leap = status_.leap;
    table_.leapMustEnd = table_.isInTurn = false;
    leap.eventsBefore = status_.events;
    leap.first = leap.next = leap.end = (status_.draws + 4) / 4 * 4;  // fresh even when the last leap was empty
    leap.nodeEnd = status_.nodeSlots;
    const u32 reserve = r_.rules->hasBirths ? status_.nodeSlots / 128 + 4 : 0;
    status_.outgrown = status_.outgrown || status_.nodeSlots + reserve >= r_.layout->capacity.nodes;
    if (status_.outgrown) return;
    if (!mayFire()) return runOutOfCandidates(r_, until);
    leap.nodeEnd += reserve;

    const double rate = divideWords(r_, PoolCandidates(r_));
    const double wanted = lesser(static_cast<double>(status_.budget) + 64, double{longestLeap});
    leap.endTime = until;
    for (u32 pool = 0; pool < table_.count; ++pool) leap.endTime = lesser(leap.endTime, table_.pools[pool].siftingDue);
    COEVO_ASSERT(leap.endTime >= status_.time);
    if (r_.rules->needsTimes && rate > 0) {
      leap.beginTime = status_.time;
      leap.tick = 1 / (rate * LeapPlan::ticksOfAMeanWait);
      leap.ticks = 0;
      leap.end = leap.first + static_cast<u64>(wanted);
      return;
    }

    if (wanted < rate * (leap.endTime - status_.time))
      leap.endTime = lesser(leap.endTime, status_.time + wanted / rate);
    Stream stream{r_.random, Purpose::CandidateCount, leap.first};
    leap.end = status_.draws = leap.first + (rate > 0 ? poisson(rate * (leap.endTime - status_.time), stream) : 0);
    if (isUnderWay()) return;
    status_.time = leap.endTime;
    finish();
  }

  const Realization& r_;
  Status& status_;
  PoolTable& table_;
};

}  // namespace coevo::engine
