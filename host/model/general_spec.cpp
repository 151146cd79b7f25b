#include "model/general_spec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "model/law_spec.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// The plain rule that does this to a node and its link, or nothing. The node's own state is `first`, and the other
/// end's `second`.
std::optional<Rule> plainEffect(const GeneralRule& form, State first, State second) {
  const Effect& effect = form.effects[0];
  const State actor = effect.node == 0 ? first : second;
  const State partner = effect.node == 0 ? second : first;
  const bool picksNoMore = form.nodes == form.siteNodes();
  if (form.per == RatePer::Node && picksNoMore && effect.kind == Effect::Change)
    return Rule{RuleKind::Spontaneous, actor, vacant, effect.state};
  if (form.per == RatePer::Node && picksNoMore && effect.kind == Effect::Death) return Rule{RuleKind::Death, actor};
  if (form.per == RatePer::Pair && picksNoMore && effect.kind == Effect::Join)
    return Rule{RuleKind::Create, actor, partner};
  if (form.per != RatePer::Link) return std::nullopt;
  if (picksNoMore && effect.kind == Effect::Change) return Rule{RuleKind::Contact, actor, partner, effect.state};
  if (picksNoMore && effect.kind == Effect::Cut) return Rule{RuleKind::Cut, actor, partner};
  const NodePick& target = form.picks[2];
  const bool picksAStranger = form.nodes == 3 && target.among == NodePick::Strangers && target.of == effect.node &&
                              !target.byDegree && target.mustBe == target.states;
  if (effect.kind != Effect::Move || effect.target != 2 || !picksAStranger) return std::nullopt;
  return Rule{.kind = RuleKind::Rewire, .actor = actor, .partner = partner, .targets = target.states};
}

}  // namespace

GeneralSpec GeneralSpec::of(const Rule& plain, u32 stateCount) {
  GeneralSpec spec;
  GeneralRule& form = spec.form;
  form.per = plain.ratePer();
  form.nodes = form.earlyNodes = form.siteNodes();
  const auto pickOf = [&](NodePick::Among among, StateSet states) {
    return NodePick{.among = among, .states = states, .mustBe = states};
  };
  if (form.nodes > 0) form.picks[0] = pickOf(NodePick::All, StateSet::of(plain.actor));
  if (form.nodes > 1)
    form.picks[1] = pickOf(plain.actsOnLink() ? NodePick::Neighbours : NodePick::Others, StateSet::of(plain.partner));
  spec.nodes = {"x", "y", "z"};
  form.effectCount = 1;
  switch (plain.kind) {
    case RuleKind::Spontaneous:
    case RuleKind::Contact:
      form.effects[0] = {.kind = Effect::Change, .state = plain.result};
      break;
    case RuleKind::Rewire:
      form.picks[form.nodes++] = pickOf(NodePick::Strangers, {plain.targets.bits & StateSet::first(stateCount).bits});
      form.effects[0] = {Effect::Move, 0, 1, 2};
      break;
    case RuleKind::Cut:
      form.effects[0] = {Effect::Cut, 0, 1, 1};
      break;
    case RuleKind::Create:
      form.effects[0] = {Effect::Join, 0, 1, 1};
      break;
    case RuleKind::Death:
      form.effects[0] = {Effect::Death};
      break;
    case RuleKind::Birth:
      spec.nodes = {"z"};
      form.effects[0] = {.kind = Effect::Birth, .state = plain.result};
      form.effects[form.effectCount++] = {.kind = Effect::Attach, .links = plain.links};
      break;
    case RuleKind::General:
      COEVO_UNREACHABLE();
  }
  return spec;
}

std::vector<Rule> GeneralSpec::plainShapes(u32 stateCount) const {
  if (condition || !rate.isLinearInShares() || form.linkKinds != everyKind) return {};
  if (form.per == RatePer::Network) {
    const bool attaches = form.effectCount == 2 && form.effects[1].kind == Effect::Attach && !form.effects[1].byDegree;
    if (form.nodes > 0 || !(attaches || form.effectCount == 1)) return {};
    return {{RuleKind::Birth, vacant, vacant, form.effects[0].state}};
  }
  if (form.effectCount > 1) return {};
  std::vector<Rule> shapes;
  for (State first = 0; first < stateCount; ++first) {
    for (State second = 0; second < (form.siteNodes() == 2 ? stateCount : 1); ++second) {
      if (!form.picks[0].mustBe.has(first) || (form.siteNodes() == 2 && !form.picks[1].mustBe.has(second))) continue;
      const std::optional<Rule> shape = plainEffect(form, first, second);
      if (!shape) return {};
      if (shape->result != shape->actor) shapes.push_back(*shape);
    }
  }
  return shapes;
}

GeneralRule GeneralSpec::bind(const std::map<std::string, double>& parameters, const std::string& place) const {
  GeneralRule rule = form;
  std::string words = place.substr(place.size() - std::min<std::size_t>(place.size(), 200)) + "\n";
  u32 length = 0;
  const auto append = [&](const Expression& part) {
    const bool isNew = std::count(rule.program.begin(), rule.program.begin() + length, part.top) == 0;
    if (part.top.isQuantity() && isNew) words += fmt::format("{}\n", fmt::join(split(part.word, '\n'), " "));
    rule.program.at(length++) = part.top;
  };
  std::optional<Expression> holds = condition ? std::optional(condition->with(parameters)) : std::nullopt;
  Expression value = rate.with(parameters);
  if (!form.isTimed && holds && holds->isConstant() && isDefined(holds->top.number)) {
    if (holds->top.number == 0) value = Expression::of(0);
    holds.reset();
  }
  if (holds) holds->forEachPart(append);
  rule.conditionLength = length;
  value.forEachPart(append);
  rule.rateLength = length - rule.conditionLength;
  rule.noteWhatItAsks();
  if (!form.isTimed && holds && holds->isConstant()) throw InputError(place + " has a condition that is undefined");
  words.copy(rule.words.data(), rule.words.size() - 1);

  const double constant = rule.program[length - 1].number;
  if (form.isTimed && rule.asks == GeneralRule::Nothing) {
    try {
      checkLaw(form.law, rule.program[0].number, constant, rateText);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", place, error.what()));
    }
  } else if (!form.isTimed && rule.rateLength == 1 && !(constant >= 0 && constant <= 1e100)) {
    throw InputError(
        fmt::format("{} has the rate {}, which is {}; a rate is from 0 to 1e100", place, quote(rateText), constant));
  }
  for (Effect& effect : rule.effects) {
    if (effect.kind == Effect::Attach && links)
      effect.links = linksOfANewborn(links->with(parameters).top.number, linksText, place);
  }
  return rule;
}

GeneralRule generalRuleOf(const Rule& plain, u32 stateCount, const std::string& place) {
  GeneralSpec spec = GeneralSpec::of(plain, stateCount);
  spec.rate = Expression::of(plain.rate);
  if (!plain.scaledBy.empty())
    spec.rate = {{Op::Multiply}, {spec.rate, {{Op::Share, 0, 0, plain.scaledBy}, {}, "the share"}}};
  return spec.bind({}, place);
}

u32 linksOfANewborn(double links, const std::string& text, const std::string& place) {
  if (!(links >= 0 && links <= maxBirthLinks) || links != std::floor(links)) {
    throw InputError(fmt::format("{}: a newborn's links {} is {}; give a whole number from 0 to {}", place, quote(text),
                                 links, maxBirthLinks));
  }
  return static_cast<u32>(links);
}

}  // namespace coevo
