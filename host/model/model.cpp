#include "model/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {

std::string RuleSpec::title() const {
  return fmt::format("{}: rule {}{}", place, number + 1, name.empty() ? "" : fmt::format(" ({})", quote(name)));
}

bool RuleSpec::kills() const {
  return general ? std::ranges::count(general->form.effects, Effect::Death, &Effect::kind) > 0
                 : shape.kind == RuleKind::Death;
}

bool RuleSpec::changesNetwork() const {
  if (!general) return shape.kind != RuleKind::Spontaneous && shape.kind != RuleKind::Contact;
  return std::ranges::any_of(general->form.effects, [](const Effect& effect) { return effect.kind != Effect::Change; });
}

bool RuleSpec::addsOrRemovesLinks() const {
  if (!general) return changesNetwork() && shape.kind != RuleKind::Rewire;
  return std::ranges::any_of(general->form.effects, [](const Effect& effect) {
    return effect.kind != Effect::Change && effect.kind != Effect::Move && effect.kind != Effect::Switch;
  });
}

std::vector<Rule> RuleSpec::shapesAtOneTime(u32 stateCount) const {
  if (!general) return {shape};
  bool readsOnlyTheClock = !general->form.isTimed && (asksFor(Op::Time) || asksFor(Op::Table));
  general->forEachPart([&](const Expression& part) {
    readsOnlyTheClock = readsOnlyTheClock && (!part.top.isQuantity() || part.top.readsTheClock());
  });
  if (!readsOnlyTheClock) return {};
  GeneralSpec still = *general;
  still.condition.reset();
  still.rate = Expression::of(1);
  return still.plainShapes(stateCount);
}

bool RuleSpec::asksFor(Op quantity) const {
  bool asks = false;
  if (general) general->forEachPart([&](const Expression& part) { asks = asks || part.top.op == quantity; });
  return asks;
}

bool RuleSpec::usesParameter(const std::string& parameter) const {
  if (!general) return std::ranges::count(rate.variables(), parameter) > 0;
  bool uses = false;
  general->forEachPart([&](const Expression& part) { uses = uses || (part.isParameter() && part.word == parameter); });
  return uses;
}

Vocabulary Model::vocabulary(bool hasFormat3) const {
  Vocabulary names{.states = states, .parameters = parameterNames(), .hasFormat3 = hasFormat3, .linkKinds = linkKinds};
  for (const AttributeSpec& attribute : attributes) names.attributes.push_back(attribute.name);
  for (const TableSpec& table : tables) names.tables.push_back(table.name);
  return names;
}

TraitSizes Model::traitSizes() const {
  const bool hasStays =
      std::ranges::any_of(rules, [](const RuleSpec& spec) { return spec.general && spec.general->form.isTimed; });
  return {.linkKinds = static_cast<u32>(linkKinds.size()),
          .hasWeights = asksFor(Op::Weight),
          .attributes = static_cast<u32>(attributes.size()),
          .hasStays = hasStays,
          .hasTimeline = hasStays || !attributes.empty() || !interventions.empty()};
}

bool Model::asksFor(Op quantity) const {
  return std::ranges::any_of(rules, [&](const RuleSpec& spec) { return spec.asksFor(quantity); });
}

Clockwork Model::clockwork() const {
  Clockwork all{.rows = tableRows};
  std::ranges::transform(tables, all.tables.begin(), &TableSpec::shape);
  return all;
}

std::vector<std::string> Model::variables() const {
  std::vector<std::string> names;
  for (const InterventionSpec& intervention : interventions) {
    for (const MeasureSpec& measure : intervention.measures) {
      if (!measure.form.movesNodes() && std::ranges::count(names, measure.parameter) == 0)
        names.push_back(measure.parameter);
    }
  }
  return names;
}

bool Model::hasGeneralRules() const {
  return std::ranges::any_of(rules, [](const RuleSpec& spec) { return spec.general.has_value(); });
}

State Model::state(std::string_view stateName) const {
  const auto found = std::ranges::find(states, stateName);
  if (found == states.end()) throw InputError(unknownName("state", stateName, states));
  return static_cast<State>(found - states.begin());
}

std::vector<std::string> Model::parameterNames() const {
  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return names;
}

std::vector<NamedChain> Model::closureChains() const {
  std::vector<NamedChain> chains;
  for (const Closure& closure : closures) {
    for (const Relation& relation : closure.relations) {
      for (const NamedChain& chain : relation.measured) chains.push_back(chain);
      for (std::size_t i = 0; i < relation.inputs.size(); ++i) {
        if (relation.inputs[i]) chains.push_back({relation.prediction.variables()[i], *relation.inputs[i]});
      }
    }
  }
  return chains;
}

std::vector<NamedChain> Model::contactTriples() const {
  const std::vector<NamedChain> spellings = closureChains();
  std::vector<NamedChain> triples;
  std::vector<Rule> shapes;
  for (const RuleSpec& spec : rules)
    std::ranges::copy(spec.shapesAtOneTime(static_cast<u32>(states.size())), std::back_inserter(shapes));
  for (const Rule& shape : shapes) {
    for (State other = 0; shape.kind == RuleKind::Contact && other < states.size(); ++other) {
      const Chain triple{other, shape.actor, shape.partner};
      if (std::ranges::count(triples, triple, &NamedChain::chain) > 0) continue;
      const auto own = std::ranges::find(spellings, triple, &NamedChain::chain);
      triples.push_back({own != spellings.end() ? own->name : spell(triple, states), triple});
    }
  }
  return triples;
}

std::vector<NamedChain> Model::theoryChains() const {
  std::vector<NamedChain> chains;
  for (const Chain& chain : nodeAndLinkChains(states.size())) chains.push_back({spell(chain, states), chain});
  std::ranges::copy(contactTriples(), std::back_inserter(chains));
  return chains;
}

}  // namespace coevo
