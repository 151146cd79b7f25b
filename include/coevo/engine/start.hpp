// Builds a realization's network and states at t = 0.
#pragma once

#include "coevo/engine/link_set.hpp"

namespace coevo::engine {

/// The pointers are in the memory of the back end that uses them.
struct Start {
  u32 nodes, links;
  std::array<u32, maxStates> nodesInState;  ///< of those that are placed at random
  std::array<u32, maxStates> allInState;    ///< with those whose states are given
  const Link* givenLinks;                   ///< or null for a uniform random graph
  const State* givenStates;                 ///< `vacant` where a state is random; null if all are
};

/// Uniform pairs of nodes. The first L that are new and no loop are a uniform graph with L links.
struct PairSource {
  const Realization& r;
  u32 nodes;

  COEVO_FN Block counter(u64 block) const { return r.random.counter(Purpose::InitialLink, block); }
  /// Bits that would be unfair give a loop, which is never available.
  COEVO_FN Link item(u64 bits) const {
    const auto first = static_cast<u32>(bits >> 32);
    const auto second = static_cast<u32>(bits);
    if (!scalesFairly(first, nodes) || !scalesFairly(second, nodes)) return {0, 0};
    return {scaled(first, nodes), scaled(second, nodes)};
  }
  static COEVO_FN u64 key(Link link) { return LinkSet::keyOf(link); }
  COEVO_FN void prefetch(Link link) const { LinkSet(r).prefetchFor(link); }
  COEVO_FN bool available(Link link) const { return link.first != link.second && !LinkSet(r).contains(link); }
  template <class Team>
  COEVO_FN void take(const Team& team, Link link, u32 slot) const {
    r.links()[slot] = link;
    LinkSet(r).insert(team, link, slot);
  }
};

/// Uniform nodes, which get `state` if they have none yet.
struct StateSource {
  const Realization& r;
  u32 nodes;
  State state;

  COEVO_FN Block counter(u64 block) const { return r.random.counter(Purpose::InitialState, block, state); }
  COEVO_FN u32 item(u64 bits) const { return below(bits, nodes); }
  static COEVO_FN u32 key(u32 node) { return node; }
  COEVO_FN void prefetch(u32 node) const { coevo::prefetch(r.states + node); }
  COEVO_FN bool available(u32 node) const { return r.states[node] == vacant; }
  template <class Team>
  COEVO_FN void take(const Team& /*team*/, u32 node, u32 /*ordinal*/) const {
    r.states[node] = state;
  }
};

/// A pass that takes the first `count` available draws of a source.
template <class Team, class Source>
COEVO_FN void passTaking(Team& team, Portion<Team>& portion, const Source& source, u32 count) {
  portion.pass(count, [&](Span span) {
    u64& from = portion.sums().draws;
    from = team.takeFirst(source.r.random.seed, source, span, span.begin == 0 ? 0 : from);
  });
}

/// That of the nodes which are left when those of all other states have been placed at random.
COEVO_FN State commonestState(const Start& start, u32 stateCount) {
  const u32* nodes = start.nodesInState.data();
  return static_cast<State>(std::max_element(nodes, nodes + stateCount) - nodes);
}

template <class Team>
COEVO_FN void assignStates(Team& team, Portion<Team>& portion, const Realization& r, const Start& start) {
  if (start.givenLinks == nullptr && start.givenStates == nullptr) {
    // A uniform graph's nodes are exchangeable, so any fixed assignment is as good as a random one.
    State* next = r.states;
    for (State state = 0; state < r.rules->states; next += start.nodesInState[state++]) {
      portion.passEach(start.nodesInState[state], [=](u32 i) { next[i] = state; });
    }
    return;
  }
  const State commonest = commonestState(start, r.rules->states);
  const State* given = start.givenStates;
  State* states = r.states;
  portion.passEach(given != nullptr ? start.nodes : 0, [=](u32 node) { states[node] = given[node]; });
  portion.passEach(given != nullptr ? 0 : start.nodes, [=](u32 node) { states[node] = vacant; });
  for (State state = 0; state < r.rules->states; ++state) {
    if (state != commonest) passTaking(team, portion, StateSource{r, start.nodes, state}, start.nodesInState[state]);
  }
  portion.passEach(start.nodes, [=](u32 node) { states[node] = states[node] == vacant ? commonest : states[node]; });
}

COEVO_FN void beginTimeline(const Realization& r) {
  Timeline& timeline = r.timeline();
  const Schedule& schedule = r.rules->general.schedule;
  timeline.scheduledDone = timeline.armed = timeline.fired = timeline.attributeClass = 0;
  timeline.drawsForStays = timeline.nodesEndowed = timeline.movesMade = 0;
  timeline.outlook = {};
  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < maxVariables; ++i) timeline.variables[i] = schedule.variablesAtStart[i];
  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < maxTriggered; ++i) timeline.firedAt[i] = undefined;
}

/// One lane: the status at t = 0, with the link array in place.
COEVO_FN void startStatus(const Realization& r, const Start& start) {
  Status& status = *r.status = {};
  status.task = Task::Start;
  status.nodeSlots = status.liveNodes = status.tidyNodes = start.nodes;
  status.linkSlots = status.tidyLinks = start.links;
  status.mostDegree = status.mostCommon = none;
  status.linksCurrent = status.hasNodeCounts = true;
  status.workArea = start.givenLinks == nullptr ? WorkArea::LinkSet : WorkArea::Nothing;
  COEVO_NOT_UNROLLED
  for (u32 state = 0; state < r.rules->states; ++state) r.population().inState[state] = start.allInState[state];
  r.population().stays = {};
  if (r.rules->hasTimeline) beginTimeline(r);
  if (!r.rules->startsQuietly()) return;

  // No census is taken until the candidates have cost about as much as building the lists anew would.
  status.method = Method::Pools;
  status.poolPlan = r.rules->quietPlan;
  status.budget = 4 * (i64{start.nodes} + start.links) + 4096;
}

/// With their traits, which the links of a random graph have too.
template <class Team>
COEVO_FN void copyGivenLinks(Portion<Team>& portion, const Realization& r, const Start& start, const Givens& givens) {
  portion.passEach(start.givenLinks != nullptr ? start.links : 0,
                   [&](u32 slot) { r.links()[slot] = start.givenLinks[slot]; });
  portion.passEach(r.layout->traits.linkKinds > 0 ? start.links : 0,
                   [&](u32 slot) { r.linkKinds()[slot] = givens.linkKinds == nullptr ? 0 : givens.linkKinds[slot]; });
  portion.passEach(r.layout->traits.hasWeights ? start.links : 0,
                   [&](u32 slot) { r.weights()[slot] = givens.weights[slot]; });
}

/// `from` is empty at first, and then the status's bookmark.
template <class Team>
COEVO_FN void buildStart(Team& team, const Realization& r, const Start& start, const Givens& givens, Bookmark from = {},
                         u32 allowance = none) {
  Status& status = *r.status;
  Portion portion(team, from, allowance);
  COEVO_EXPECT(start.nodes <= r.layout->capacity.nodes && start.links <= r.layout->capacity.links);
  portion.passEach(1, [&](u32 /*item*/) { startStatus(r, start); });
  assignStates(team, portion, r, start);
  copyGivenLinks(portion, r, start, givens);
  if (start.givenLinks == nullptr) {
    // Smaller than a rebuilt set: touching fresh memory is dear, and a run with few rewirings never needs more.
    LinkSet(r).reset(portion, start.links, 2 * start.links + spareSetEntries * setCellsPerLink);
    passTaking(team, portion, PairSource{r, start.nodes}, start.links);
  }
  portion.finish(status);
}

}  // namespace coevo::engine
