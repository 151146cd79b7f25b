#include "model/expression.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/core/ranges.hpp"
#include "model/formula_reading.hpp"

namespace coevo {
namespace {

/// In the engine's own instructions.
Expression applied(const Operation& operation, std::vector<Expression> operands) {
  if (const Op* op = std::get_if<Op>(&operation.inEngine)) return {{*op}, std::move(operands)};
  const Vocabulary ofDefinitions{.states = {}, .parameters = {"a", "b"}};
  const Expression definition =
      Expression::read(std::string(std::get<std::string_view>(operation.inEngine)), ofDefinitions);
  return definition.replacing([&](const Expression& part) -> std::optional<Expression> {
    if (!part.isParameter()) return std::nullopt;
    return part.word == "a" ? operands.front() : operands.back();
  });
}

Expression treeOf(const std::vector<Term>& terms, const Tokens& tokens) {
  // A definition may repeat its operand, so the size can double with each function around it.
  constexpr u32 mostParts = 1000;
  std::vector<Expression> pending;
  for (const Term& term : terms) {
    if (term.operation == nullptr) {
      pending.push_back({term.value, {}, term.word});
      continue;
    }
    std::vector<Expression> operands(term.operation->operands);
    std::move(pending.end() - std::ssize(operands), pending.end(), operands.begin());
    pending.resize(pending.size() - operands.size());
    pending.push_back(applied(*term.operation, std::move(operands)));

    u32 parts = 0;
    pending.back().forEachPart([&](const Expression& /*part*/) { ++parts; });
    if (parts > mostParts)
      tokens.fail(fmt::format("it is longer than the limit of {} numbers, names and signs", mostParts));
  }
  COEVO_ASSERT(pending.size() == 1);
  return std::move(pending.back());
}

}  // namespace

Expression Expression::read(Tokens& tokens) { return treeOf(readTerms(tokens), tokens); }

Expression Expression::read(const std::string& text, const Vocabulary& vocabulary) {
  Tokens tokens(text, vocabulary);
  return treeOf(readAllTerms(tokens), tokens);
}

Expression Expression::with(const std::map<std::string, double>& parameters) const {
  if (top.op == Op::Number) return word.empty() ? *this : of(parameters.at(word));
  Expression result{top, {}, word};
  for (const Expression& operand : operands) result.operands.push_back(operand.with(parameters));
  if (!result.isConstant()) return result;
  const auto number = [&](std::size_t i) { return result.operands[i].top.number; };
  return of(resultOf(top.op, number(0), number(operands.size() / 2), number(operands.size() - 1)));
}

Expression Expression::replacing(const std::function<std::optional<Expression>(const Expression&)>& substitute) const {
  if (std::optional<Expression> other = substitute(*this)) return *std::move(other);
  Expression result{top, {}, word};
  for (const Expression& operand : operands) result.operands.push_back(operand.replacing(substitute));
  return result;
}

bool Expression::isConstant() const {
  return !top.isQuantity() && std::ranges::all_of(operands, &Expression::isConstant);
}

bool Expression::isLinearInShares() const {
  if (top.op == Op::Share || isConstant()) return true;
  if (top.op == Op::Choose && !operands[0].isConstant()) return false;
  if (top.isQuantity() || !std::ranges::all_of(operands, &Expression::isLinearInShares)) return false;
  if (top.op == Op::Multiply) return std::ranges::any_of(operands, &Expression::isConstant);
  return top.op == Op::Add || top.op == Op::Subtract || top.op == Op::Negate || top.op == Op::Choose ||
         (top.op == Op::Divide && operands[1].isConstant());
}

bool Expression::mayBeNegativeAtSomeShares() const {
  COEVO_EXPECT(isLinearInShares());
  std::vector<Instruction> program;
  forEachPart(
      [&](const Expression& part) { program.push_back(part.isParameter() ? Instruction{Op::Variable} : part.top); });
  if (isConstant() || stackDepth() > deepestStack || program.size() > longestProgram) return false;
  // It is least where all nodes are in one state, or where there are none, as for a state that the model lacks.
  return anyOf(maxStates, [&](u32 state) {
    const auto ofQuantity = [&](const Instruction& step) {
      const double share = step.states.has(state) ? 1 : 0;
      return ValueRange{step.op == Op::Share ? Interval{share, share} : Interval{0, unbounded}};
    };
    return rangeOf(program.data(), static_cast<u32>(program.size()), ofQuantity).values.least < 0;
  });
}

u32 Expression::stackDepth() const {
  u32 depth = 1;
  for (u32 i = 0; i < operands.size(); ++i) depth = std::max(depth, i + operands[i].stackDepth());
  return depth;
}

}  // namespace coevo
