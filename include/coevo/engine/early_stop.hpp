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

/// One lane, after a leap's last candidate: moves the clock to its end, or to that candidate if it was stopped. The
/// k-th of m uniform times is distributed as the sum of k exponentials over that of m + 1.
COEVO_FN void endLeap(const Realization& r) {
  LeapPlan& plan = r.status->leap;
  double& time = r.status->time;
  if (plan.gapsDropped > 0) {
    Stream stream{r.random, Purpose::CandidateTime, plan.first};
    const double until = gammaVariate(static_cast<double>(plan.end - plan.first), stream);
    const double after = gammaVariate(plan.gapsDropped, stream);
    plan.endTime = lesser(plan.endTime, time + until / (until + after) * (plan.endTime - time));
    plan.gapsDropped = 0;
  }
  time = plan.endTime;
}

}  // namespace coevo::engine
