// Interval arithmetic: what a program can give, if each of its quantities is only known to lie in a range.
#pragma once

#include "coevo/core/program.hpp"

namespace coevo {

struct Interval {
  double least = unbounded, most = -unbounded;  ///< so it is empty

  COEVO_FN bool isEmpty() const { return least > most; }
  COEVO_FN bool has(double x) const { return least <= x && x <= most; }
};

inline constexpr Interval anyNumber = {-unbounded, unbounded};

COEVO_FN Interval hullOf(Interval a, Interval b) { return {lesser(a.least, b.least), greater(a.most, b.most)}; }

struct ValueRange {
  Interval values;  ///< those that are defined
  bool mayBeUndefined = false;

  /// Unless `node` is `none`, the value is that node's degree times something in `forEachLink`. So k_I / k is seen to
  /// be at most 1, whatever the range of k.
  u32 node = none;
  Interval forEachLink = {};

  COEVO_FN bool mayBeTrue() const { return values.least < 0 || values.most > 0; }
  COEVO_FN bool mayBeFalse() const { return values.has(0); }
};

namespace intervals {

/// For an operation that is monotone in each operand. Where it is undefined, as for inf - inf, it may be anything near
/// there. But 0 times a number without bound is 0.
COEVO_APART Interval overCorners(Interval a, Interval b, Op op) {
  Interval result;
  if (a.isEmpty() || b.isEmpty()) return result;
  COEVO_NOT_UNROLLED
  for (u32 corner = 0; corner < 4; ++corner) {
    const double x = corner / 2 == 0 ? a.least : a.most;
    const double y = corner % 2 == 0 ? b.least : b.most;
    const double value = op == Op::Multiply && (x == 0 || y == 0) ? 0 : resultOf(op, x, y, y);
    result = hullOf(result, isDefined(value) ? Interval{value, value} : Interval{-unbounded, unbounded});
  }
  return result;
}

/// The parts of an interval, less 0. They come as close to it as numbers can.
inline constexpr double tiniest = std::numeric_limits<double>::denorm_min();
COEVO_FN Interval positivePart(Interval a) { return {greater(a.least, tiniest), a.most}; }
COEVO_FN Interval negativePart(Interval a) { return {a.least, lesser(a.most, -tiniest)}; }
COEVO_FN Interval sizesIn(Interval a) {
  return {a.has(0) ? 0 : lesser(fabs(a.least), fabs(a.most)), greater(-a.least, a.most)};
}

COEVO_FN Interval quotientsOf(Interval a, Interval b) {
  return hullOf(overCorners(a, positivePart(b), Op::Divide), overCorners(a, negativePart(b), Op::Divide));
}

COEVO_FN Interval powersOf(Interval base, Interval exponent) {
  Interval result = overCorners(positivePart(base), exponent, Op::Power);
  if (base.has(0) && exponent.most > 0) result = hullOf(result, {0, 0});
  if (base.has(0) && exponent.has(0)) result = hullOf(result, {1, 1});
  if (base.least >= 0 || floor(exponent.most) < exponent.least)
    return result;  // only whole powers of those are defined
  const Interval sizes = overCorners(positivePart({-base.most, -base.least}), exponent, Op::Power);
  const bool isEven = exponent.least == exponent.most && floor(exponent.most / 2) == exponent.most / 2;
  const bool isOdd = exponent.least == exponent.most && !isEven;
  if (!isOdd) result = hullOf(result, sizes);
  return isEven ? result : hullOf(result, {-sizes.most, -sizes.least});
}

/// Of sin(2 pi turns), with a margin for its rounding.
COEVO_FN Interval sinesOf(Interval turns) {
  constexpr double rounding = 1e-14;
  if (!(turns.most - turns.least < 1)) return {-1, 1};
  const auto passes = [&](double turn) { return ceil(turns.least - turn - rounding) <= turns.most - turn + rounding; };
  const double atFirst = sineOfTurns(turns.least);
  const double atLast = sineOfTurns(turns.most);
  const double least = lesser(atFirst, atLast);
  const double most = greater(atFirst, atLast);
  return {passes(0.75) ? -1 : greater(least - rounding, -1.0), passes(0.25) ? 1 : lesser(most + rounding, 1.0)};
}

/// With a margin, since the rounded function may dip where the true one rises.
COEVO_FN Interval arcTangentsOf(Interval a) {
  constexpr double rounding = 1e-14;
  const Interval ends = overCorners(a, a, Op::Atan);
  return {ends.least - rounding * fabs(ends.least), ends.most + rounding * fabs(ends.most)};
}

COEVO_FN Interval truthsOf(bool mayFail, bool mayHold) { return {mayFail ? 0.0 : 1.0, mayHold ? 1.0 : 0.0}; }

COEVO_FN Interval valuesOf(Op op, const ValueRange& first, const ValueRange& second, const ValueRange& third) {
  const Interval a = first.values;
  const Interval b = second.values;
  if (a.isEmpty()) return a;
  const bool areOneNumber = a.least == a.most && b.least == a.least && b.most == a.least;
  const bool meet = a.least <= b.most && b.least <= a.most;
  if (op == Op::Not) return truthsOf(first.mayBeTrue(), a.has(0));
  if (op == Op::And) return truthsOf(a.has(0) || b.has(0), first.mayBeTrue() && second.mayBeTrue());
  if (op == Op::Or) return truthsOf(a.has(0) && b.has(0), first.mayBeTrue() || second.mayBeTrue());
  if (op == Op::Choose) return hullOf(first.mayBeTrue() ? b : Interval(), a.has(0) ? third.values : Interval());
  if (op == Op::Equal) return truthsOf(!areOneNumber, meet);
  if (op == Op::Unequal) return truthsOf(meet, !areOneNumber);
  if (op == Op::Sin) return sinesOf({a.least / (2 * pi), a.most / (2 * pi)});
  if (op == Op::Cos) return sinesOf({a.least / (2 * pi) + 0.25, a.most / (2 * pi) + 0.25});
  if (op == Op::Atan) return arcTangentsOf(a);
  if (op == Op::Abs) return sizesIn(a);
  if (op == Op::Ln) return overCorners(positivePart(a), a, op);
  if (op == Op::Sqrt) return overCorners({greater(a.least, 0.0), a.most}, a, op);
  if (op == Op::Divide) return quotientsOf(a, b);
  if (op == Op::Power) return powersOf(a, b);
  return overCorners(a, b, op);
}

COEVO_FN bool mayBecomeUndefined(Op op, Interval a, Interval b) {
  if (op == Op::Divide) return b.has(0);
  if (op == Op::Power) return a.least < 0 || (a.has(0) && b.least < 0);
  return (op == Op::Ln && a.least <= 0) || (op == Op::Sqrt && a.least < 0);
}

/// Carries on what is known for each link. A quotient of two such values is then known better than from their ranges.
COEVO_FN void followDegrees(ValueRange& result, Op op, const ValueRange& a, const ValueRange& b) {
  constexpr double rounding = 1e-12;
  const bool areOfOneNode = a.node != none && a.node == b.node;
  if (op == Op::Divide && areOfOneNode && !result.values.isEmpty()) {
    const Interval ratios = quotientsOf(a.forEachLink, b.forEachLink);
    const double margin = rounding * sizesIn(ratios).most;
    if (!(margin < unbounded) || ratios.isEmpty()) return;
    result.values = {greater(result.values.least, ratios.least - margin),
                     lesser(result.values.most, ratios.most + margin)};
  } else if ((op == Op::Add || op == Op::Subtract) && areOfOneNode) {
    result.node = a.node;
    result.forEachLink = overCorners(a.forEachLink, b.forEachLink, op);
  } else if (op == Op::Multiply && (a.node == none) != (b.node == none)) {
    result.node = lesser(a.node, b.node);
    result.forEachLink =
        overCorners(a.node == none ? a.values : a.forEachLink, b.node == none ? b.values : b.forEachLink, op);
  }
}

}  // namespace intervals

/// ofQuantity(instruction) gives the ValueRange of each quantity.
template <class Quantities>
COEVO_FN ValueRange rangeOf(const Instruction* program, u32 length, const Quantities& ofQuantity) {
  std::array<ValueRange, deepestStack + 1> stack;
  u32 size = 0;
  for (const Instruction* step = program; step < program + length; ++step) {
    const u32 operands = operandsOf(step->op);
    COEVO_ASSERT(operands <= size && size - operands <= deepestStack);
    size -= operands;
    if (operands == 0) {
      const Interval number = isDefined(step->number) ? Interval{step->number, step->number} : Interval();
      stack[size++] = step->isQuantity() ? ofQuantity(*step) : ValueRange{number, number.isEmpty()};
      continue;
    }
    const ValueRange& first = stack[size];
    const ValueRange& second = stack[size + operands / 2];
    const ValueRange& last = stack[size + operands - 1];
    ValueRange result{intervals::valuesOf(step->op, first, second, last)};
    result.mayBeUndefined = first.mayBeUndefined || second.mayBeUndefined || last.mayBeUndefined ||
                            intervals::mayBecomeUndefined(step->op, first.values, second.values);
    intervals::followDegrees(result, step->op, first, second);
    stack[size++] = result;
  }
  COEVO_ASSERT(size == 1);
  return stack[0];
}

}  // namespace coevo
