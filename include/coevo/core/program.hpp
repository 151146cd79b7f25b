// A general rule's rate or condition, as a program for a stack of numbers: "p * x.k" is p, x.k, Multiply.
#pragma once

#include <array>

#include "coevo/core/arithmetic.hpp"
#include "coevo/core/states.hpp"

namespace coevo {

enum class Op : u8 {
  // These put a number on the stack.
  Number,
  Variable,  ///< the parameter with the number `other`, among those that interventions change
  Time,
  Table,             ///< the present value of that with the number `other`
  Share,             ///< of all nodes, that is in `states`
  Attribute,         ///< that with the number `other`, of `node`
  Degree,            ///< of `node`
  Neighbours,        ///< of `node`, in `states`
  NeighboursByKind,  ///< likewise, over links of the kinds `other`
  Common,            ///< the neighbours in `states` of both `node` and `other`
  Linked,            ///< 1 if `node` and `other` are
  Weight,            ///< of the link between them
  IsOfKind,          ///< 1 if they have a link whose kind is among the bits of `states`
  IsIn,              ///< 1 if `node` is in `states`
  // These replace the top one.
  Negate,
  Not,
  Exp,
  Ln,
  Sqrt,
  Abs,
  Sin,
  Cos,
  Atan,
  Floor,
  // These replace the top two.
  Add,
  Subtract,
  Multiply,
  Divide,
  Power,
  Min,
  Max,
  Less,
  AtMost,
  Greater,
  AtLeast,
  Equal,
  Unequal,
  And,
  Or,
  Choose,  ///< a ? b : c
};

COEVO_FN u32 operandsOf(Op op) {
  if (op <= Op::IsIn) return 0;
  if (op <= Op::Floor) return 1;
  return op == Op::Choose ? 3 : 2;
}

/// Nodes go by their places among those that the rule names.
struct Instruction {
  Op op = Op::Number;
  u8 node = 0, other = 0;
  StateSet states = {};
  double number = 0;

  /// Whether it asks about the network or the clock.
  COEVO_FN bool isQuantity() const { return op != Op::Number && op <= Op::IsIn; }
  COEVO_FN bool readsTheClock() const { return op == Op::Time || op == Op::Table; }
  COEVO_FN bool isAboutANode() const { return op > Op::Share && op <= Op::IsIn; }
  COEVO_FN bool isAboutTwoNodes() const { return op >= Op::Common && op <= Op::IsOfKind; }
  COEVO_FN bool countsNeighbours() const { return op >= Op::Degree && op <= Op::Common; }
  bool operator==(const Instruction&) const = default;
};

inline constexpr u32 deepestStack = 16;

/// The first step of the part of a program that ends with `last`.
inline const Instruction* startOfPart(const Instruction* last) {
  for (u32 missing = operandsOf(last->op); missing > 0; missing += operandsOf(last->op) - 1) --last;
  return last;
}

COEVO_FN double truthOf(bool holds, double a, double b) {
  if (!isDefined(a) || !isDefined(b)) return undefined;
  return holds ? 1 : 0;
}

/// What is undefined stays so, except in a branch of &&, || or ?: that is not taken. Only some operands may count.
COEVO_FN double resultOf(Op op, double a, double b, double c) {
  switch (op) {
    case Op::Negate:
      return -a;
    case Op::Not:
      return truthOf(a == 0, a, a);
    case Op::Exp:
      return eToThe(a);
    case Op::Ln:
      return naturalLog(a);
    case Op::Sqrt:
      return a < 0 ? double{undefined} : sqrt(a);
    case Op::Abs:
      return fabs(a);
    case Op::Sin:
      return sineOfTurns(a / (2 * pi));
    case Op::Cos:
      return sineOfTurns(a / (2 * pi) + 0.25);
    case Op::Atan:
      return arcTangent(a);
    case Op::Floor:
      return floor(a);
    case Op::Add:
      return a + b;
    case Op::Subtract:
      return a - b;
    case Op::Multiply:
      return a * b;
    case Op::Divide:
      return quotient(a, b);
    case Op::Power:
      return power(a, b);
    case Op::Min:
      return isDefined(b) ? lesser(a, b) : b;
    case Op::Max:
      return isDefined(b) ? greater(a, b) : b;
    case Op::Less:
      return truthOf(a < b, a, b);
    case Op::AtMost:
      return truthOf(a <= b, a, b);
    case Op::Greater:
      return truthOf(a > b, a, b);
    case Op::AtLeast:
      return truthOf(a >= b, a, b);
    case Op::Equal:
      return truthOf(a == b, a, b);
    case Op::Unequal:
      return truthOf(a != b, a, b);
    case Op::And:
      return a == 0 ? 0 : truthOf(b != 0, a, b);
    case Op::Or:
      return a == 0 ? truthOf(b != 0, b, b) : truthOf(true, a, a);
    case Op::Choose:
      return isDefined(a) ? (a != 0 ? b : c) : a;
    case Op::Number:
    case Op::Variable:
    case Op::Time:
    case Op::Table:
    case Op::Share:
    case Op::Attribute:
    case Op::NeighboursByKind:
    case Op::Weight:
    case Op::IsOfKind:
    case Op::Degree:
    case Op::Neighbours:
    case Op::Common:
    case Op::Linked:
    case Op::IsIn:
      break;
  }
  COEVO_UNREACHABLE();
}

/// valueOf(instruction) gives the quantities.
template <class Quantities>
COEVO_FN double evaluate(const Instruction* program, u32 length, const Quantities& valueOf) {
  std::array<double, deepestStack + 1> stack;  // with a condition under a formula
  u32 size = 0;
  stack[0] = undefined;  // for an empty program
  for (const Instruction* step = program; step < program + length; ++step) {
    const u32 operands = operandsOf(step->op);
    if (operands > size || size - operands > deepestStack) COEVO_UNREACHABLE();
    size -= operands;
    if (operands == 0) {
      stack[size] = step->op == Op::Number ? step->number : valueOf(*step);
    } else {
      stack[size] = resultOf(step->op, stack[size], stack[size + operands / 2], stack[size + operands - 1]);
    }
    size += 1;
  }
  return stack[0];
}

}  // namespace coevo
