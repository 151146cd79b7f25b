// A formula that the engine is to work out, as a tree of its instructions. Both back ends get the same bits from it,
// and its bounds are derived from its form.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "coevo/core/program.hpp"
#include "model/tokens.hpp"

namespace coevo {

struct Expression {
  Instruction top;
  std::vector<Expression> operands = {};
  std::string word = {};  ///< a parameter's name, or a quantity as it is written

  /// Throws InputError.
  static Expression read(Tokens& tokens);
  static Expression read(const std::string& text, const Vocabulary& vocabulary);
  static Expression of(double number) { return {{.number = number}}; }

  /// With the parameters' values put in, and all that is constant worked out.
  Expression with(const std::map<std::string, double>& parameters) const;

  /// With substitute(part) in the place of each part for which that gives something.
  Expression replacing(const std::function<std::optional<Expression>(const Expression&)>& substitute) const;

  bool isParameter() const { return top.op == Op::Number && !word.empty(); }

  /// Calls visit(part) for each part, in the order of a program.
  template <class Visit>
  void forEachPart(const Visit& visit) const {
    for (const Expression& operand : operands) operand.forEachPart(visit);
    visit(*this);
  }

  bool isConstant() const;
  /// Whether it asks about no node, and is a sum of constants and their products with shares.
  bool isLinearInShares() const;
  /// Of a linear one: whether some shares might make it negative, even though no parameter is.
  bool mayBeNegativeAtSomeShares() const;
  /// That its program needs.
  u32 stackDepth() const;
};

}  // namespace coevo
