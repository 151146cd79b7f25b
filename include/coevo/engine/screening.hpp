// Thins the candidates of a rule whose rate is scaled by a share of the nodes, for both kinds of leap.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// A uniform number below `count`. Part 0 names a new link's partner, and the others the nodes of passesShare().
COEVO_FN u32 screeningDraw(const Realization& r, u64 candidate, u32 part, u32 count) {
  return below(r.random.block(Purpose::Screening, candidate, part).front(), count);
}

/// Whether a uniform live node is in the rule's share, if it has one. It looks at nodes by stateOf(node).
template <class StateOf>
COEVO_FN bool passesShare(const Realization& r, u64 candidate, const Rule& rule, const StateOf& stateOf) {
  if (rule.scaledBy.empty()) return true;
  for (u32 part = 1; r.status->liveNodes > 0; ++part) {
    const State state = stateOf(screeningDraw(r, candidate, part, r.status->leap.nodeEnd));
    if (state != vacant) return rule.scaledBy.has(state);
  }
  return false;
}

}  // namespace coevo::engine
