// Where a leap looks for the new end of a rewired link.
#pragma once

#include "coevo/engine/link_set.hpp"

namespace coevo::engine {

/// A search that takes more blocks of probes than this is long.
inline constexpr u32 shortSearch = 64;

struct Search {
  u32 target;  ///< or `none`
  bool wasLong;
};

template <class Team, class Accept>
COEVO_FN bool acceptsAnyNode(Team& team, const Probes& probes, const Accept& accept) {
  u32 any = none;
  for (u32 i = team.rank(); i < probes.pool.count && any == none; i += team.size()) {
    if (accept(probes.pool[i])) any = i;
  }
  return team.min(any) != none;
}

/// The first of the probes that is accepted, which is uniform over all that would be.
template <class Team, class Accept>
COEVO_FN Search searchForTarget(Team& team, const Probes& probes, const Accept& accept) {
  // After as many probes as slots, a look at every slot is no dearer than probing on.
  const u32 patience = greater(probes.pool.count / 4, u32{shortSearch});
  for (Span blocks{0, shortSearch};; blocks = {blocks.end, blocks.end < patience ? patience : u32{none}}) {
    if (blocks.end == none && !acceptsAnyNode(team, probes, accept)) return {none, true};
    const u32 target = team.firstProbe(probes, blocks.begin, blocks.end, accept);
    if (target != none) return {target, blocks.begin > 0};
  }
}

/// Who may become the new end under `leap`. It goes to the first such node among its probes, which is uniform over
/// them.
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
    Listing* listed = r_.listings();
    const StateSet targets = r_.rules->targets;
    const u32 count = layOut(
        team, {0, r_.status->nodeSlots}, 0, [&](u32 node) { return targets.has(r_.states[node]) ? 1U : 0U; },
        [&](u32 node, u32 place, u32 wanted) {
          listed[node] = wanted;
          if (Team::hasOneLane || wanted != 0) list[place] = node;  // alone, it can overwrite and not branch
        });
    if (team.leads()) r_.status->shortlistSize = count;
  }

  /// One lane, and no other at once: a node has entered this state.
  COEVO_FN void admit(u32 node, State state) const {
    if (!inUse() || !r_.rules->targets.has(state) || r_.listings()[node] != 0) return;
    r_.listings()[node] = 1;
    r_.shortlist()[r_.status->shortlistSize++] = node;
  }

  /// Takes back the latest admissions.
  COEVO_FN void truncate(u32 size) const {
    while (r_.status->shortlistSize > size) r_.listings()[r_.shortlist()[--r_.status->shortlistSize]] = 0;
  }

  COEVO_FN Probes probes(u64 search) const {
    const SomeNodes pool =
        inUse() ? SomeNodes{r_.status->shortlistSize, r_.shortlist()} : SomeNodes{r_.status->nodeSlots};
    return {r_.random, Purpose::LeapTarget, search, pool};
  }

 private:
  const Realization& r_;
};

}  // namespace coevo::engine
