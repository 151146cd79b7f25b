// The values of a rule's formulas at some nodes.
#pragma once

#include "coevo/engine/rules/picks.hpp"

namespace coevo::engine {

template <class View>
COEVO_FN double quantityAt(const View& network, const NamedNodes& nodes, const Instruction& asked) {
  const Realization& r = network.realization();
  const u32 node = nodes[asked.node];
  if (asked.op == Op::Degree) return network.degree(node);
  if (asked.op == Op::Neighbours) return network.neighboursIn(node, asked.states);
  if (asked.op == Op::IsIn) return asked.states.has(network.state(node)) ? 1 : 0;
  if (asked.op == Op::Variable) return r.timeline().variables[asked.other];
  if (asked.op == Op::Time) return network.now();
  if (asked.op == Op::Table)
    return r.rules->general.tables[asked.other].valueAt(network.givens().tableRows, network.now());
  if (asked.op == Op::Attribute) return r.nodeValues(asked.other)[node];
  if (asked.op == Op::NeighboursByKind) return network.neighboursByKind(node, asked.states, asked.other);
  if (asked.op == Op::Share) return network.shareOf(asked.states);
  COEVO_ASSERT(asked.isAboutTwoNodes());
  const u32 other = nodes[asked.other];
  if (asked.op == Op::Linked) return network.linked(node, other) ? 1 : 0;
  if (asked.op == Op::Common) return network.commonNeighbours(node, other, asked.states);
  const u32 cell = network.cellOfLink(node, other);
  if (cell == none) return 0;  // with no link, the weight is 0 and no kind fits
  if (asked.op == Op::Weight) return network.rows().weightAt(cell);
  return asked.states.has(network.rows().kindAt(cell)) ? 1 : 0;
}

template <class View>
COEVO_APART double interpret(const View& network, const NamedNodes& nodes, const Instruction* steps, u32 length) {
  return evaluate(steps, length, [&](const Instruction& asked) { return quantityAt(network, nodes, asked); });
}

/// Of some of a rule's program.
template <class View>
COEVO_FN double valueAt(const View& network, const NamedNodes& nodes, const Instruction* steps, u32 length) {
  if (length == 1 && steps->op == Op::Number) return steps->number;
  // A window makes no calls, since all that a call can reach would have to leave the registers.
  if constexpr (View::isInWindow) {
    return evaluate(steps, length, [&](const Instruction& asked) { return quantityAt(network, nodes, asked); });
  } else {
    return interpret(network, nodes, steps, length);
  }
}

template <class View>
COEVO_APART void recordFault(const View& network, Fault::Kind kind, u32 index, double value, const NamedNodes& nodes) {
  const Realization& r = network.realization();
  if (r.status->hasFault) return;
  const GeneralRule& rule = r.rules->general.list[index];
  const bool hasLists = r.status->workArea == WorkArea::Pools;
  Fault& fault = r.population().fault;
  fault.kind = kind;
  fault.rule = index;
  fault.value = value;
  fault.time = r.status->time;
  COEVO_NOT_UNROLLED
  for (u32 i = 0; kind != Fault::NoBound && i < rule.conditionLength + rule.rateLength; ++i) {
    const Instruction& step = rule.program[i];
    const bool canBeAsked = step.isQuantity() && (hasLists || step.op <= Op::Attribute);
    fault.quantities[i] = canBeAsked ? interpret(network, nodes, &step, 1) : double{undefined};
  }
  r.status->hasFault = r.poolTable().leapMustEnd = true;
}

/// Stops the realization, for the host to say why.
template <class View>
COEVO_FN void noteFault(const View& network, Fault::Kind kind, u32 index, double value, const NamedNodes& nodes) {
  if constexpr (View::isInWindow) {
    network.team().giveUp();
  } else {
    recordFault(network, kind, index, value, nodes);
  }
}

}  // namespace coevo::engine
