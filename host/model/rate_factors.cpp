#include "model/rate_factors.hpp"

#include <algorithm>

namespace coevo {
namespace {

using Program = std::vector<Instruction>;

const Program programOfOne = {{.number = 1}};

bool isCommonToAllSites(const Program& part) { return std::ranges::none_of(part, &Instruction::isAboutANode); }

bool readsTheClock(const Program& part) { return std::ranges::any_of(part, &Instruction::readsTheClock); }

/// The operands of the last step, which has two.
std::pair<Program, Program> operandsIn(const Program& program) {
  const Instruction* last = &program.back();
  const Instruction* second = startOfPart(last - 1);
  return {{program.data(), second}, {second, last}};
}

/// An empty program is nothing to join.
Program joined(Program first, const Program& second, Op op) {
  if (second.empty()) return first;
  if (first.empty() && op != Op::Divide) return second;
  if (first.empty()) first = programOfOne;
  first.insert(first.end(), second.begin(), second.end());
  first.push_back({op});
  return first;
}

struct Factors {
  Program common = {}, rest = {};  ///< each is empty if it is 1, or true
};

class Factoring {
 public:
  Factoring(GeneralRule& rule, const KnownRanges& known) : rule_(rule), known_(known) {}

  bool leavesClockInRest = false;

  Factors ofCondition(const Program& part) const {
    if (isCommonToAllSites(part)) return {.common = part};
    if (part.back().op != Op::And) return {.rest = part};
    const auto [first, second] = operandsIn(part);
    const Factors ofFirst = ofCondition(first);
    const Factors ofSecond = isSound(second) ? ofCondition(second) : Factors{.rest = second};
    return {joined(ofFirst.common, ofSecond.common, Op::And), joined(ofFirst.rest, ofSecond.rest, Op::And)};
  }

  Factors ofProduct(const Program& part) {
    const Instruction& last = part.back();
    if (isCommonToAllSites(part)) return isSound(part) ? Factors{.common = part} : Factors{.rest = part};
    if (last.op == Op::Weight && rule_.isSiteLink(last.node, last.other) && !rule_.timesWeight) {
      rule_.timesWeight = true;
      return {};
    }
    if (last.op != Op::Multiply && last.op != Op::Divide) return {.rest = part};
    const auto [first, second] = operandsIn(part);
    const Factors ofFirst = ofProduct(first);
    Factors ofSecond{.rest = second};
    if (last.op == Op::Multiply) {
      ofSecond = ofProduct(second);
    } else if (isCommonToAllSites(second) && isSound(second) && known_.ofFormula(second).values.least > 0) {
      ofSecond = {.common = second};
    }
    return {joined(ofFirst.common, ofSecond.common, last.op), joined(ofFirst.rest, ofSecond.rest, last.op)};
  }

 private:
  /// The bound on a product is the product of the bounds only if no factor is negative or undefined.
  bool isSound(const Program& part) const {
    if (!isCommonToAllSites(part)) return true;  // since it stays in the rest, or is taken apart further
    if (leavesClockInRest && readsTheClock(part)) return false;
    const ValueRange range = known_.ofFormula(part);
    return range.values.least >= 0 && !range.mayBeUndefined;
  }

  GeneralRule& rule_;
  const KnownRanges& known_;
};

}  // namespace

GeneralRule takeOutCommonFactor(GeneralRule& rule, const KnownRanges& known) {
  COEVO_EXPECT(!rule.isTimed);
  const auto partOf = [&](u32 part) { return Program(rule.stepsOf(part), rule.stepsOf(part) + rule.lengthOf(part)); };
  Factoring factoring(rule, known);
  const Factors condition = factoring.ofCondition(partOf(0));
  // A condition such as t < x.k may switch off a factor such as exp(t), so the two are bounded together.
  factoring.leavesClockInRest = readsTheClock(condition.rest);
  const bool isAllCommon = condition.rest.empty() && isCommonToAllSites(partOf(1));
  const Factors rate = isAllCommon ? Factors{.common = partOf(1)} : factoring.ofProduct(partOf(1));

  Program factor = rate.common.empty() ? programOfOne : rate.common;
  if (!condition.common.empty()) {  // condition ? factor : 0
    factor.insert(factor.begin(), condition.common.begin(), condition.common.end());
    factor.insert(factor.end(), {{.number = 0}, {Op::Choose}});
  }
  COEVO_ASSERT(factor.size() <= rule.factor.size());
  std::ranges::copy(factor, rule.factor.begin());
  rule.factorLength = static_cast<u32>(factor.size());
  const auto varies = [](const Instruction& step) { return step.readsTheClock() || step.op == Op::Share; };
  rule.factorVaries = std::ranges::any_of(factor, varies);
  rule.isSameAtAllSites = condition.rest.empty() && rate.rest.empty();

  GeneralRule rest = rule;
  const Program& restOfRate = rate.rest.empty() ? programOfOne : rate.rest;
  // In a rest such as x.k / t, a condition such as t > 1 is still needed for a bound.
  const Program guard = readsTheClock(rate.rest) || readsTheClock(condition.rest) ? partOf(0) : condition.rest;
  rest.program = {};
  std::ranges::copy(restOfRate, std::ranges::copy(guard, rest.program.begin()).out);
  rest.conditionLength = static_cast<u32>(guard.size());
  rest.rateLength = static_cast<u32>(restOfRate.size());
  rest.noteWhatItAsks();
  return rest;
}

}  // namespace coevo
