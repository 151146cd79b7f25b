// Finds out whether any general rule can still fire. The counts cannot show that: a node may have infected neighbours,
// but too few for its threshold.
#pragma once

#include "coevo/core/stopping.hpp"
#include "coevo/engine/general/effects.hpp"

namespace coevo::engine {

/// Tries each way to name a rule's nodes, until one would fire. Each step is taken from `steps`, and once those run out
/// it gives true.
COEVO_FN bool mayFire(ListedNetwork& network, const GeneralRule& rule, u64& steps) {
  NamedNodes nodes{};
  NamedNodes tried{};
  nodes[rule.nodes] = network.nodeSlots();
  const auto isWorthGoingOn = [&](u32 named) {
    if (named == rule.earlyNodes && rateAt(network, rule, nodes) == 0) return false;
    return named < rule.nodes || Effects(network, rule, nodes).changeSomething();
  };
  if (!isWorthGoingOn(0)) return false;
  for (u32 named = 0; named < rule.nodes && steps > 0; --steps) {
    const Picking picking(network, rule.picks[named], nodes);
    if (tried[named] == picking.options()) {
      if (named == 0) return false;
      named -= 1;
      continue;
    }
    const u32 node = nodes[named] = picking.option(tried[named]++);
    if (picking.weightOf(node) == 0 || !rule.picks[named].mustBe.has(network.state(node))) continue;
    if (isWorthGoingOn(named + 1)) tried[++named] = 0;
  }
  return true;
}

/// It errs on the safe side, where the ways to name the nodes are far more than the links.
COEVO_FN bool isFrozen(ListedNetwork& network, const Realization& r) {
  const StateSet present = statesPresent(r.population().inState, r.rules->states);
  for (u32 i = 0; i < r.rules->count; ++i) {
    u64 steps = 32 * (u64{network.nodeSlots()} + network.links()) + (1 << 16);
    if (canApply(r.rules->list[i], present) && mayFire(network, r.rules->general.list[i], steps)) return false;
  }
  return true;
}

}  // namespace coevo::engine
