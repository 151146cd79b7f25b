// How random bits are addressed, and how they become uniform and exponential numbers.
#pragma once

#include <bit>

#include "coevo/core/philox.hpp"

namespace coevo {

/// The registry of random streams. No two uses share one. A number is never changed, so that a seed gives the same
/// network and the same traits when a checkpoint is resumed.
enum class Purpose : u32 {
  InitialLink,
  InitialState,
  CandidateCount,
  Candidate,
  CandidateRemainder,
  CandidateTime,
  LeapTarget,
  BirthPartner,
  Arrival,
  Screening = 10,
  Reseeding,
  Generator,
  PoolTarget,
  OpeningProbe,
  EventTime,
  Restart,
  Pick,
  Stay = 19,
  NodeAttribute,
  Intervention,
  LinkTraits,
};

/// The random bits of one realization. They depend on no thread, lane or batch.
struct Random {
  u64 seed;
  u32 realization;

  COEVO_FN Block counter(Purpose purpose, u64 index, u32 part = 0) const {
    COEVO_EXPECT(index >> 56 == 0);
    return {static_cast<u32>(index), static_cast<u32>(index >> 32) | static_cast<u32>(purpose) << 24, part,
            realization};
  }
  COEVO_FN Block block(Purpose purpose, u64 index, u32 part = 0) const {
    return philox(counter(purpose, index, part), seed);
  }
};

/// The successive parts of one address, for samplers that use an unknown number of blocks.
struct Stream {
  Random random;
  Purpose purpose;
  u64 index;
  u32 part = 0;

  COEVO_FN Block next() { return random.block(purpose, index, part++); }
};

/// Uniform on 0 .. n - 1, to within n / 2^64.
COEVO_FN u32 below(u64 bits, u32 n) { return static_cast<u32>(mulHigh(bits, n)); }

/// Lemire's method: exactly uniform on 0 .. n - 1, if the few words that do not scale fairly are passed over.
COEVO_FN u32 scaled(u32 word, u32 n) { return static_cast<u32>(u64{word} * n >> 32); }
COEVO_FN bool scalesFairly(u32 word, u32 n) { return word * n >= n || word * n >= (0 - n) % n; }

/// Uniform on the open interval (0, 1).
COEVO_FN double unit(u64 bits) { return (static_cast<double>(static_cast<i64>(bits >> 12)) + 0.5) * 0x1p-52; }

inline constexpr u64 bitsOfRootHalf = 0x3FE6A09E667F3BCD;

COEVO_FN u64 bitsOf(double x) { return std::bit_cast<u64>(x); }
COEVO_FN double fromBits(u64 bits) { return std::bit_cast<double>(bits); }

/// The logarithm of a positive normal number, within 2 ulp. The host's and the device's own logarithms
/// round differently; this one uses only operations that IEEE 754 fixes.
/// With x = m 2^e and s = (m - 1) / (m + 1): log x = e log 2 + 2 (s + s^3 / 3 + s^5 / 5 + ...).
COEVO_FN double logarithm(double x) {
  COEVO_EXPECT(x >= 0x1p-1022);
  const i64 exponent = static_cast<i64>(bitsOf(x) - bitsOfRootHalf) >> 52;
  const double m = fromBits(bitsOf(x) - (static_cast<u64>(exponent) << 52));

  const double s = (m - 1) / (m + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double odd = 1. / 3 + s4 * (1. / 7 + s4 * (1. / 11 + s4 * (1. / 15 + s4 * (1. / 19))));
  const double even = 1. / 5 + s4 * (1. / 9 + s4 * (1. / 13 + s4 * (1. / 17 + s4 * (1. / 21))));
  return static_cast<double>(exponent) * 0.6931471805599453 + 2 * (s + s * (s2 * odd + s4 * even));
}

/// Exponential with mean 1.
COEVO_FN double exponential(u64 bits) { return -logarithm(unit(bits)); }

/// A waiting time and a further random number, such as a candidate has beside its site.
struct Arrival {
  double wait;  ///< exponential, with mean 1
  u64 bits;

  static COEVO_FN Arrival of(const Random& random, Purpose purpose, u64 number, u32 part = 0) {
    const Block block = random.block(purpose, number, part);
    return {exponential(block.front()), block.back()};
  }
};

}  // namespace coevo
