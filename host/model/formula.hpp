// A formula that the host works out: a parameter's default, a plain rate, a closure, or a part of --given or --at.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "coevo/core/assertions.hpp"
#include "coevo/core/portability.hpp"

namespace coevo {

/// An instruction for a stack of numbers.
struct FormulaStep {
  enum Kind : u8 {
    // These put a number on the stack.
    Number,    ///< `offset`
    Variable,  ///< that at `place`
    Linear,    ///< that times `factor`, plus `offset`
    // These replace the top one, or the top two.
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    AtMost,
    Greater,
    AtLeast,
    FunctionOfOne,
    FunctionOfTwo,
    // These pass over `place` further steps.
    SkipIfZero,  ///< which also takes the top number off
    Skip,
  };

  Kind kind;
  u32 place = 0;
  double factor = 0, offset = 0;
  double (*function)(double, double) = nullptr;
};

/// A formula in named variables, with the arithmetic of C: 1 / 0 is infinite, and NaN is neither above nor below 1.
class Formula {
 public:
  /// `ownNames` are variables even if the language knows the word, as it does "pi". Throws InputError.
  explicit Formula(std::string text, const std::vector<std::string>& ownNames = {});

  const std::string& text() const { return text_; }
  /// In alphabetical order.
  const std::vector<std::string>& variables() const { return variables_; }

  /// `values` are in the order of variables().
  double operator()(std::span<const double> values) const {
    COEVO_EXPECT(values.size() == variables_.size());
    if (std::array<double, 32> stack; stackDepth_ <= stack.size()) return workOut(values, stack.data());
    std::vector<double> deepStack(stackDepth_);
    return workOut(values, deepStack.data());
  }

  /// With each variable's value from valueOf(name).
  template <class Lookup>
  double with(const Lookup& valueOf) const {
    std::vector<double> values;
    for (const std::string& name : variables()) values.push_back(valueOf(name));
    return (*this)(values);
  }

 private:
  double workOut(std::span<const double> values, double* stack) const;

  std::string text_;
  std::vector<std::string> variables_;
  std::vector<FormulaStep> steps_;
  std::size_t stackDepth_ = 0;
};

/// The theories call this in their innermost loops. It is here so that it is optimized as they are.
inline double Formula::workOut(std::span<const double> values, double* stack) const {
  double top = 0;  // kept apart from the numbers below it, so that it can stay in a register
  const auto push = [&](double number) {
    *stack++ = top;
    top = number;
  };
  const auto takeSecond = [&] { return *--stack; };

  const FormulaStep* const end = steps_.data() + steps_.size();
  for (const FormulaStep* step = steps_.data(); step != end; ++step) {
    switch (step->kind) {
      case FormulaStep::Number:
        push(step->offset);
        break;
      case FormulaStep::Variable:
        push(values[step->place]);
        break;
      case FormulaStep::Linear:
        push(values[step->place] * step->factor + step->offset);
        break;
      case FormulaStep::Add:
        top = takeSecond() + top;
        break;
      case FormulaStep::Subtract:
        top = takeSecond() - top;
        break;
      case FormulaStep::Multiply:
        top = takeSecond() * top;
        break;
      case FormulaStep::Divide:
        top = takeSecond() / top;
        break;
      case FormulaStep::Less:
        top = static_cast<double>(takeSecond() < top);
        break;
      case FormulaStep::AtMost:
        top = static_cast<double>(takeSecond() <= top);
        break;
      case FormulaStep::Greater:
        top = static_cast<double>(takeSecond() > top);
        break;
      case FormulaStep::AtLeast:
        top = static_cast<double>(takeSecond() >= top);
        break;
      case FormulaStep::FunctionOfOne:
        top = step->function(top, 0);
        break;
      case FormulaStep::FunctionOfTwo:
        top = step->function(takeSecond(), top);
        break;
      case FormulaStep::SkipIfZero:
        if (top == 0) step += step->place;
        top = takeSecond();
        break;
      case FormulaStep::Skip:
        step += step->place;
        break;
    }
  }
  return top;
}

}  // namespace coevo
