#include "theory/own_rules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/core/fault.hpp"

namespace coevo {
namespace {

bool hasPartner(const GeneralRule& rule) { return rule.nodes > 1 && rule.picks[1].among == NodePick::Neighbours; }

std::span<const Instruction> programOf(const GeneralRule& rule) {
  return std::span(rule.program).first(rule.conditionLength + rule.rateLength);
}

/// Empty if there is none.
std::string obstacleIn(const GeneralSpec& spec) {
  const GeneralRule& form = spec.form;
  if (form.per != RatePer::Node && form.per != RatePer::Link) return "is not about a node or a link";
  std::string foreign;
  const auto look = [&](const Expression& part) {
    const Instruction& step = part.top;
    const bool isOwn = step.op == Op::Share || ((step.op == Op::Degree || step.op == Op::Neighbours) && step.node == 0);
    const bool isAStateInSight = step.op == Op::IsIn && (step.node == 0 || (step.node == 1 && hasPartner(form)));
    if (step.isQuantity() && !isOwn && !isAStateInSight) foreign = part.word;
  };
  spec.rate.forEachPart(look);
  if (spec.condition) spec.condition->forEachPart(look);
  if (!foreign.empty())
    return fmt::format("depends on {}, which {}'s own neighbours do not tell", foreign, spec.nodes[0]);

  const Effect& effect = form.effects[0];
  const bool isOnOwnLink = effect.dropsLink() && hasPartner(form) && effect.other == 1;
  if (form.effectCount > 1) return "has several effects";
  if (effect.node != 0 || !(effect.kind == Effect::Change || isOnOwnLink)) {
    return fmt::format("does something other than change {}, or cut or move one of its links", spec.nodes[0]);
  }
  for (u32 named = 1; named < form.nodes; ++named) {
    const NodePick& pick = form.picks[named];
    const bool isTarget = effect.kind == Effect::Move && named == effect.target && pick.among == NodePick::Strangers &&
                          pick.of == 0 && pick.mustBe == pick.states;
    if (pick.byDegree || !(isTarget || (named == 1 && hasPartner(form)))) {
      return fmt::format(
          "picks {0}, which is neither a uniform neighbour of {1} nor a uniform stranger to whom {1} moves a link",
          spec.nodes[named], spec.nodes[0]);
    }
  }
  return "";
}

}  // namespace

double OwnRule::rateAt(const Eigen::Ref<const Eigen::RowVectorXd, 0, Eigen::InnerStride<>>& neighbours,
                       const Eigen::VectorXd& shares) const {
  const auto neighboursIn = [&](StateSet states) { return states.sum([&](u32 state) { return neighbours[state]; }); };
  if (partner != vacant && neighbours[partner] == 0) return 0;
  const auto valueOf = [&](const Instruction& step) -> double {
    if (step.op == Op::Degree) return neighbours.sum();
    if (step.op == Op::Neighbours) return neighboursIn(step.states);
    if (step.op == Op::IsIn) return step.states.has(step.node == 0 ? actor : partner) ? 1 : 0;
    return std::clamp(step.states.sum([&](u32 state) { return shares[state]; }), 0.0, 1.0);
  };
  const double rate =
      rateOf(source, [&](const Instruction* steps, u32 length) { return evaluate(steps, length, valueOf); });
  if (!(rate >= 0 && rate < unbounded)) {
    Fault fault{Fault::OfRate, 0, rate, undefined, {}};
    std::ranges::transform(programOf(source), fault.quantities.begin(),
                           [&](const Instruction& step) { return step.isQuantity() ? valueOf(step) : 0; });
    throw std::runtime_error(describeFault(source, fault));
  }
  if (partner == vacant) return rate;
  return rate * neighbours[partner] / (source.per == RatePer::Link ? 1 : neighboursIn(source.picks[1].states));
}

bool OwnRule::dependsOnShares() const { return std::ranges::count(programOf(source), Op::Share, &Instruction::op) > 0; }

std::vector<StateSet> OwnRule::statesToldApart() const {
  std::vector<StateSet> sets;
  if (partner != vacant) sets = {StateSet::of(partner), source.picks[1].states};
  for (const Instruction& step : programOf(source)) {
    if (step.op == Op::Neighbours) sets.push_back(step.states);
  }
  return sets;
}

void checkTheoryCanBeDerived(const Model& model) {
  for (const RuleSpec& spec : model.rules) {
    const std::string obstacle = spec.general ? obstacleIn(*spec.general) : "";
    if (!obstacle.empty())
      throw InputError(fmt::format("no equations can be derived, since {} {}", spec.title(), obstacle));
  }
}

std::vector<OwnRule> ownRulesOf(const GeneralRule& rule, u32 stateCount) {
  const Effect& effect = rule.effects[0];
  OwnRule own{.kind = effect.kind,
              .actor = static_cast<State>(lowestBit(rule.picks[0].mustBe.bits)),
              .result = effect.state,
              .source = rule};
  if (own.result == own.actor) return {};
  if (effect.kind == Effect::Move) own.targets = rule.picks[effect.target].states;
  if (!hasPartner(rule)) return {own};
  std::vector<OwnRule> rules;
  for (own.partner = 0; own.partner < stateCount; ++own.partner) {
    if (rule.picks[1].mustBe.has(own.partner)) rules.push_back(own);
  }
  return rules;
}

std::vector<OwnRule> ownRulesOf(const Scenario& scenario) {
  checkTheoryCanBeDerived(scenario.model);
  std::vector<OwnRule> rules;
  for (std::size_t i = 0; i < scenario.rules.size(); ++i) {
    if (scenario.rules[i].kind != RuleKind::General) continue;
    std::ranges::copy(ownRulesOf(scenario.rulesInFull[i], static_cast<u32>(scenario.model.states.size())),
                      std::back_inserter(rules));
  }
  return rules;
}

}  // namespace coevo
