// Closures, from a model file or from the command line.
#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "model/model.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::optional<Chain> readClosureVariable(const Model& model, const std::string& name) {
  const bool isParameter = std::ranges::count(model.parameterNames(), name) > 0;
  std::optional<Chain> chain;
  try {
    chain = model.chain(name);
  } catch (const InputError& error) {
    if (!isParameter)
      throw InputError(fmt::format("{}. Nor is {} a parameter{}", error.what(), quote(name),
                                   suggestion(name, model.parameterNames())));
  }
  if (chain && isParameter) throw InputError(fmt::format("'{}' is both a chain and a parameter; rename one", name));
  return chain;
}

Relation parseRelation(const Model& model, std::string_view text) {
  // Any later '=' is part of a comparison in the formula.
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos)
    throw InputError(fmt::format("{} must be chains, one '=', and a formula", quote(text)));
  const auto terms = split(text.substr(0, equals), '+');
  Relation relation{
      fmt::format("{}", fmt::join(terms, "+")), {}, model.formulaInChains(trim(text.substr(equals + 1))), {}};
  for (const std::string_view term : terms) relation.measured.push_back({std::string(term), model.chain(term)});
  for (const std::string& name : relation.prediction.variables()) {
    relation.inputs.push_back(readClosureVariable(model, name));
  }
  return relation;
}

}  // namespace

Formula Model::formulaInChains(std::string_view formula) const {
  std::vector<std::string> ownNames = parameterNames();
  for (const char* word : {"pi", "not"}) {
    try {
      chain(word);
      ownNames.emplace_back(word);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it spells no chain, so it keeps its usual meaning
    }
  }
  return Formula(std::string(formula), ownNames);
}

Closure& Model::addClosure(const std::string& closureName) {
  if (!isName(closureName, "_-")) {
    throw InputError(fmt::format("{} must be a letter, then letters, digits, '_' or '-'", quote(closureName)));
  }
  if (std::ranges::count(closures, closureName, &Closure::name) > 0) {
    throw InputError(fmt::format("there are two closures named '{}'", closureName));
  }
  return closures.emplace_back(Closure{closureName, {}});
}

void Model::addRelation(Closure& closure, const std::string& formula) const {
  Relation relation = parseRelation(*this, formula);
  for (const Relation& earlier : closure.relations) {
    if (std::ranges::equal(earlier.measured, relation.measured, {}, &NamedChain::chain, &NamedChain::chain)) {
      throw InputError(fmt::format("this closure has two formulas for {}", relation.label));
    }
  }
  closure.relations.push_back(std::move(relation));
}

void Model::addUsersClosure(std::string_view given) {
  // A colon after the '=' belongs to a formula's "? :".
  const std::size_t colon = given.substr(0, given.find('=')).find(':');
  std::string unused = "user";
  for (int number = 2; std::ranges::count(closures, unused, &Closure::name) > 0; ++number)
    unused = fmt::format("user{}", number);
  try {
    Closure& closure = addClosure(colon == std::string_view::npos ? unused : std::string(trim(given.substr(0, colon))));
    for (const std::string_view formula : split(given.substr(colon + 1), ';')) {
      if (!formula.empty()) addRelation(closure, std::string(formula));
    }
    if (closure.relations.empty()) throw InputError("it has no formula");
  } catch (const InputError& error) {
    throw InputError(fmt::format("--closure {}: {}", quote(given), error.what()));
  }
}

void Model::addRegularClosure() {
  if (std::ranges::count(closures, regularClosure, &Closure::name) > 0) return;
  std::vector<std::string> ends;
  for (const Chain& chain : nodeAndLinkChains(states.size())) {
    if (chain.length() == 2) ends.push_back((chain[0] == chain[1] ? "" : "2 * ") + spell(chain, states));
  }
  const std::string factor = fmt::format("(1 - ({}) / ({}))", fmt::join(states, " + "), fmt::join(ends, " + "));
  const std::vector<NamedChain> triples = contactTriples();
  Closure& closure = addClosure(std::string(regularClosure));
  for (const auto& [spelling, chain] : triples) {
    const std::string inward = spell({chain[0], chain[1]}, states);
    addRelation(closure,
                fmt::format("{} = {} * {} * {} / {}{}", spelling, factor, inward, spell({chain[1], chain[2]}, states),
                            states[chain[1]], chain[0] == chain[2] ? " + " + inward : ""));
  }
}

}  // namespace coevo
