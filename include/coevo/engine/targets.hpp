// Where `leap` looks for the new end of a rewired link.
#pragma once

#include "coevo/engine/link_set.hpp"

namespace coevo::engine {

/// Who may become the new end. It goes to the first such node among its probes, which is uniform over them.
struct TargetTest {
  const Realization& r;
  u32 keeper;
  StateSet states;

  COEVO_FN bool couldTake(u32 node) const { return states.has(r.states[node]) && node != keeper; }
  COEVO_FN bool operator()(u32 node) const { return couldTake(node) && !LinkSet(r).contains({keeper, node}); }
};

/// When rewirings are frequent and targets rare, probing all node slots is slow. Then the probes go to a
/// shortlist, which holds, once each, the nodes that have been in a target state during this leap.
class Shortlist {
 public:
  COEVO_FN explicit Shortlist(const Realization& realization) : r_(realization) {}

  COEVO_FN bool inUse() const { return r_.status->usesShortlist; }

  /// The caller syncs.
  template <class Team>
  COEVO_FN void build(Team& team) const {
    u32* list = r_.shortlist();
    bool* listed = r_.shortlisted();
    const auto& isTarget = r_.rules->bands.isTarget;
    const u32 count = layOut(
        team, {0, r_.status->nodeSlots}, 0, [&](u32 node) { return isTarget[r_.states[node]] ? 1U : 0U; },
        [&](u32 node, u32 place, u32 wanted) {
          listed[node] = wanted != 0;
          if (team.size() == 1 || wanted != 0) list[place] = node;  // alone, it can overwrite and not branch
        });
    if (team.leads()) r_.status->shortlistSize = count;
  }

  /// Whether a node that enters `state` must be added.
  COEVO_FN bool needs(u32 node, State state) const {
    return inUse() && r_.rules->bands.isTarget[state] && !r_.shortlisted()[node];
  }

  /// One lane, and no other at once.
  COEVO_FN void admit(u32 node, State state) const {
    if (!needs(node, state)) return;
    r_.shortlisted()[node] = true;
    r_.shortlist()[r_.status->shortlistSize++] = node;
  }

  /// Takes back the latest admissions.
  COEVO_FN void truncate(u32 size) const {
    while (r_.status->shortlistSize > size) r_.shortlisted()[r_.shortlist()[--r_.status->shortlistSize]] = false;
  }

  COEVO_FN Probes probes(u64 search) const {
    if (inUse()) return {r_.random, search, r_.status->shortlistSize, r_.shortlist()};
    return {r_.random, search, r_.status->nodeSlots, nullptr};
  }

 private:
  const Realization& r_;
};

}  // namespace coevo::engine
