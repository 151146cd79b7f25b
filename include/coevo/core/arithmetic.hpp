// Functions for the formulas of general rules. The host's and the device's own round differently, and these use only
// operations that IEEE 754 fixes. What is undefined, such as a division by 0, is NaN.
#pragma once

#include <cmath>
#include <limits>
#include <numbers>

#include "coevo/core/random.hpp"

namespace coevo {

inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
inline constexpr double unbounded = std::numeric_limits<double>::infinity();
inline constexpr double pi = std::numbers::pi;

COEVO_FN bool isDefined(double x) { return x >= -unbounded; }

/// For n from -1022 to 1023.
COEVO_FN double twoToThe(i64 n) { return fromBits(static_cast<u64>(n + 1023) << 52); }

/// With x = n ln 2 + r and |r| <= ln 2 / 2: e^x = 2^n (1 + r + r^2 / 2! + ... + r^13 / 13!), within 2 ulp.
COEVO_FN double eToThe(double x) {
  if (!isDefined(x)) return x;
  if (x > 710) return unbounded;
  if (x < -746) return 0;
  constexpr double frontOfLn2 = 0x1.62e42fee00000p-1;  // short enough for its product with n to be exact
  constexpr double restOfLn2 = 0x1.a39ef35793c76p-33;
  const auto n = static_cast<i64>(x * 1.4426950408889634 + (x < 0 ? -0.5 : 0.5));
  const double r = (x - static_cast<double>(n) * frontOfLn2) - static_cast<double>(n) * restOfLn2;
  const double r2 = r * r;
  const double even =
      1. / 2 + r2 * (1. / 24 + r2 * (1. / 720 + r2 * (1. / 40320 + r2 * (1. / 3628800 + r2 * (1. / 479001600)))));
  const double odd =
      1. / 6 + r2 * (1. / 120 + r2 * (1. / 5040 + r2 * (1. / 362880 + r2 * (1. / 39916800 + r2 * (1. / 6227020800)))));
  return (1 + (r + r2 * (even + r * odd))) * twoToThe(n / 2) * twoToThe(n - n / 2);
}

COEVO_FN double naturalLog(double x) {
  if (!(x > 0)) return undefined;
  if (x == unbounded) return x;
  return x < 0x1p-1022 ? logarithm(x * 0x1p60) - 60 * 0.6931471805599453 : logarithm(x);
}

COEVO_FN double quotient(double x, double y) { return y == 0 ? double{undefined} : x / y; }

/// By squaring if y is whole, so that small powers of counts are exact. 0^0 is 1.
COEVO_FN double power(double x, double y) {
  if (!isDefined(x) || !isDefined(y)) return undefined;
  if (y != floor(y) || fabs(y) > 0x1p30) return x == 0 && y > 0 ? 0 : eToThe(y * naturalLog(x));
  double result = 1;
  for (auto left = static_cast<u32>(fabs(y)); left > 0; left /= 2) {
    if (left % 2 == 1) result *= x;
    x *= x;
  }
  return y < 0 ? quotient(1, result) : result;
}

/// For |r| <= pi / 2, by the series r - r^3 / 3! + ... up to r^21. Its two halves can be summed side by side.
COEVO_FN double sineNearZero(double r) {
  const double r2 = r * r;
  const double r4 = r2 * r2;
  double added = 1;
  double taken = 1;
  for (int n = 21; n > 5; n -= 4) {
    added = 1 + added * (r4 * (1.0 / (n * (n - 1) * (n - 2) * (n - 3))));
    taken = 1 + taken * (r4 * (1.0 / ((n - 2) * (n - 3) * (n - 4) * (n - 5))));
  }
  return r + r * (r4 * (1. / 120) * added - r2 * (1. / 6) * taken);
}

/// sin(2 pi turns), within 1e-15 and never beyond 1. It is folded into the quarter turns on either side of 0.
COEVO_FN double sineOfTurns(double turns) {
  double part = turns - floor(turns + 0.5);
  if (!isDefined(part)) return undefined;
  if (fabs(part) > 0.25) part = (part > 0 ? 0.5 : -0.5) - part;
  return greater(-1.0, lesser(sineNearZero(2 * pi * part), 1.0));
}

/// Within 1e-15 of its size. From the nearest of the angles 0, pi / 4 and pi / 2, the rest has a tangent r of at most
/// tan(pi / 8), and the series r - r^3 / 3 + ... is taken up to r^41.
COEVO_FN double arcTangent(double x) {
  constexpr double tangentOfAnEighth = std::numbers::sqrt2 - 1;
  const double size = fabs(x);
  double nearest = 0;
  double r = size;
  if (size > 1 / tangentOfAnEighth) {
    nearest = pi / 2;
    r = -1 / size;
  } else if (size > tangentOfAnEighth) {
    nearest = pi / 4;
    r = (size - 1) / (size + 1);
  }
  double sum = 0;
  for (int n = 41; n > 0; n -= 2) sum = 1.0 / n - r * r * sum;
  const double angle = nearest + r * sum;
  return x < 0 ? -angle : angle;
}

/// What ln x! has beyond x ln x - x + ln(2 pi x) / 2, for x from 12 on.
COEVO_FN double stirlingSeries(double x) {
  const double s = 1 / (x * x);
  return (1. / 12 - s * (1. / 360 - s * (1. / 1260 - s * (1. / 1680 - s / 1188)))) / x;
}

/// ln Gamma(x) for x > 0, within 1e-13: by Stirling's series, once Gamma(x + 1) = x Gamma(x) has raised x to 12.
COEVO_FN double logOfGamma(double x) {
  double raisedBy = 1;
  while (x < 12) raisedBy *= x++;
  return (x - 0.5) * naturalLog(x) - x + 0.9189385332046728 + stirlingSeries(x) - naturalLog(raisedBy);
}

}  // namespace coevo
