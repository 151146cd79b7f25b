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
  for (const RuleSpec& rule : rules) {
    for (State other = 0; rule.shape.kind == RuleKind::Contact && other < states.size(); ++other) {
      const Chain triple{other, rule.shape.actor, rule.shape.partner};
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
