// The signs and functions of formulas, and what each means on the host and in the engine.
#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "coevo/core/program.hpp"

namespace coevo {

struct Operation {
  std::string_view name;
  u32 operands;

  /// By the C library. With one operand, the second is not used. The choice "? :" has none, since it skips a branch.
  double (*onHost)(double, double);

  /// The engine's own instruction, or else a definition by other operations, in the operands a and b.
  std::variant<Op, std::string_view> inEngine;

  /// Whether f(a) is a, and f(a, b, c) is f(f(a, b), c).
  bool takesAnyNumber = false;
};

/// Such as "+" for Op::Add.
const Operation& signOf(Op op);

/// All that are called by name.
std::span<const Operation> mathFunctions();

}  // namespace coevo
