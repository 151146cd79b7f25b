// A law as users write it, such as "gamma(mean = 1 / r, shape = 3)".
#pragma once

#include "model/expression.hpp"

namespace coevo {

struct LawSpec {
  Law law;
  Expression first, second;  ///< in the order of core/laws.hpp. The second is 0 if it has only one.
  std::string text, textOfFirst;

  /// Throws InputError.
  static LawSpec read(const std::string& text, const Vocabulary& vocabulary);

  /// With its numbers, which must follow from the parameters. Throws InputError.
  Attribute at(const std::map<std::string, double>& parameters) const;

  bool uses(const std::string& parameter) const;
};

/// Throws InputError unless the numbers fit the law, whose `text` it quotes.
void checkLaw(Law law, double first, double second, const std::string& text);

}  // namespace coevo
