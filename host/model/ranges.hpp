// Interval arithmetic: what a program can give, if each of its quantities is only known to lie in a range.
#pragma once

#include <functional>
#include <span>

#include "coevo/core/program.hpp"

namespace coevo {

struct Interval {
  double least = unbounded, most = -unbounded;  ///< so it is empty

  bool isEmpty() const { return least > most; }
  bool has(double x) const { return least <= x && x <= most; }
};

inline constexpr Interval anyNumber = {-unbounded, unbounded};

inline Interval hullOf(Interval a, Interval b) { return {lesser(a.least, b.least), greater(a.most, b.most)}; }

struct ValueRange {
  Interval values;  ///< those that are defined
  bool mayBeUndefined = false;

  /// Unless `node` is `none`, the value is that node's degree times something in `forEachLink`. So k_I / k is seen to
  /// be at most 1, whatever the range of k.
  u32 node = none;
  Interval forEachLink = {};

  bool mayBeTrue() const { return values.least < 0 || values.most > 0; }
};

ValueRange rangeOf(std::span<const Instruction> program,
                   const std::function<ValueRange(const Instruction&)>& ofQuantity);

}  // namespace coevo
