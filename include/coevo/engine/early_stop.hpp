// Ends a leap before its planned time, exactly. A leap's n candidates lie uniformly in its span of time, so the k-th
// comes at a share of that span which has the law Beta(k, n + 1 - k).
#pragma once

#include <cmath>

#include "coevo/core/laws.hpp"
#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// One lane: ends the leap with `candidate`, and drops those after it.
COEVO_FN void stopLeapAt(LeapPlan& plan, u64 candidate) {
  COEVO_EXPECT(plan.first <= candidate && candidate < plan.end && plan.gapsDropped == 0);
  plan.gapsDropped = static_cast<u32>(plan.end - candidate);
  plan.end = candidate + 1;
}

/// The share of the way from one of a leap's times to a later one, at which a candidate between them comes. The k-th of
/// m uniform times is distributed as the sum of k exponentials over that of m + 1.
COEVO_FN double shareOfTheWay(double gapsBefore, double gapsAfter, Stream stream) {
  const double until = gammaVariate(gapsBefore, StreamDraws{stream});
  const double after = gammaVariate(gapsAfter, StreamDraws{stream});
  return until / (until + after);
}

/// When a leap that was stopped took its last candidate.
COEVO_FN double timeOfEarlyEnd(const Random& random, const EventTime& leap) {
  const double share = shareOfTheWay(leap.candidates, leap.gapsDropped, {random, Purpose::CandidateTime, leap.first});
  return lesser(leap.end, leap.begin + share * (leap.end - leap.begin));
}

COEVO_FN EventTime exactly(double time) { return {time, time, 0, 0, 0, 0}; }

/// Of a candidate of the leap that is under way.
COEVO_FN EventTime placeInLeap(const Status& status, u64 candidate) {
  const LeapPlan& plan = status.leap;
  return {.begin = status.time,
          .end = plan.endTime,
          .first = plan.first,
          .candidates = static_cast<u32>(plan.end - plan.first),
          .gapsDropped = plan.gapsDropped,
          .place = static_cast<u32>(candidate + 1 - plan.first)};
}

/// The times of a leap's candidates depend on where it ended, which was not known when they were noted.
COEVO_FN void noteEarlyEnd(const LeapPlan& plan, EventTime& time) {
  if (time.first != plan.first) return;
  time.candidates = static_cast<u32>(plan.end - plan.first);
  time.gapsDropped = plan.gapsDropped;
}

/// One lane, after a leap's last candidate: moves the clock to its end, or to that candidate if it was stopped.
COEVO_FN void endLeap(const Realization& r) {
  LeapPlan& plan = r.status->leap;
  if (plan.gapsDropped > 0) {
    COEVO_NOT_UNROLLED
    for (u32 state = 0; r.layout->watch.seesEvents && state <= r.rules->states; ++state)
      noteEarlyEnd(plan, state < r.rules->states ? r.tally().peakAt[state] : r.tally().lastThatMattered);
    plan.endTime = timeOfEarlyEnd(r.random, placeInLeap(*r.status, plan.end - 1));
    plan.gapsDropped = 0;
  }
  r.status->time = plan.endTime;
}

}  // namespace coevo::engine
