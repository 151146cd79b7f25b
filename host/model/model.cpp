#include "model/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "coevo/error.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

// Far from where a product of a rate and a count would overflow, or a waiting time would.
constexpr double largestRate = 1e100;
constexpr double smallestRate = 1e-100;

std::string shown(const Formula& formula, double value) {
  return fmt::format("{} is {}", quote(formula.text()), value);
}

}  // namespace

State Model::state(std::string_view stateName) const {
  const auto found = std::ranges::find(states, stateName);
  if (found == states.end()) throw InputError(unknownName("state", stateName, states));
  return static_cast<State>(found - states.begin());
}

std::vector<std::string> Model::parameterNames() const {
  std::vector<std::string> names;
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

std::vector<engine::Rule> Model::bind(const Values& values) const {
  const auto valueOf = [&](const std::string& key) { return values.at(key); };
  std::vector<engine::Rule> bound;
  for (const RuleSpec& spec : rules) {
    engine::Rule rule = spec.shape;
    rule.rate = spec.rate.with(valueOf);
    if (rule.rate < 0) {
      throw InputError(
          fmt::format("{}: the rate {}; a rate cannot be negative", spec.place, shown(spec.rate, rule.rate)));
    }
    if (rule.rate != 0 && !(rule.rate >= smallestRate && rule.rate <= largestRate)) {
      throw InputError(fmt::format("{}: the rate {}; a rate is 0, or from {} to {}", spec.place,
                                   shown(spec.rate, rule.rate), smallestRate, largestRate));
    }
    if (spec.links) {
      const double links = spec.links->with(valueOf);
      if (!(links >= 0 && links <= engine::maxBirthLinks) || links != std::floor(links)) {
        throw InputError(fmt::format("{}: a newborn's links {}; give a whole number from 0 to {}", spec.place,
                                     shown(*spec.links, links), engine::maxBirthLinks));
      }
      rule.links = static_cast<engine::u32>(links);
    }
    if (rule.rate > 0) bound.push_back(rule);
  }
  return bound;
}

Model loadModel(const std::string& nameOrPath) {
  std::vector<std::string> names;
  for (const ShippedFile& shipped : shippedFiles("models")) {
    if (shipped.name == nameOrPath) return parseModel(std::string(shipped.text), nameOrPath + ".toml");
    names.emplace_back(shipped.name);
  }
  std::error_code unreadable;
  if (nameOrPath.find_first_of("./") == std::string::npos &&
      !std::filesystem::is_regular_file(nameOrPath, unreadable)) {
    throw InputError(unknownName("model", nameOrPath, names) + ", or give a model file's path");
  }
  return parseModel(std::string(plainText(readFile(nameOrPath, "model file"), nameOrPath)), nameOrPath);
}

}  // namespace coevo
