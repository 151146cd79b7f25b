// Finds the nodes that a general rule names, and the quantities that its formulas ask about.
#pragma once

#include "coevo/engine/general/network.hpp"

namespace coevo::engine {

using NamedNodes = std::array<u32, maxNamedNodes>;

/// The random words of one candidate's picks. The first came with the candidate.
class PickBits {
 public:
  /// A back end may have drawn the first blocks already.
  COEVO_FN PickBits(Random random, u64 candidate, u64 first, const Block* ahead = nullptr, u32 blocksAhead = 0)
      : stream_{random, Purpose::GeneralPick, candidate}, spare_(first), ahead_(ahead), blocksAhead_(blocksAhead) {}

  COEVO_FN u64 next() {
    hasSpare_ = !hasSpare_;
    if (!hasSpare_) return spare_;
    const Block block = stream_.part < blocksAhead_ ? ahead_[stream_.part++] : stream_.next();
    spare_ = block.back();
    return block.front();
  }

 private:
  Stream stream_;
  u64 spare_;
  const Block* ahead_;
  u32 blocksAhead_;
  bool hasSpare_ = true;
};

/// One pick, given the nodes that are named before it. Its options are a node's neighbours, or else all node slots.
class Picking {
 public:
  COEVO_FN Picking(const ListedNetwork& network, const NodePick& pick, const NamedNodes& nodes)
      : network_(network), pick_(pick), of_(nodes[pick.of]), alsoOf_(nodes[pick.alsoOf]) {}

  COEVO_FN u32 options() const { return pick_.isNearby() ? network_.degree(of_) : network_.nodeSlots(); }
  COEVO_FN u32 option(u32 i) const { return pick_.isNearby() ? network_.neighbours(of_)[i] : i; }

  /// The chance of an option goes with it.
  COEVO_FN u32 weightOf(u32 node) const {
    if (!isEligible(node)) return 0;
    return pick_.byDegree ? network_.degree(node) : 1;
  }

  static COEVO_FN u32 probesAmong(u32 options) { return 1 + options / 8; }

  /// Gives `none` if no node will do. It first probes at random, and adds up the weights only if that keeps failing.
  COEVO_FN u32 draw(PickBits& bits) const {
    const u32 count = options();
    if (!pick_.isNearby() && network_.nodesIn(pick_.states) == 0) return none;
    const bool probesEnds = pick_.byDegree && !pick_.isNearby();
    const u32 places = probesEnds ? 2 * network_.links() : count;
    const u32 probes = pick_.byDegree && !probesEnds ? 0 : probesAmong(count);
    for (u32 probe = 0; probe < probes && places > 0; ++probe) {
      const u32 place = below(bits.next(), places);
      const u32 node = probesEnds ? network_.nodeAtEnd(place) : option(place);
      if (isEligible(node)) return node;
    }
    return drawByWeight(bits);
  }

 private:
  COEVO_FN bool isEligible(u32 node) const {
    if (!pick_.states.has(network_.state(node))) return false;
    switch (pick_.among) {
      case NodePick::All:
      case NodePick::Neighbours:
        return true;
      case NodePick::Others:
        return node != of_;
      case NodePick::Strangers:
        return node != of_ && !network_.linked(of_, node);
      case NodePick::CommonNeighbours:
        return network_.linked(alsoOf_, node);
    }
    COEVO_UNREACHABLE();
  }

  COEVO_APART u32 drawByWeight(PickBits& bits) const {
    u32 total = 0;
    for (u32 i = 0; i < options(); ++i) total += weightOf(option(i));
    if (total == 0) return none;
    for (u32 i = 0, position = below(bits.next(), total);; ++i) {
      const u32 weight = weightOf(option(i));
      if (position < weight) return option(i);
      position -= weight;
    }
  }

  const ListedNetwork& network_;
  const NodePick& pick_;
  u32 of_, alsoOf_;
};

/// Of the link between two nodes. Without one, the weight is 0 and no kind fits.
COEVO_FN double traitOfLink(const ListedNetwork& network, u32 a, u32 b, const Instruction& asked) {
  const u32 slot = network.slotOf(a, b);
  if (slot == none) return 0;
  if (asked.op == Op::Weight) return network.realization().weights()[slot];
  return asked.states.has(network.kindAt(slot)) ? 1 : 0;
}

COEVO_FN double quantityAt(const ListedNetwork& network, const NamedNodes& nodes, const Instruction& asked) {
  const Realization& r = network.realization();
  const u32 node = nodes[asked.node];
  if (asked.op == Op::Degree) return network.degree(node);
  if (asked.op == Op::Neighbours) return network.neighboursIn(node, asked.states);
  if (asked.op == Op::IsIn) return asked.states.has(network.state(node)) ? 1 : 0;
  if (asked.op == Op::Variable) return r.timeline().variables[asked.other];
  if (asked.op == Op::Time) return r.status->time;
  if (asked.op == Op::Table)
    return r.rules->general.tables[asked.other].valueAt(network.givens().tableRows, r.status->time);
  if (asked.op == Op::Attribute) return r.nodeValues(asked.other)[node];
  if (asked.op == Op::NeighboursByKind) return network.neighboursByKind(node, asked.states, asked.other);
  if (asked.op == Op::Share)
    return static_cast<double>(network.nodesIn(asked.states)) / greater(network.liveNodes(), 1U);
  COEVO_ASSERT(asked.isAboutTwoNodes());
  const u32 other = nodes[asked.other];
  if (asked.op == Op::Linked) return network.linked(node, other) ? 1 : 0;
  if (asked.op == Op::Common) return network.commonNeighbours(node, other, asked.states);
  return traitOfLink(network, node, other, asked);
}

/// Of some of a rule's program.
COEVO_APART double valueAt(const ListedNetwork& network, const NamedNodes& nodes, const Instruction* steps,
                           u32 length) {
  return evaluate(steps, length, [&](const Instruction& asked) { return quantityAt(network, nodes, asked); });
}

/// Stops the realization, for the host to say why.
COEVO_APART void noteFault(const ListedNetwork& network, Fault::Kind kind, u32 index, double value,
                           const NamedNodes& nodes) {
  const Realization& r = network.realization();
  Fault& fault = r.population().fault;
  fault.kind = kind;
  fault.rule = index;
  fault.value = value;
  fault.time = r.status->time;
  fault.nodes = nodes;
  r.status->hasFault = true;
}

/// Once the realization has stopped.
COEVO_FN void noteQuantitiesOfFault(const ListedNetwork& network) {
  Fault& fault = network.realization().population().fault;
  const GeneralRule& rule = network.realization().rules->general.list[fault.rule];
  COEVO_NOT_UNROLLED
  for (u32 i = 0; fault.kind != Fault::NoBound && i < rule.conditionLength + rule.rateLength; ++i)
    fault.quantities[i] = rule.program[i].isQuantity() ? valueAt(network, fault.nodes, &rule.program[i], 1) : 0;
}

COEVO_FN double rateAt(const ListedNetwork& network, const GeneralRule& rule, const NamedNodes& nodes) {
  return rateOf(rule, [&](const Instruction* steps, u32 length) { return valueAt(network, nodes, steps, length); });
}

}  // namespace coevo::engine
