// From a model's formulas and the parameters' values to the engine's rules.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "coevo/error.hpp"
#include "model/model.hpp"
#include "model/rate_bounds.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

// Far from where a product of a rate and a count would overflow, or a waiting time would.
constexpr double largestRate = 1e100;
constexpr double smallestRate = 1e-100;

/// The rate when all nodes are in one state, for each state. It must be linear in between.
std::vector<double> ratesAtPureStates(const RuleSpec& spec, const Values& parameters,
                                      const std::vector<std::string>& states) {
  const auto rateAt = [&](const std::vector<double>& shares) {
    if (spec.derivedRate) return spec.derivedRate->value.with(parameters).top.number;
    return spec.rate.with([&](const std::string& key) {
      return parameters.contains(key) ? parameters.at(key) : shares[std::ranges::find(states, key) - states.begin()];
    });
  };
  const bool usesShares =
      !std::ranges::all_of(spec.rate.variables(), [&](const std::string& key) { return parameters.contains(key); });
  std::vector<double> rates;
  for (std::size_t state = 0; state < (usesShares ? states.size() : 1); ++state) {
    std::vector<double> shares(states.size());
    shares[state] = 1;
    const double rate = rates.emplace_back(rateAt(shares));
    if (rate >= 0 && rate < smallestRate && spec.derivedRate) rates.back() = 0;  // as one that dies away in time
    if (rates.back() == 0 || (rate >= smallestRate && rate <= largestRate)) continue;
    const std::string found = fmt::format("{} is {}", quote(spec.rateText()), rate) +
                              (usesShares ? " when all nodes are " + states[state] : "");
    if (rate < 0) throw InputError(fmt::format("{}: the rate {}; a rate cannot be negative", spec.place, found));
    throw InputError(
        fmt::format("{}: the rate {}; a rate is 0, or from {} to {}", spec.place, found, smallestRate, largestRate));
  }
  // Trial mixtures: each state's share in turn runs from near 0 to near 1, and the others split the rest unevenly.
  for (std::size_t trial = 0; usesShares && trial < 16 * states.size(); ++trial) {
    std::vector<double> shares(states.size());
    std::iota(shares.begin(), shares.end(), 1.0);
    const std::size_t step = trial / states.size();
    shares[trial % states.size()] *= std::pow(3.0, static_cast<double>(step) - 7.5);
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share /= total;
    const double linear = std::inner_product(shares.begin(), shares.end(), rates.begin(), 0.0);
    if (!(std::abs(rateAt(shares) - linear) <= 1e-12 * std::ranges::max(rates))) {
      throw InputError(
          fmt::format("{}: the rate {} is not linear in the shares; write it as a sum such as 'a + b * {}', or give "
                      "the file 'format = 2'",
                      spec.place, quote(spec.rate.text()), states.back()));
    }
  }
  return rates;
}

std::vector<Rule> bindPlainRule(const RuleSpec& spec, const Values& values, const std::vector<std::string>& states) {
  Rule rule = spec.shape;
  const std::vector<double> rates = ratesAtPureStates(spec, values, states);
  if (spec.links) {
    const double links = spec.links->with([&](const std::string& key) { return values.at(key); });
    rule.links = linksOfANewborn(links, spec.links->text(), spec.place);
  }
  std::vector<Rule> rules;
  double below = 0;
  for (const double level : std::set(rates.begin(), rates.end())) {
    rule.rate = (level - below) * spec.orderedShare;
    rule.scaledBy = {};
    for (std::size_t state = 0; state < rates.size(); ++state)
      rule.scaledBy.bits |= rates[state] >= level ? 1U << state : 0;
    if (level == std::ranges::min(rates)) rule.scaledBy = {};
    if (rule.rate > 0) rules.push_back(rule);
    below = level;
  }
  return rules;
}

/// The general form of a plain rule whose rate changes in the course of a realization.
GeneralSpec generalFormOf(const RuleSpec& spec, const Model& model, const Values& values) {
  Rule shape = spec.shape;
  if (spec.links) {
    shape.links = linksOfANewborn(spec.links->with([&](const std::string& key) { return values.at(key); }),
                                  spec.links->text(), spec.place);
  }
  GeneralSpec general = GeneralSpec::of(shape, static_cast<u32>(model.states.size()));
  general.rateText = spec.rate.text();
  try {
    general.rate = {{Op::Multiply},
                    {Expression::read(general.rateText, model.vocabulary()), Expression::of(spec.orderedShare)}};
    u32 length = 0;
    general.rate.forEachPart([&](const Expression& /*part*/) { ++length; });
    if (length > longestProgram || general.rate.stackDepth() > deepestStack) throw InputError("it is too long");
  } catch (const InputError& error) {
    throw InputError(fmt::format("--at changes the rate of {}, which must then be a formula of general rules: {}",
                                 spec.title(), error.what()));
  }
  return general;
}

/// Nothing if the rule stays a plain one.
std::optional<GeneralRule> bindAsGeneral(const RuleSpec& spec, const Model& model, const Values& values) {
  const std::vector<std::string> variables = model.variables();
  const bool changes =
      std::ranges::any_of(variables, [&](const std::string& name) { return spec.usesParameter(name); });
  if (!spec.general && !changes) return std::nullopt;
  GeneralSpec general = spec.general ? *spec.general : generalFormOf(spec, model, values);
  general.replace([&](const Expression& part) -> std::optional<Expression> {
    const auto found = std::ranges::find(variables, part.word);
    if (!part.isParameter() || found == variables.end()) return std::nullopt;
    return Expression{{Op::Variable, 0, static_cast<u8>(found - variables.begin())}, {}, part.word};
  });
  return general.bind(values, spec.title());
}

}  // namespace

Values Model::parameterValues(const Values& given, std::int64_t nodes) const {
  Values values;
  for (const Parameter& parameter : parameters) {
    values[parameter.name] = parameter.value.with([&](const std::string&) { return static_cast<double>(nodes); });
  }
  for (const auto& [key, value] : given) {
    if (!values.contains(key)) throw InputError("--set: " + unknownName("parameter", key, parameterNames()));
    values[key] = value;
  }
  for (const auto& [key, value] : values) {
    if (!std::isfinite(value)) throw InputError(fmt::format("parameter '{}' is {}; give a finite number", key, value));
  }
  return values;
}

Model::BoundRules Model::bindWithSources(const Values& values) const {
  const auto stateCount = static_cast<u32>(states.size());
  const bool needsGeneralForms = isGeneral();
  BoundRules bound;
  for (const RuleSpec& spec : rules) {
    if (const std::optional<GeneralRule> inFull = bindAsGeneral(spec, *this, values)) {
      Rule rule{RuleKind::General, spec.shape.actor};
      rule.rate = typicalRateOf(*inFull);
      if (rule.rate == 0) continue;
      rule.outline = outlineOf(*inFull, stateCount);
      bound.rules.push_back(rule);
      bound.inFull.push_back(*inFull);
    } else {
      for (const Rule& rule : bindPlainRule(spec, values, states)) {
        bound.rules.push_back(rule);
        if (needsGeneralForms) bound.inFull.push_back(generalRuleOf(rule, stateCount, spec.title()));
      }
    }
    bound.sources.resize(bound.rules.size(), spec.number);
    if (bound.rules.size() > maxRules) {
      throw InputError(
          fmt::format("{}: a model has at most {} rules, where a rate counts once for each factor of its shares",
                      spec.place, maxRules));
    }
  }
  for (Rule& rule : bound.rules) rule.outline.usesUncountedLinks = countedKinds != everyKind;
  return bound;
}

}  // namespace coevo
