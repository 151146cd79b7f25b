// Ends a leap before its planned time, exactly. A leap's n candidates lie uniformly in its span of time, so the k-th
// comes at a share of that span which has the law Beta(k, n + 1 - k).
#pragma once

#include <cmath>

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// Standard normal, by the polar method.
COEVO_FN double normal(Stream& stream) {
  for (;;) {
    const Block bits = stream.next();
    const double x = 2 * unit(bits.front()) - 1;
    const double y = 2 * unit(bits.back()) - 1;
    const double square = x * x + y * y;
    if (square < 1) return x * sqrt(-2 * logarithm(square) / square);
  }
}

/// The sum of `shape` exponentials, by rejection from a cubed normal (Marsaglia and Tsang 2000).
COEVO_FN double gammaVariate(double shape, Stream& stream) {
  COEVO_EXPECT(shape >= 1);
  const double d = shape - 1. / 3;
  const double c = 1 / sqrt(9 * d);
  for (;;) {
    const double x = normal(stream);
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = unit(stream.next().front());
    if (u < 1 - 0.0331 * (x * x) * (x * x)) return d * v;
    if (logarithm(u) < x * x / 2 + d * (1 - v + logarithm(v))) return d * v;
  }
}

/// One lane: ends the leap with `candidate`, and drops those after it.
COEVO_FN void stopLeapAt(LeapPlan& plan, u64 candidate) {
  COEVO_EXPECT(plan.first <= candidate && candidate < plan.end && plan.gapsDropped == 0);
  plan.gapsDropped = static_cast<u32>(plan.end - candidate);
  plan.end = candidate + 1;
}

/// The share of the way from one of a leap's times to a later one, at which a candidate between them comes. The k-th of
/// m uniform times is distributed as the sum of k exponentials over that of m + 1.
COEVO_FN double shareOfTheWay(double gapsBefore, double gapsAfter, Stream stream) {
  const double until = gammaVariate(gapsBefore, stream);
  const double after = gammaVariate(gapsAfter, stream);
  return until / (until + after);
}

/// When a leap that was stopped took its last candidate.
COEVO_FN double timeOfEarlyEnd(const Random& random, const EventTime& leap) {
  const double share = shareOfTheWay(leap.candidates, leap.gapsDropped, {random, Purpose::CandidateTime, leap.first});
  return lesser(leap.end, leap.begin + share * (leap.end - leap.begin));
}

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

/// One lane, after a leap's last candidate: moves the clock to its end, or to that candidate if it was stopped.
COEVO_FN void endLeap(const Realization& r) {
  LeapPlan& plan = r.status->leap;
  if (plan.gapsDropped > 0) {
    plan.endTime = timeOfEarlyEnd(r.random, placeInLeap(*r.status, plan.end - 1));
    plan.gapsDropped = 0;
  }
  r.status->time = plan.endTime;
}

}  // namespace coevo::engine
