// The leaps of `pools`, which follow one another within one task.
#pragma once

#include "coevo/engine/early_stop.hpp"
#include "coevo/engine/poisson.hpp"
#include "coevo/engine/pools/sifting.hpp"
#include "coevo/engine/pools/sites.hpp"

namespace coevo::engine {

/// Whether so much of the arena is abandoned that the rows and pools must be built anew.
COEVO_FN bool arenaIsSpent(const Realization& r) { return r.status->arenaUsed > r.poolTable().arenaLimit; }

/// Thinning over pools. Each rule gives every slot of its pool candidates at its own rate, and a candidate fires if the
/// slot holds a node or link of the rule's states at that moment. The pools' rooms are fixed for the leap, so the
/// candidates are one Poisson number of independent draws. An event that overfills a pool ends the leap at its exact
/// time. So there is no step-size error.
class PoolLeap {
 public:
  COEVO_FN explicit PoolLeap(const Realization& realization)
      : r_(realization), status_(*realization.status), table_(realization.poolTable()) {}

  COEVO_FN bool isUnderWay() const { return status_.leap.next < status_.leap.end; }

  /// Whether another leap can follow without the planner.
  COEVO_FN bool canBegin(double until) const {
    if (status_.time >= until || status_.budget <= 0 || status_.frozen || status_.outgrown) return false;
    return !tooManyVacant(status_) && !arenaIsSpent(r_);
  }

  /// Whether begin() has used up its allowance, and must be called again.
  COEVO_FN bool isBeginning() const { return status_.bookmark.midway(); }

  /// Sifts the pools that need it, and plans a leap. It may be empty, and is then over at once.
  template <class Team>
  COEVO_FN void begin(Team& team, double until, u32 allowance = none) const {
    COEVO_EXPECT(status_.index == WorkArea::Pools && status_.time < until);
    const Sifting sifting(r_);
    Portion portion(team, status_.bookmark, allowance);
    u32& toSift = portion.sums().words;  // a bit for each pool
    portion.pass(1, [&](Span /*once*/) {
      for (u32 pool = 0; pool < table_.count; ++pool)
        toSift |= (sifting.needsSifting(table_.pools[pool]) ? 1U : 0U) << pool;
    });
    for (u32 left = toSift; left != 0; left &= left - 1) sifting.sift(team, portion, lowestBit(left));
    if (portion.finish(status_)) plan(until);
    team.sync();
    if (!isUnderWay()) return;
    forEach(team, {status_.nodeSlots, status_.leap.nodePool}, [&](u32 slot) { r_.states[slot] = vacant; });
    team.sync();
  }

  /// One lane, after a candidate that may have changed the pools.
  COEVO_FN void stopIfNeeded(u64 candidate) const {
    if (table_.leapMustEnd) stopLeapAt(status_.leap, candidate);
  }

  /// One lane, after the last candidate.
  COEVO_FN void finish() const {
    constexpr i64 candidatesForALeap = 64;
    const LeapPlan& leap = status_.leap;
    COEVO_EXPECT(leap.next == leap.end);
    endLeap(r_);
    status_.budget -= static_cast<i64>(leap.end - leap.first) + candidatesForALeap;
    status_.linksCurrent = status_.linksCurrent && table_.linkEdits == 0;
    table_.linkEdits = 0;
  }

 private:
  static constexpr double longestLeap = 1 << 18;

  /// False shows that no rule can ever fire again. A review sees the other ways of freezing.
  COEVO_FN bool mayFire() const {
    for (u32 rule = 0; rule < r_.rules->count; ++rule) {
      if (table_.ofRule[rule] == noPool || table_.pools[table_.ofRule[rule]].size > 0) return true;
    }
    return false;
  }

  COEVO_FN void plan(double until) const {
    LeapPlan& leap = status_.leap;
    table_.leapMustEnd = false;
    leap.first = leap.next = leap.end = (status_.draws + 4) / 4 * 4;  // fresh even when the last leap was empty
    leap.nodePool = status_.nodeSlots;
    const u32 reserve = r_.rules->bands.birthRate > 0 ? status_.nodeSlots / 128 + 4 : 0;
    status_.outgrown = status_.outgrown || status_.nodeSlots + reserve >= r_.layout->capacity.nodes;
    status_.frozen = !mayFire();
    if (status_.outgrown || status_.frozen) return;
    leap.nodePool += reserve;

    const double rate = divideWords(r_, PoolCandidates(r_));
    const double wanted = lesser(static_cast<double>(status_.budget) + 64, double{longestLeap});
    leap.endTime = wanted < rate * (until - status_.time) ? lesser(until, status_.time + wanted / rate) : until;
    for (u32 pool = 0; pool < table_.count; ++pool) leap.endTime = lesser(leap.endTime, table_.pools[pool].siftingDue);
    COEVO_ASSERT(leap.endTime >= status_.time);

    Stream stream{r_.random, Purpose::CandidateCount, leap.first};
    leap.end = status_.draws = leap.first + poisson(rate * (leap.endTime - status_.time), stream);
    if (!isUnderWay()) finish();
  }

  const Realization& r_;
  Status& status_;
  PoolTable& table_;
};

}  // namespace coevo::engine
