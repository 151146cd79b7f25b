#include "model/law_spec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

struct LawWords {
  Law law;
  std::string name;
  std::vector<std::string> numbers;
  std::string demand;
};

const std::vector<LawWords>& wordsOfLaws() {
  static const std::vector<LawWords> all = {
      {Law::Fixed, "fixed", {"length"}, "it must be above 0"},
      {Law::Exponential, "exponential", {"mean"}, "it must be above 0"},
      {Law::Gamma, "gamma", {"mean", "shape"}, "both must be above 0"},
      {Law::Weibull, "weibull", {"mean", "shape"}, "both must be above 0"},
      {Law::Lognormal, "lognormal", {"mean", "sd"}, "the mean must be above 0, and the sd not below 0"},
      {Law::Uniform, "uniform", {"least", "most"}, "they must ascend, from 0 on"},
      {Law::LogUniform, "loguniform", {"least", "most"}, "they must ascend, from above 0"},
  };
  return all;
}

}  // namespace

LawSpec LawSpec::read(const std::string& text, const Vocabulary& vocabulary) {
  Tokens tokens(text, vocabulary);
  const std::string name = tokens.next();
  const auto words = std::ranges::find(wordsOfLaws(), name, &LawWords::name);
  if (words == wordsOfLaws().end()) {
    std::vector<std::string> names(wordsOfLaws().size());
    std::ranges::transform(wordsOfLaws(), names.begin(), &LawWords::name);
    tokens.fail(unknownName("law", name, names));
  }
  const std::string form = fmt::format("write it as {}({} = ...)", name, fmt::join(words->numbers, " = ..., "));
  std::map<std::string, Expression> numbers;
  std::string textOfFirst;
  if (!tokens.take("(")) tokens.fail(form);
  do {
    const std::string key = tokens.next();
    if (std::ranges::count(words->numbers, key) == 0 || numbers.contains(key) || !tokens.take("=")) tokens.fail(form);
    const std::size_t start = tokens.place();
    numbers[key] = Expression::read(tokens);
    if (key == words->numbers[0]) textOfFirst = tokens.since(start);
  } while (tokens.take(","));
  tokens.expect(")");
  tokens.expectEnd();
  if (numbers.size() < words->numbers.size()) tokens.fail(form);
  return {words->law, numbers[words->numbers[0]], numbers.size() > 1 ? numbers[words->numbers[1]] : Expression::of(0),
          text, textOfFirst};
}

bool LawSpec::uses(const std::string& parameter) const {
  bool isUsed = false;
  for (const Expression* number : {&first, &second})
    number->forEachPart(
        [&](const Expression& part) { isUsed = isUsed || (part.isParameter() && part.word == parameter); });
  return isUsed;
}

Attribute LawSpec::at(const std::map<std::string, double>& parameters) const {
  COEVO_EXPECT(first.isConstant() && second.isConstant());
  const Attribute drawn{true, law, first.with(parameters).top.number, second.with(parameters).top.number};
  checkLaw(law, drawn.first, drawn.second, text);
  return drawn;
}

void checkLaw(Law law, double first, double second, const std::string& text) {
  if (fitsLaw(law, first, second)) return;
  const LawWords& words = *std::ranges::find(wordsOfLaws(), law, &LawWords::law);
  const std::string other = words.numbers.size() > 1 ? fmt::format(" and {} = {}", words.numbers[1], second) : "";
  throw InputError(
      fmt::format("the law {} has {} = {}{}; {}", quote(text), words.numbers[0], first, other, words.demand));
}

}  // namespace coevo
