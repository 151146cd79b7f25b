#include "cpu/general_steps.hpp"

#include <algorithm>
#include <span>

namespace coevo::cpu {

void GeneralSteps::prepare(const Rules& rules, u32 topClass) {
  if (topClass == topClass_) return;
  if (topClass_ == none) {
    rates_ = {unbounded};
    for (u32 rule = 0; rule < rules.count; ++rule) {
      ratesOf_[rule] = rules.general.list[rule].onlyCounts.empty() ? 0 : static_cast<u32>(rates_.size());
      if (ratesOf_[rule] != 0) rates_.resize(rates_.size() + (degrees + 1) * (degrees + 1), -1);
    }
    stacks_.assign(2 * linkTypes, {});
  }
  topClass_ = topClass;
  for (State first = 0; first < rules.states; ++first) {
    for (State second = 0; second < rules.states; ++second) {
      stacks_[linkType(first, second)] = stackOf(rules, false, first, second);
      stacks_[linkTypes + linkType(first, second)] = stackOf(rules, true, first, second);
    }
    stacks_[linkType(first, vacant)] = stackOf(rules, false, first, vacant);  // for a node with no neighbour
  }
}

GeneralSteps::Step GeneralSteps::stepOf(const Rules& rules, u32 index, State second, bool secondActs) const {
  const GeneralRule& rule = rules.general.list[index];
  const NodePick& next = rule.picks[1];
  const bool picksAnyNeighbour = rule.per == RatePer::Node && rule.nodes > 1 && next.among == NodePick::Neighbours &&
                                 !next.byDegree && next.states == StateSet::first(rules.states);
  if (picksAnyNeighbour && !next.mustBe.has(second)) return {};

  const std::span effects = std::span(rule.effects).first(rule.effectCount);
  const bool relinks =
      std::ranges::any_of(effects, [](const Effect& effect) { return effect.dropsLink() || effect.gainsLink(); });
  Step step{relinks ? Step::Relink : Step::Other, static_cast<u8>(index), effects[0].state, secondActs,
            ratesOf_[index]};
  const bool nodesAreKnown = rule.nodes == rule.siteNodes() || (rule.nodes == 2 && picksAnyNeighbour);
  const bool changesActor = effects.size() == 1 && effects[0].kind == Effect::Change && effects[0].node == 0 &&
                            step.result != rules.list[index].actor;
  if (nodesAreKnown && changesActor && (rule.hasConstantRate() || step.rates != 0)) step.kind = Step::Change;
  const NodePick& target = rule.picks[2];
  const bool picksAStranger = rule.nodes == 3 && rule.earlyNodes <= 2 && target.among == NodePick::Strangers &&
                              target.of == 0 && target.mustBe == target.states;
  const bool movesItsLink =
      effects.size() == 1 && effects[0].kind == Effect::Move && effects[0].node == 0 && effects[0].other == 1;
  if ((rule.per == RatePer::Link || picksAnyNeighbour) && picksAStranger && movesItsLink && rule.hasConstantRate())
    step.kind = Step::Move;
  return step;
}

/// In the order of GeneralThinning, and with the same sums.
GeneralSteps::Stack GeneralSteps::stackOf(const Rules& rules, bool isLink, State first, State second) const {
  Stack stack{{0, unbounded, unbounded, unbounded}, {}};
  u32 band = 0;
  const auto add = [&](State actor, State partner, bool secondActs) {
    for (u64 left = rules.general.rulesOf(isLink ? RatePer::Link : RatePer::Node, actor); left != 0; left &= left - 1) {
      const u32 rule = lowestBit(left);
      if (isLink && !rules.general.list[rule].picks[1].mustBe.has(partner)) continue;
      stack.steps[band] = band < Stack::bands ? stepOf(rules, rule, partner, secondActs) : Step{Step::Other};
      if (band == Stack::bands) return;
      stack.floors[band + 1] = stack.floors[band] + rules.general.bounds[topClass_][rule].atAnyDegree;
      band += 1;
    }
  };
  add(first, second, false);
  if (isLink) add(second, first, true);
  return stack;
}

}  // namespace coevo::cpu
