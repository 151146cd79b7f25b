#include "model/ranges.hpp"

#include <algorithm>
#include <vector>

namespace coevo {
namespace {

/// For a function that is monotone in each argument. Where it is undefined, as for inf - inf, it may be anything near
/// there.
template <class Function>
Interval overCorners(Interval a, Interval b, const Function& function) {
  Interval result;
  if (a.isEmpty() || b.isEmpty()) return result;
  for (const double x : {a.least, a.most}) {
    for (const double y : {b.least, b.most}) {
      const double value = function(x, y);
      result = hullOf(result, isDefined(value) ? Interval{value, value} : anyNumber);
    }
  }
  return result;
}

Interval overCorners(Interval a, Interval b, Op op) {
  return overCorners(
      a, b, [op](double x, double y) { return op == Op::Multiply && (x == 0 || y == 0) ? 0 : resultOf(op, x, y, y); });
}

/// The parts of an interval, less 0. They come as close to it as numbers can.
constexpr double tiniest = std::numeric_limits<double>::denorm_min();
Interval positivePart(Interval a) { return {std::max(a.least, tiniest), a.most}; }
Interval negativePart(Interval a) { return {a.least, std::min(a.most, -tiniest)}; }
Interval sizesIn(Interval a) {
  return {a.has(0) ? 0 : std::min(std::abs(a.least), std::abs(a.most)), std::max(-a.least, a.most)};
}

Interval quotientsOf(Interval a, Interval b) {
  return hullOf(overCorners(a, positivePart(b), Op::Divide), overCorners(a, negativePart(b), Op::Divide));
}

Interval powersOf(Interval base, Interval exponent) {
  Interval result = overCorners(positivePart(base), exponent, Op::Power);
  if (base.has(0) && exponent.most > 0) result = hullOf(result, {0, 0});
  if (base.has(0) && exponent.has(0)) result = hullOf(result, {1, 1});
  if (base.least >= 0 || std::floor(exponent.most) < exponent.least)
    return result;  // only whole powers of those are defined
  const Interval sizes = overCorners(positivePart({-base.most, -base.least}), exponent, Op::Power);
  const bool isEven = exponent.least == exponent.most && std::fmod(exponent.most, 2) == 0;
  const bool isOdd = exponent.least == exponent.most && !isEven;
  if (!isOdd) result = hullOf(result, sizes);
  return isEven ? result : hullOf(result, {-sizes.most, -sizes.least});
}

/// Of sin(2 pi turns), with a margin for its rounding.
Interval sinesOf(Interval turns) {
  constexpr double rounding = 1e-14;
  if (!(turns.most - turns.least < 1)) return {-1, 1};
  const auto passes = [&](double turn) {
    return std::ceil(turns.least - turn - rounding) <= turns.most - turn + rounding;
  };
  const auto [least, most] = std::minmax({sineOfTurns(turns.least), sineOfTurns(turns.most)});
  return {passes(0.75) ? -1 : std::max(least - rounding, -1.0), passes(0.25) ? 1 : std::min(most + rounding, 1.0)};
}

Interval truthsOf(bool mayFail, bool mayHold) { return {mayFail ? 0.0 : 1.0, mayHold ? 1.0 : 0.0}; }

Interval valuesOf(Op op, const ValueRange& first, const ValueRange& second, const ValueRange& third) {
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
  if (op == Op::Abs) return sizesIn(a);
  if (op == Op::Ln) return overCorners(positivePart(a), a, op);
  if (op == Op::Sqrt) return overCorners({std::max(a.least, 0.0), a.most}, a, op);
  if (op == Op::Divide) return quotientsOf(a, b);
  if (op == Op::Power) return powersOf(a, b);
  return overCorners(a, b, op);
}

bool mayBecomeUndefined(Op op, Interval a, Interval b) {
  if (op == Op::Divide) return b.has(0);
  if (op == Op::Power) return a.least < 0 || (a.has(0) && b.least < 0);
  return (op == Op::Ln && a.least <= 0) || (op == Op::Sqrt && a.least < 0);
}

/// Carries on what is known for each link. A quotient of two such values is then known better than from their ranges.
void followDegrees(ValueRange& result, Op op, const ValueRange& a, const ValueRange& b) {
  constexpr double rounding = 1e-12;
  const bool areOfOneNode = a.node != none && a.node == b.node;
  if (op == Op::Divide && areOfOneNode && !result.values.isEmpty()) {
    const Interval ratios = quotientsOf(a.forEachLink, b.forEachLink);
    const double margin = rounding * sizesIn(ratios).most;
    if (!(margin < unbounded) || ratios.isEmpty()) return;
    result.values = {std::max(result.values.least, ratios.least - margin),
                     std::min(result.values.most, ratios.most + margin)};
  } else if ((op == Op::Add || op == Op::Subtract) && areOfOneNode) {
    result.node = a.node;
    result.forEachLink = overCorners(a.forEachLink, b.forEachLink, op);
  } else if (op == Op::Multiply && (a.node == none) != (b.node == none)) {
    result.node = std::min(a.node, b.node);
    result.forEachLink =
        overCorners(a.node == none ? a.values : a.forEachLink, b.node == none ? b.values : b.forEachLink, op);
  }
}

}  // namespace

ValueRange rangeOf(std::span<const Instruction> program,
                   const std::function<ValueRange(const Instruction&)>& ofQuantity) {
  std::vector<ValueRange> stack;
  for (const Instruction& step : program) {
    const std::size_t operands = operandsOf(step.op);
    if (operands == 0) {
      const ValueRange number = isDefined(step.number) ? ValueRange{{step.number, step.number}} : ValueRange{{}, true};
      stack.push_back(step.isQuantity() ? ofQuantity(step) : number);
      continue;
    }
    const ValueRange* const first = &stack[stack.size() - operands];
    const ValueRange& second = first[operands / 2];
    const ValueRange& last = first[operands - 1];
    ValueRange result{valuesOf(step.op, *first, second, last)};
    result.mayBeUndefined = first->mayBeUndefined || second.mayBeUndefined || last.mayBeUndefined ||
                            mayBecomeUndefined(step.op, first->values, second.values);
    followDegrees(result, step.op, *first, second);
    stack.resize(stack.size() - operands);
    stack.push_back(result);
  }
  COEVO_ASSERT(stack.size() == 1);
  return stack.back();
}

}  // namespace coevo
