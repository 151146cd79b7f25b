// From a formula's terms to its steps. What can be worked out beforehand is, since a closure is evaluated very often.
#include "model/formula.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "model/formula_reading.hpp"

namespace coevo {
namespace {

/// Those that give one number.
using FormulaSteps = std::vector<FormulaStep>;

bool isOnly(FormulaStep::Kind kind, const FormulaSteps& steps) { return steps.size() == 1 && steps[0].kind == kind; }

FormulaSteps stepsOfNumber(double number) { return {{.kind = FormulaStep::Number, .offset = number}}; }

/// The one step for such as 2 * x + 1, if the operands are numbers, or linear in the same variable.
std::optional<FormulaStep> asLinear(Op op, const FormulaStep& a, const FormulaStep& b) {
  const bool aIsNumber = a.kind == FormulaStep::Number;
  const bool bIsNumber = b.kind == FormulaStep::Number;
  if (!aIsNumber && !bIsNumber && a.place != b.place) return std::nullopt;
  const auto linear = [place = aIsNumber ? b.place : a.place](double factor, double offset) {
    return FormulaStep{FormulaStep::Linear, place, factor, offset};
  };
  if (op == Op::Add) return linear(a.factor + b.factor, a.offset + b.offset);
  if (op == Op::Subtract) return linear(a.factor - b.factor, a.offset - b.offset);
  if (op != Op::Multiply && op != Op::Divide) return std::nullopt;

  const FormulaStep& scaled = aIsNumber ? b : a;
  const double number = aIsNumber ? a.offset : b.offset;
  if (!(aIsNumber || bIsNumber) || !std::isfinite(number)) return std::nullopt;
  if (op == Op::Multiply) return linear(scaled.factor * number, scaled.offset * number);
  // A plain x / 3 stays a division, which rounds only once.
  if (a.kind == FormulaStep::Linear && number != 0) return linear(a.factor / number, a.offset / number);
  return std::nullopt;
}

/// Nothing unless it is the square, the cube or the fourth power of a variable.
std::optional<FormulaSteps> asProduct(const FormulaSteps& base, const FormulaSteps& exponent) {
  if (!isOnly(FormulaStep::Variable, base) || !isOnly(FormulaStep::Number, exponent)) return std::nullopt;
  const double factors = exponent[0].offset;
  if (factors != 2 && factors != 3 && factors != 4) return std::nullopt;
  FormulaSteps product = base;
  for (int factor = 1; factor < factors; ++factor) product.insert(product.end(), {base[0], {FormulaStep::Multiply}});
  return product;
}

FormulaSteps stepsOfFunction(const Operation& operation, FormulaSteps a) {
  if (isOnly(FormulaStep::Number, a)) return stepsOfNumber(operation.onHost(a[0].offset, 0));
  a.push_back({.kind = FormulaStep::FunctionOfOne, .function = operation.onHost});
  return a;
}

FormulaSteps stepsOfFunction(const Operation& operation, FormulaSteps a, const FormulaSteps& b) {
  static const std::map<Op, FormulaStep::Kind> withoutACall = {
      {Op::Add, FormulaStep::Add},         {Op::Subtract, FormulaStep::Subtract}, {Op::Multiply, FormulaStep::Multiply},
      {Op::Divide, FormulaStep::Divide},   {Op::Less, FormulaStep::Less},         {Op::AtMost, FormulaStep::AtMost},
      {Op::Greater, FormulaStep::Greater}, {Op::AtLeast, FormulaStep::AtLeast}};
  if (isOnly(FormulaStep::Number, a) && isOnly(FormulaStep::Number, b))
    return stepsOfNumber(operation.onHost(a[0].offset, b[0].offset));

  FormulaStep last{.kind = FormulaStep::FunctionOfTwo, .function = operation.onHost};
  if (const Op* op = std::get_if<Op>(&operation.inEngine)) {
    if (a.size() == 1 && b.size() == 1) {
      if (const std::optional<FormulaStep> linear = asLinear(*op, a[0], b[0])) return {*linear};
    }
    if (*op == Op::Power) {
      if (const std::optional<FormulaSteps> product = asProduct(a, b)) return *product;
    }
    if (withoutACall.contains(*op)) last = {withoutACall.at(*op)};
  }
  a.insert(a.end(), b.begin(), b.end());
  a.push_back(last);
  return a;
}

/// Only the branch that is taken is worked out.
FormulaSteps stepsOfChoice(FormulaSteps condition, const FormulaSteps& ifSo, const FormulaSteps& ifNot) {
  FormulaSteps steps = std::move(condition);
  steps.push_back({FormulaStep::SkipIfZero, static_cast<u32>(ifSo.size() + 1)});
  steps.insert(steps.end(), ifSo.begin(), ifSo.end());
  steps.push_back({FormulaStep::Skip, static_cast<u32>(ifNot.size())});
  steps.insert(steps.end(), ifNot.begin(), ifNot.end());
  return steps;
}

/// Puts the steps of an operation in the place of those of its operands, which are the last that are pending.
void applyToPending(const Operation& operation, std::vector<FormulaSteps>& pending) {
  const std::span operands = std::span(pending).last(operation.operands);
  FormulaSteps& first = operands[0];
  if (operands.size() == 1) {
    first = stepsOfFunction(operation, std::move(first));
  } else if (operands.size() == 2) {
    first = stepsOfFunction(operation, std::move(first), operands[1]);
  } else {
    first = stepsOfChoice(std::move(first), operands[1], operands[2]);
  }
  pending.resize(pending.size() - operands.size() + 1);
}

}  // namespace

Formula::Formula(std::string text, const std::vector<std::string>& ownNames) : text_(std::move(text)) {
  const Vocabulary vocabulary{.states = {}, .parameters = ownNames, .takesAnyName = true};
  Tokens tokens(text_, vocabulary);
  const std::vector<Term> terms = readAllTerms(tokens);

  std::set<std::string> names;
  for (const Term& term : terms) {
    if (!term.word.empty()) names.insert(term.word);
  }
  variables_.assign(names.begin(), names.end());

  std::vector<FormulaSteps> pending;
  for (const Term& term : terms) {
    if (term.operation != nullptr) {
      applyToPending(*term.operation, pending);
    } else if (term.word.empty()) {
      pending.push_back(stepsOfNumber(term.value.number));
    } else {
      const auto place = static_cast<u32>(std::ranges::lower_bound(variables_, term.word) - variables_.begin());
      pending.push_back({{.kind = FormulaStep::Variable, .place = place, .factor = 1}});
    }
    stackDepth_ = std::max(stackDepth_, pending.size());
  }
  COEVO_ASSERT(pending.size() == 1);
  steps_ = std::move(pending[0]);
}

}  // namespace coevo
