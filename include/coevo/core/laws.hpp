// The laws from which the lengths of stays, the attributes of nodes and the weights of links are drawn. Every sampler
// is exact, and gives the same bits on any back end.
#pragma once

#include "coevo/core/arithmetic.hpp"

namespace coevo {

/// The three kinds of draw that the laws are made of, from one stream.
struct StreamDraws {
  Stream& stream;

  COEVO_FN double uniform() const { return unit(stream.next().front()); }
  COEVO_FN double exponential() const { return coevo::exponential(stream.next().front()); }
  /// Standard normal, by the polar method.
  COEVO_FN double normal() const {
    for (;;) {
      const Block bits = stream.next();
      const double x = 2 * unit(bits.front()) - 1;
      const double y = 2 * unit(bits.back()) - 1;
      const double square = x * x + y * y;
      if (square < 1) return x * sqrt(-2 * logarithm(square) / square);
    }
  }
};

/// The sum of `shape` exponentials, by rejection from a cubed normal (Marsaglia and Tsang 2000).
template <class Draws>
COEVO_FN double gammaVariate(double shape, const Draws& draws) {
  COEVO_EXPECT(shape >= 1);
  const double d = shape - 1. / 3;
  const double c = 1 / sqrt(9 * d);
  for (;;) {
    const double x = draws.normal();
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = draws.uniform();
    if (u < 1 - 0.0331 * (x * x) * (x * x)) return d * v;
    if (logarithm(u) < x * x / 2 + d * (1 - v + logarithm(v))) return d * v;
  }
}

/// Each has one or two numbers.
enum class Law : u8 {
  Fixed,        ///< the value
  Exponential,  ///< the mean
  Gamma,        ///< the mean and the shape
  Weibull,      ///< likewise
  Lognormal,    ///< the mean and the standard deviation, both of the value itself
  Uniform,      ///< the least and the most
  LogUniform,   ///< likewise
};

/// Whether these are numbers of the law. One that has only one ignores the second.
COEVO_FN bool fitsLaw(Law law, double first, double second) {
  const auto isPositive = [](double number) { return number >= 1e-100 && number <= 1e100; };
  switch (law) {
    case Law::Fixed:
    case Law::Exponential:
      return isPositive(first);
    case Law::Gamma:
    case Law::Weibull:
      return isPositive(first) && isPositive(second);
    case Law::Lognormal:
      return isPositive(first) && (second == 0 || isPositive(second));
    case Law::Uniform:
      return first >= 0 && first <= second && isPositive(second);
    case Law::LogUniform:
      return isPositive(first) && first <= second && isPositive(second);
  }
  COEVO_UNREACHABLE();
}

template <class Draws>
COEVO_FN double drawFrom(Law law, double first, double second, const Draws& draws) {
  COEVO_EXPECT(fitsLaw(law, first, second));
  switch (law) {
    case Law::Fixed:
      return first;
    case Law::Exponential:
      return first * draws.exponential();
    case Law::Gamma: {
      // Below 1, Gamma(a) = Gamma(a + 1) U^(1 / a).
      const double drawn = first / second * gammaVariate(second >= 1 ? second : second + 1, draws);
      return second >= 1 ? drawn : drawn * eToThe(logarithm(draws.uniform()) / second);
    }
    case Law::Weibull:  // scale E^(1 / shape), whose mean is scale Gamma(1 + 1 / shape)
      return first * eToThe(naturalLog(draws.exponential()) / second - logOfGamma(1 + 1 / second));
    case Law::Lognormal: {
      const double varianceOfLog = naturalLog(1 + lesser(second / first, 1e150) * lesser(second / first, 1e150));
      return first * eToThe(sqrt(varianceOfLog) * draws.normal() - varianceOfLog / 2);
    }
    case Law::Uniform:
      return lesser(first + (second - first) * draws.uniform(), second);
    case Law::LogUniform:
      return greater(first, lesser(first * eToThe(draws.uniform() * naturalLog(second / first)), second));
  }
  COEVO_UNREACHABLE();
}

}  // namespace coevo
