// Exact sums over realizations. Integers add up to the same in any order; floating-point numbers do not.
#pragma once

#include "coevo/core/states.hpp"

namespace coevo::engine {

/// An unsigned integer of 192 bits, which holds the sum of 2^64 products of two counts.
struct Wide {
  u64 low = 0, middle = 0, high = 0;

  static COEVO_FN Wide product(u64 a, u64 b) { return {a * b, mulHigh(a, b), 0}; }

  // Both wrap round.
  Wide operator+(const Wide& other) const {
    const __uint128_t sum = lower() + other.lower();
    return {static_cast<u64>(sum), static_cast<u64>(sum >> 64), high + other.high + (sum < lower() ? 1 : 0)};
  }
  Wide operator-(const Wide& other) const {
    const __uint128_t rest = lower() - other.lower();
    return {static_cast<u64>(rest), static_cast<u64>(rest >> 64), high - other.high - (rest > lower() ? 1 : 0)};
  }
  __uint128_t lower() const { return __uint128_t{middle} << 64 | low; }
  bool operator==(const Wide&) const = default;
};

/// What is summed over realizations at each sample time.
struct Moment {
  enum Kind : u32 {
    Count,    ///< of chain `a`
    Product,  ///< of chains `a` and `b`
    Extinct,  ///< 1 if no node has a state in the bit mask `a`; chain s counts the nodes of state s
  };

  Kind kind;
  u32 a, b;

  COEVO_FN Wide of(const u64* counts) const {
    if (kind != Extinct) return Wide::product(counts[a], kind == Product ? counts[b] : 1);
    return {StateSet{a}.sum([&](u32 state) { return counts[state]; }) == 0 ? 1U : 0U};
  }
};

}  // namespace coevo::engine
