// Takes the candidates of a leap over pools, one after another. A back end may foresee what most of them come to, and
// take those in a quicker way.
#pragma once

#include "coevo/engine/events.hpp"
#include "coevo/engine/pools/leap.hpp"

namespace coevo::engine {

/// Rules that can leap need none.
COEVO_FN Arrival arrivalOf(const Realization& r, u64 candidate) {
  return r.rules->canLeap ? Arrival{} : Arrival::of(r.random, Purpose::Arrival, candidate);
}

/// For one lane.
template <class Team>
class LeapEvents {
 public:
  COEVO_FN explicit LeapEvents(Events<Team>& events)
      : events_(events), r_(events.realization()), status_(*r_.status), table_(r_.poolTable()) {}

  /// Carries out Task::Pools for about `most` candidates. afterLeap() is called before the clock moves to a leap's end.
  template <class AfterLeap>
  COEVO_FN void run(double until, u32 most, const AfterLeap& afterLeap) {
    const PoolLeap leap(r_);
    for (u32 left = most; left > 0; --left) {
      if (leap.isUnderWay()) {
        takeNext();
        if (leap.isUnderWay()) continue;
        afterLeap();
        finish();
      } else {
        if (!leap.canBegin(until)) return;
        leap.begin(events_.network().team(), until);
      }
    }
  }

  /// The leap's next candidate, with the stays that end before it.
  COEVO_FN void takeNext() {
    LeapPlan& leap = status_.leap;
    const Arrival arrival = arrivalOf(r_, leap.next);
    if (r_.rules->needsTimes) {
      leap.ticks += LeapPlan::ticksOf(arrival.wait);
      double stop = 0;
      if (!waitUntil(leap.timeAfter(leap.ticks), stop)) {
        leap.end = leap.next;
        return;
      }
    }
    const PoolCandidates candidates(r_);
    const Candidate candidate = candidates.draw(leap.next);
    const Site site = candidates.siteOf(events_.network().team(), candidate);
    const Verdict verdict = candidates.verdictAt(candidate.band, site);
    if (verdict == Verdict::Fits) take(leap.next, candidate.band, site, arrival.bits);
    if (verdict == Verdict::Forgets || verdict == Verdict::Retires) events_.network().dropFromList(site);
    PoolLeap(r_).stopIfNeeded(leap.next);
    leap.next += 1;
  }

  /// Moves the clock to a candidate's time, and ends the stays on the way. Gives false if the leap ends first. The
  /// candidate is then dropped, which is exact since its waiting time has no memory. It leaves nextStop() in `stop`.
  COEVO_FN bool waitUntil(double arrival, double& stop) {
    const double leapEnd = status_.leap.endTime;
    for (stop = nextStop(); stop <= arrival && stop < leapEnd; stop = nextStop()) {
      events_.endStay(stop);
      if (table_.leapMustEnd) return false;
    }
    status_.time = lesser(arrival, leapEnd);
    return arrival < leapEnd;
  }

  /// The end of the next stay, or of the leap. Stays that end with the leap are left to the timeline.
  COEVO_FN double nextStop() const { return lesser(status_.leap.endTime, events_.nextStayEnd()); }

  /// A candidate whose site has its source's states. `firstBits` are those of arrivalOf().
  COEVO_FN void take(u64 candidate, u32 band, Site site, u64 firstBits) {
    const Source& source = table_.sources[band];
    const auto stateOf = [this](u32 node) { return r_.states[node]; };
    if (!passesShare(r_, candidate, r_.rules->list[source.rule], stateOf)) return;
    CandidateBits bits(r_.random, candidate, firstBits);
    if (events_.fire(source, site, bits)) events_.count(source.rule, timeOf(candidate));
  }

  COEVO_FN EventTime timeOf(u64 candidate) const {
    return r_.rules->needsTimes ? exactly(status_.time) : placeInLeap(status_, candidate);
  }

  /// After the last candidate.
  COEVO_FN void finish() const {
    PoolLeap(r_).finish();
    events_.leaveDueStaysToTheTimeline();
  }

 private:
  Events<Team>& events_;
  const Realization& r_;
  Status& status_;
  PoolTable& table_;
};

}  // namespace coevo::engine
