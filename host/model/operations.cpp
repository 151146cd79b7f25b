#include "model/operations.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace coevo {
namespace {

double oneIf(bool holds) { return holds ? 1 : 0; }

}  // namespace

const Operation& signOf(Op op) {
  static const std::vector<Operation> signs = {
      {"-", 1, [](double a, double) { return -a; }, Op::Negate},
      {"+", 2, [](double a, double b) { return a + b; }, Op::Add},
      {"-", 2, [](double a, double b) { return a - b; }, Op::Subtract},
      {"*", 2, [](double a, double b) { return a * b; }, Op::Multiply},
      {"/", 2, [](double a, double b) { return a / b; }, Op::Divide},
      {"^", 2, [](double a, double b) { return std::pow(a, b); }, Op::Power},
      {"<", 2, [](double a, double b) { return oneIf(a < b); }, Op::Less},
      {"<=", 2, [](double a, double b) { return oneIf(a <= b); }, Op::AtMost},
      {">", 2, [](double a, double b) { return oneIf(a > b); }, Op::Greater},
      {">=", 2, [](double a, double b) { return oneIf(a >= b); }, Op::AtLeast},
      {"==", 2, [](double a, double b) { return oneIf(a == b); }, Op::Equal},
      {"!=", 2, [](double a, double b) { return oneIf(a != b); }, Op::Unequal},
      {"not", 1, [](double a, double) { return oneIf(a == 0); }, Op::Not},
      {"and", 2, [](double a, double b) { return oneIf(a != 0 && b != 0); }, Op::And},
      {"or", 2, [](double a, double b) { return oneIf(a != 0 || b != 0); }, Op::Or},
      {"?", 3, nullptr, Op::Choose},
  };
  const auto found = std::ranges::find(signs, op, [](const Operation& sign) { return std::get<Op>(sign.inEngine); });
  COEVO_EXPECT(found != signs.end());
  return *found;
}

std::span<const Operation> mathFunctions() {
  // A GPU compiles every instruction of the engine into its kernel. So a function is a definition wherever it can be.
  static const std::vector<Operation> functions = {
      {"sqrt", 1, [](double a, double) { return std::sqrt(a); }, Op::Sqrt},
      {"exp", 1, [](double a, double) { return std::exp(a); }, Op::Exp},
      {"ln", 1, [](double a, double) { return std::log(a); }, Op::Ln},
      {"log", 1, [](double a, double) { return std::log(a); }, Op::Ln},
      // Adding 96 rounds away the last bits, so that the logarithm of a whole power is whole, as floor() needs.
      {"log2", 1, [](double a, double) { return std::log(a) / std::numbers::ln2; }, "ln(a) / ln(2) + 96 - 96"},
      {"log10", 1, [](double a, double) { return std::log10(a); }, "ln(a) / ln(10) + 96 - 96"},

      {"sin", 1, [](double a, double) { return std::sin(a); }, Op::Sin},
      {"cos", 1, [](double a, double) { return std::cos(a); }, Op::Cos},
      {"tan", 1, [](double a, double) { return std::tan(a); }, "sin(a) / cos(a)"},
      {"asin", 1, [](double a, double) { return std::asin(a); }, "2 * atan(a / (1 + sqrt(1 - a^2)))"},
      {"acos", 1, [](double a, double) { return std::acos(a); }, "pi / 2 - asin(a)"},
      {"atan", 1, [](double a, double) { return std::atan(a); }, Op::Atan},
      // The angle of the point (b, a): right of the vertical axis, else on the horizontal one, else from the vertical.
      {"atan2", 2, [](double a, double b) { return std::atan2(a, b); },
       "b > 0 ? atan(a / b) : a == 0 ? pi * (b < 0) : (a > 0 ? pi : -pi) / 2 - atan(b / a)"},

      {"sinh", 1, [](double a, double) { return std::sinh(a); }, "(exp(a) - exp(-a)) / 2"},
      {"cosh", 1, [](double a, double) { return std::cosh(a); }, "(exp(a) + exp(-a)) / 2"},
      {"tanh", 1, [](double a, double) { return std::tanh(a); }, "1 - 2 / (exp(2 * a) + 1)"},
      {"asinh", 1, [](double a, double) { return std::asinh(a); }, "(a < 0 ? -1 : 1) * ln(abs(a) + sqrt(a^2 + 1))"},
      {"acosh", 1, [](double a, double) { return std::acosh(a); }, "ln(a + sqrt(a^2 - 1))"},
      {"atanh", 1, [](double a, double) { return std::atanh(a); }, "ln((1 + a) / (1 - a)) / 2"},

      {"abs", 1, [](double a, double) { return std::abs(a); }, Op::Abs},
      {"sign", 1, [](double a, double) { return oneIf(a > 0) - oneIf(a < 0); }, "(a > 0) - (a < 0)"},
      {"floor", 1, [](double a, double) { return std::floor(a); }, Op::Floor},
      {"rint", 1, [](double a, double) { return std::floor(a + 0.5); }, "floor(a + 0.5)"},

      {"min", 2, [](double a, double b) { return std::min(a, b); }, Op::Min, true},
      {"max", 2, [](double a, double b) { return std::max(a, b); }, Op::Max, true},
      {"sum", 2, [](double a, double b) { return a + b; }, "a + b", true},
      {"avg", 2, [](double a, double b) { return a + b; }, "a + b", true},  // which the reader then divides
  };
  return functions;
}

}  // namespace coevo
