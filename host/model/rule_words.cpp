#include "model/rule_words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {
namespace {

std::string inWords(StateSet some, const std::vector<std::string>& states) {
  std::string text;
  for (u32 state = 0; state < states.size(); ++state) {
    if (some.has(state)) text += (text.empty() ? "" : " or ") + states[state];
  }
  return text;
}

std::string inWords(const Rule& rule, const std::vector<std::string>& states) {
  switch (rule.kind) {
    case RuleKind::Spontaneous:
      return fmt::format("{} becomes {}", states[rule.actor], states[rule.result]);
    case RuleKind::Contact:
      return fmt::format("{} becomes {} by contact with {}", states[rule.actor], states[rule.result],
                         states[rule.partner]);
    case RuleKind::Rewire:
      return fmt::format("{} moves a link from {} to {}", states[rule.actor], states[rule.partner],
                         inWords(rule.targets, states));
    case RuleKind::Birth:
      return fmt::format("{} is born", states[rule.result]);
    case RuleKind::Death:
      return fmt::format("{} dies", states[rule.actor]);
    case RuleKind::Cut:
      return fmt::format("a link between {} and {} is cut", states[rule.actor], states[rule.partner]);
    case RuleKind::Create:
      return fmt::format("a link between {} and {} is made", states[rule.actor], states[rule.partner]);
    case RuleKind::General:
      break;
  }
  COEVO_UNREACHABLE();
}

std::string_view sitesInWords(RatePer per) {
  static const std::map<RatePer, std::string_view> words = {{RatePer::Node, "for each node"},
                                                            {RatePer::Link, "for each such link"},
                                                            {RatePer::Pair, "for each such pair of nodes"},
                                                            {RatePer::Network, "in all"}};
  return words.at(per);
}

class GeneralWords {
 public:
  /// `actors` are the states of the first node.
  GeneralWords(const GeneralSpec& spec, StateSet actors, const Model& model)
      : spec_(spec), form_(spec.form), actors_(actors), states_(model.states), kinds_(model.linkKinds) {}

  std::string effects() const {
    std::vector<std::string> parts;
    for (const Effect& effect : std::span(form_.effects).first(form_.effectCount)) parts.push_back(ofEffect(effect));
    return fmt::format("{}", fmt::join(parts, ", and "));
  }

  std::string site() const {
    if (form_.per == RatePer::Network) return "for the whole network";
    if (form_.per == RatePer::Node) return "for each " + nodeOf(actors_, "node", 0);
    const std::string second =
        nodeOf(form_.picks[1].states, form_.per == RatePer::Link ? "neighbour" : "other node", 1);
    return fmt::format("for each {} and each {}", nodeOf(actors_, "node", 0), second);
  }

  std::string sentences() const {
    std::string text = site();
    if (form_.isTimed) return fmt::format("{}. After a stay whose length is {}: {}", text, spec_.rateText, effects());
    for (u32 named = form_.siteNodes(); named < form_.nodes; ++named) {
      text += (named == form_.siteNodes() ? ", pick " : ", then ") + ofPick(named);
    }
    text += spec_.conditionText.empty() ? ". At" : fmt::format(". If {}, then at", spec_.conditionText);
    return fmt::format("{} the rate {}: {}", text, spec_.rateText, effects());
  }

 private:
  std::string nodeOf(StateSet some, std::string_view noun, u32 named) const {
    const bool isAny = some == StateSet::first(states_.size());
    return fmt::format("{}{} {}", isAny ? "" : inWords(some, states_) + " ", noun, spec_.nodes[named]);
  }

  std::string ofPick(u32 named) const {
    const NodePick& pick = form_.picks[named];
    std::string text = "a random " + nodeOf(pick.states, pick.isNearby() ? "neighbour" : "node", named);
    if (pick.isNearby()) text += " of " + spec_.nodes[pick.of];
    if (pick.among == NodePick::CommonNeighbours) text += " and " + spec_.nodes[pick.alsoOf];
    if (pick.among == NodePick::Strangers)
      text += fmt::format(" that is neither {0} nor linked to {0}", spec_.nodes[pick.of]);
    return pick.byDegree ? text + " in proportion to its degree" : text;
  }

  std::string ofEffect(const Effect& effect) const {
    const std::string& node = spec_.nodes[effect.node];
    switch (effect.kind) {
      case Effect::Change:
        return fmt::format("{} becomes {}", node, states_[effect.state]);
      case Effect::Birth:
        return fmt::format("a node {} is born as {}", node, states_[effect.state]);
      case Effect::Cut:
        return fmt::format("the link between {} and {} is cut", node, spec_.nodes[effect.other]);
      case Effect::Move:
        return fmt::format("{} moves its link from {} to {}", node, spec_.nodes[effect.other],
                           spec_.nodes[effect.target]);
      case Effect::Join:
        return fmt::format("{} links to {}", node, spec_.nodes[effect.target]);
      case Effect::Attach:
        return fmt::format("{} links to {} random nodes{}", node, spec_.linksText,
                           effect.byDegree ? " in proportion to their degrees" : "");
      case Effect::Switch:
        return fmt::format("the link between {} and {} becomes {}", node, spec_.nodes[effect.other],
                           kinds_[effect.linkKind]);
      case Effect::Death:
        return node + " dies";
    }
    COEVO_UNREACHABLE();
  }

  const GeneralSpec& spec_;
  const GeneralRule& form_;
  StateSet actors_;
  const std::vector<std::string>& states_;
  const std::vector<std::string>& kinds_;
};

/// With `inFull`, the rates too.
std::string describeRule(const Model& model, u32 number, bool inFull) {
  std::vector<const RuleSpec*> specs;
  StateSet actors;
  for (const RuleSpec& spec : model.rules) {
    if (spec.number != number) continue;
    specs.push_back(&spec);
    actors.add(StateSet::of(spec.shape.actor));
  }
  const RuleSpec& first = *specs.at(0);
  std::vector<std::string> parts;
  for (const RuleSpec* spec : specs) {
    std::string part;
    if (spec->general) {
      const GeneralWords words(*spec->general, actors, model);
      part = inFull ? words.sentences() : fmt::format("{}, {}", words.site(), words.effects());
    } else {
      const bool allDie = spec->kills() && specs.size() > 1 && specs.size() == model.states.size();
      part = allDie ? "a node dies" : inWords(spec->shape, model.states);
    }
    if (std::ranges::count(parts, part) == 0) parts.push_back(part);
  }
  std::string text = fmt::format("{}{}", first.name.empty() ? "" : quote(first.name) + ": ", fmt::join(parts, "; or "));
  if (!inFull || first.general) return text;
  if (first.links) text += fmt::format(" with links to {} random nodes", first.links->text());
  return fmt::format("{}, at the rate {} {}", text, first.rate.text(), sitesInWords(first.shape.ratePer()));
}

}  // namespace

std::string_view nameOf(RuleKind kind) {
  switch (kind) {
    case RuleKind::Spontaneous:
      return "spontaneous";
    case RuleKind::Contact:
      return "contact";
    case RuleKind::Rewire:
      return "rewire";
    case RuleKind::Birth:
      return "birth";
    case RuleKind::Death:
      return "death";
    case RuleKind::Cut:
      return "cut";
    case RuleKind::Create:
      return "create";
    case RuleKind::General:
      return "general";
  }
  COEVO_UNREACHABLE();
}

LogWords wordsForLog(const EffectRecord& effect, const Model& model) {
  const auto nameOfState = [&](State state) { return state == vacant ? "" : model.states[state]; };
  const auto asIf = [&](RuleKind kind) {
    return LogWords{std::string(nameOf(kind)), nameOfState(effect.from), nameOfState(effect.to)};
  };
  switch (effect.kind) {
    case Effect::Change:
      return asIf(effect.other == none ? RuleKind::Spontaneous : RuleKind::Contact);
    case Effect::Birth:
      return asIf(RuleKind::Birth);
    case Effect::Cut:
      return asIf(RuleKind::Cut);
    case Effect::Move:
      return asIf(RuleKind::Rewire);
    case Effect::Join:
    case Effect::Attach:
      return asIf(RuleKind::Create);
    case Effect::Switch:
      return {"switch", model.linkKinds[effect.from], model.linkKinds[effect.to]};
    case Effect::Death:
      return asIf(RuleKind::Death);
  }
  COEVO_UNREACHABLE();
}

std::string ruleInWords(const Model& model, u32 number) { return describeRule(model, number, false); }

std::string ruleWithItsRate(const Model& model, u32 number) { return describeRule(model, number, true); }

}  // namespace coevo
