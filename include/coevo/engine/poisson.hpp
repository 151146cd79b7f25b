// A Poisson sampler with no approximate regime. cuRAND's switches to a normal law at large means.
#pragma once

#include <cmath>

#include "coevo/core/arithmetic.hpp"

namespace coevo::engine {

/// k log(k / mean) + mean - k, by a series where those terms would cancel (Loader 2000).
COEVO_FN double poissonDeviance(double k, double mean) {
  const double v = (k - mean) / (k + mean);
  if (fabs(v) >= 0.1) return k * logarithm(k / mean) + mean - k;
  double sum = (k - mean) * v;
  double power = 2 * k * v;
  for (int j = 3; j <= 19; j += 2) {
    power *= v * v;
    sum += power / j;
  }
  return sum;
}

/// log P(K = k), accurate at every mean.
COEVO_FN double logPoissonMass(double k, double mean) {
  if (k < 20) return k * logarithm(mean) - mean - logOfGamma(k + 1);
  return -poissonDeviance(k, mean) - 0.5 * logarithm(6.283185307179586 * k) - stirlingSeries(k);
}

/// Transformed rejection with a squeeze (Hormann 1993), which holds from a mean of 10.
template <class Generator>
COEVO_FN u64 poissonByRejection(double mean, Generator& generator) {
  const double b = 0.931 + 2.53 * sqrt(mean);
  const double a = -0.059 + 0.02483 * b;
  const double whole = floor(mean);  // kept apart, so that a huge mean does not round the offset
  for (;;) {
    const Block bits = generator.next();
    const double u = unit(bits.front()) - 0.5;
    const double v = unit(bits.back());
    const double margin = 0.5 - fabs(u);
    const double k = whole + floor((2 * a / margin + b) * u + (mean - whole) + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return static_cast<u64>(k);
    if (k < 0 || (margin < 0.013 && v > margin)) continue;
    const double hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (logarithm(v * hat) <= logPoissonMass(k, mean)) return static_cast<u64>(k);
  }
}

/// A Poisson number, for any mean from 0 to 2^52.
template <class Generator>
COEVO_FN u64 poisson(double mean, Generator& generator) {
  COEVO_EXPECT(mean >= 0 && mean <= 0x1p52);
  if (mean >= 10) return poissonByRejection(mean, generator);
  u64 arrivals = 0;
  double time = exponential(generator.next().front());
  for (; time < mean; ++arrivals) time += exponential(generator.next().front());
  return arrivals;
}

}  // namespace coevo::engine
