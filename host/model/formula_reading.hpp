// The grammar of all formulas: rates, conditions, parameters, closures, --given and --at. docs/formulas.md describes
// it.
//
// What is read becomes a Formula if the host is to work it out, and an Expression if the engine is.
#pragma once

#include "model/operations.hpp"
#include "model/tokens.hpp"

namespace coevo {

/// A number, a name, a quantity of the network, or an operation on the terms before it.
struct Term {
  Instruction value = {};
  std::string word = {};  ///< a parameter's name, or a quantity as it is written
  const Operation* operation = nullptr;
};

/// In postfix order: "p * x.k" is p, x.k, *. It stops at the first token that cannot go on the formula. Throws
/// InputError.
std::vector<Term> readTerms(Tokens& tokens);

/// Likewise, but nothing may follow the formula.
std::vector<Term> readAllTerms(Tokens& tokens);

}  // namespace coevo
