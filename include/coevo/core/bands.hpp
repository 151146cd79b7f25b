// Cuts the rates of plain rules into the bands of `leap`. A realization does so again when an intervention changes one.
#pragma once

#include "coevo/core/rules.hpp"

namespace coevo {

/// The rules that apply to a slot are stacked, each as high as its rate. A band ends wherever any stack has a boundary.
class BandCutter {
 public:
  /// `actions` has room for two bands a rule.
  COEVO_FN BandCutter(const Rules& rules, Rates& rates, Action* actions)
      : rules_(rules), rates_(rates), bands_(rates.bands), actions_(actions) {
    COEVO_EXPECT(rules.canLeap);
    // The slowest come first, so that adding a huge rate does not round a tiny one away.
    for (u32 rule = 0; rule < rules.count; ++rule) {
      u32 place = rule;
      for (; place > 0 && rateOf(order_[place - 1]) > rateOf(rule); --place) order_[place] = order_[place - 1];
      order_[place] = static_cast<u8>(rule);
    }
  }

  COEVO_APART void cut() {
    bands_.count = 0;
    bands_.linkBound = cutStacks(RatePer::Link);
    bands_.linkEnd = bands_.count;
    bands_.nodeBound = cutStacks(RatePer::Node);
    bands_.pairBegin = bands_.count;
    bands_.pairBound = addOneForEachRule(RatePer::Pair);
    bands_.birthBegin = bands_.count;
    bands_.birthRate = addOneForEachRule(RatePer::Network);
  }

 private:
  struct Layer {
    Action action;
    double top;
  };

  COEVO_FN double rateOf(u32 rule) const { return rates_.least[rule]; }

  /// What a rule does to a slot with these ends.
  COEVO_FN Action actionOf(u8 index, bool firstActs, State first, State second) const {
    const Rule& rule = rules_.list[index];
    switch (rule.kind) {
      case RuleKind::Spontaneous:
        return {Action::Change, rule.result, rule.result, index};
      case RuleKind::Death:
        return {Action::Death, rule.result, rule.result, index};
      case RuleKind::Contact:
        return {Action::Change, firstActs ? rule.result : first, firstActs ? second : rule.result, index};
      case RuleKind::Rewire:
        return {firstActs ? Action::RewireByFirst : Action::RewireBySecond, first, second, index};
      case RuleKind::Cut:
        return {Action::Cut, first, second, index};
      case RuleKind::Create:
        return {first == rule.actor ? Action::Create : Action::Nothing, first, second, index};
      case RuleKind::Birth:
        return {Action::Birth, vacant, vacant, index};
      case RuleKind::General:
        break;
    }
    COEVO_UNREACHABLE();
  }

  /// In the stack of a slot with these ends, the lowest layer that reaches above `height`. A node is both ends.
  COEVO_FN Layer layerAbove(double height, RatePer per, State first, State second) const {
    double top = 0;
    for (u32 place = 0; place < rules_.count; ++place) {
      const u8 index = order_[place];
      const Rule& rule = rules_.list[index];
      if (rule.ratePer() != per) continue;
      if (first == rule.actor && second == (per == RatePer::Link ? rule.partner : first)) {
        top += rateOf(index);
        if (top > height) return {actionOf(index, true, first, second), top};
      }
      if (per == RatePer::Link && second == rule.actor && first == rule.partner) {
        top += rateOf(index);
        if (top > height) return {actionOf(index, false, first, second), top};
      }
    }
    return {{Action::Nothing, first, second, 0}, unbounded};
  }

  /// Calls visit(first, second) for the model's states and `vacant`.
  template <class Visit>
  COEVO_FN void forEachType(const Visit& visit) const {
    const auto stateOf = [&](u32 code) { return code == rules_.states ? State{vacant} : static_cast<State>(code); };
    for (u32 first = 0; first <= rules_.states; ++first) {
      for (u32 second = 0; second <= rules_.states; ++second) visit(stateOf(first), stateOf(second));
    }
  }

  COEVO_FN Action& nextAction(State first, State second) const {
    return actions_[bands_.count * linkTypes + linkType(first, second)];
  }

  /// Gives the height of the tallest.
  COEVO_FN double cutStacks(RatePer per) {
    for (double bottom = 0;;) {
      double top = unbounded;
      forEachType([&](State first, State second) { top = lesser(top, layerAbove(bottom, per, first, second).top); });
      if (top == unbounded) return bottom;
      forEachType([&](State first, State second) {
        nextAction(first, second) = layerAbove(bottom, per, first, second).action;
      });
      bands_.rate[bands_.count++] = top - bottom;
      bottom = top;
    }
  }

  /// Gives the sum of their rates.
  COEVO_FN double addOneForEachRule(RatePer per) {
    double sum = 0;
    for (u8 index = 0; index < rules_.count; ++index) {
      if (rules_.list[index].ratePer() != per || rateOf(index) == 0) continue;
      forEachType([&](State first, State second) { nextAction(first, second) = actionOf(index, true, first, second); });
      bands_.rate[bands_.count++] = rateOf(index);
      sum += rateOf(index);
    }
    return sum;
  }

  const Rules& rules_;
  const Rates& rates_;
  Bands& bands_;
  Action* actions_;
  std::array<u8, maxRules> order_;
};

}  // namespace coevo
