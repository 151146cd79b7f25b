// What each method is expected to cost, from counts alone: a clock would make results irreproducible.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// Nanoseconds on one core at 100,000 nodes. Only the ratios matter, and every back end uses the same.
namespace cost {
inline constexpr double candidate = 5.5;
inline constexpr double probe = 3;
inline constexpr double probeSetup = 65;  ///< of a search among all slots
inline constexpr double listedProbe = 8;
inline constexpr double listedNode = 1;  ///< for each node, when the shortlist is built
inline constexpr double listedChange = 20;
inline constexpr double leapRewire = 40;
inline constexpr double leapScreening = 40;
inline constexpr double leapCut = 60;
inline constexpr double create = 200;
inline constexpr double birth = 200;
inline constexpr double leapBirthLink = 90;

inline constexpr double directEvent = 200;
inline constexpr double directNeighbour = 30;  ///< told of a change of state
inline constexpr double directRewire = 800;
inline constexpr double directBirthLink = 90;
inline constexpr double directDeathLink = 45;

inline constexpr double poolCandidate = 15;
inline constexpr double blankCandidate = 10;  ///< at a reserved or stale place
inline constexpr double failedProbe = 30;     ///< that opens a search
inline constexpr double poolLeap = 1400;      ///< planning it, and stopping it
inline constexpr double eventInTurn = 80;     ///< from small pools
inline constexpr double siftedRow = 3.5;
inline constexpr double siftedNode = 1.5;
inline constexpr double enrolment = 20;           ///< of a node in a pool
inline constexpr double enrolmentByLength = 100;  ///< with what it adds to every candidate
inline constexpr double pooledRow = 10;           ///< entering a row, and sifting it out
inline constexpr double poolRewire = 220;
inline constexpr double ownedRewire = 40;  ///< by the one end that keeps the link
inline constexpr double attempt = 45;      ///< of a rule that no table can foresee
inline constexpr double poolCut = 70;
inline constexpr double poolBirthLink = 60;  ///< with its share of compactions

// For each slot of the network.
inline constexpr double buildingLists = 30;
inline constexpr double listingLinks = 8;
inline constexpr double takingCensus = 8;

/// `auto` takes `leap` unless that is dearer by this factor, since a GPU is about twice as fast at it.
inline constexpr double favourToLeap = 1.3;

/// The most places that a pool reserves, which keeps large pools within the arena.
COEVO_FN double mostSpare(double entries) { return entries / 4 + lesser(entries, 8192.0) + 128; }
}  // namespace cost

/// Per unit of simulated time.
struct Forecast {
  double events = 0;
  double candidates = 0;  ///< after a compaction
  double leapCost = 0;
  double directCost = 0;
  bool shortlistPays = false;
};

/// As if the states were placed at random, in these shares. Only for the host.
inline Census mixedCensus(const std::array<double, maxStates>& shares, u32 states, u32 nodes, u32 links) {
  Census census{};
  for (u32 a = 0; a < states; ++a) {
    census.nodes[a] = static_cast<u32>(ceil(shares[a] * nodes));
    for (u32 b = 0; b < states; ++b)
      census.links[linkType(a, b)] = static_cast<u32>(ceil(shares[a] * shares[b] * links));
  }
  return census;
}

/// The most candidates of a leap with a shortlist, which grows stale.
COEVO_FN double shortlistLife(u32 nodes) { return 4.0 * nodes + 4096; }

/// The events of each rule in a unit of time, if the census stayed as it is. Where a rate is not the same at all sites,
/// this is a bound.
struct Flows {
  const Rules& rules;
  const Rates& rates;
  const Census& census;
  u32 liveNodes;

  COEVO_FN double linkEnds(u32 state) const { return static_cast<double>(census.linkEnds(state, rules.states)); }
  COEVO_FN double endsNotInert(u32 state) const {
    const auto ends = [&](u32 other) { return rules.inert[linkType(state, other)] ? 0 : census.pairs(state, other); };
    return static_cast<double>(rules.allStates().sum(ends));
  }
  COEVO_FN double meanDegree(State state) const {
    return state == vacant || census.nodes[state] == 0 ? 0 : linkEnds(state) / census.nodes[state];
  }
  /// The ordered links from a rule's actors to nodes of its other states.
  COEVO_FN double linksOf(const Rule& rule) const { return static_cast<double>(census.pairs(rule.actor, rule.others)); }

  /// At how many nodes, ordered links or ordered pairs a rule has its states.
  COEVO_FN double placesOf(const Rule& rule) const {
    if (!rule.targets.empty() && census.nodesIn(rule.targets) == 0) return 0;
    switch (rule.ratePer()) {
      case RatePer::Node:
        return census.nodes[rule.actor];
      case RatePer::Link:
        return linksOf(rule);
      case RatePer::Pair:
        return static_cast<double>(census.nodes[rule.actor]) * census.nodesIn(rule.others);
      case RatePer::Network:
        return 1;
    }
    COEVO_UNREACHABLE();
  }

  /// Of a rule on a node: with candidates on that node and its links, or on its links to the neighbours that it needs.
  COEVO_FN double byOwnNode(u32 index) const {
    const RateBound& most = rates.most[index];
    const State actor = rules.list[index].actor;
    const double ends = most.forEachLink > 0 ? linkEnds(actor) : 0;
    return most.baseline * census.nodes[actor] + most.forEachLink * ends;
  }
  COEVO_FN double byNeighbour(u32 index) const {
    return rates.most[index].forEachNeeded.most * linksOf(rules.list[index]);
  }

  COEVO_FN double of(u32 index) const {
    const Rule& rule = rules.list[index];
    const GeneralRule& form = rules.general.list[index];
    if (form.isTimed) return rule.rate * census.nodes[rule.actor];
    const double share = rule.scaledBy.empty() ? 1 : census.nodesIn(rule.scaledBy) / greater<double>(liveNodes, 1);
    if (form.per == RatePer::Node && !rule.others.empty()) return lesser(byOwnNode(index), byNeighbour(index));
    if (form.per == RatePer::Node) return byOwnNode(index) * share;
    const double weight = form.timesWeight ? rules.general.meanWeight : 1;
    return rates.most[index].baseline * weight * placesOf(rule) * share;
  }

  /// The nodes that enter a state, and those that leave it.
  COEVO_FN double into(u32 state) const {
    return sumOver(rules.count, [&](u32 i) { return rules.list[i].statesMade().has(state) ? of(i) : 0; });
  }
  COEVO_FN double outOf(u32 state) const {
    return sumOver(rules.count,
                   [&](u32 i) { return rules.list[i].changesNode() && rules.list[i].actor == state ? of(i) : 0; });
  }

  /// The time in which the net flows between the states would move every node. Each leaves one and enters another.
  COEVO_FN double lifeOfCensus() const {
    const double netFlow = rules.allStates().sum([&](u32 state) { return fabs(into(state) - outOf(state)); }) / 2;
    return netFlow > 0 ? liveNodes / netFlow : double{unbounded};
  }
};

/// Adds the cost of finding targets under `leap`, among all slots or on a shortlist, whichever is less.
COEVO_FN void addTargetSearch(Forecast& ahead, const Flows& flows) {
  const auto& [rules, rates, census, liveNodes] = flows;
  const double life = shortlistLife(liveNodes) / ahead.candidates;
  double listed = census.nodesIn(rules.targets);
  double onShortlist = cost::listedNode * liveNodes / life;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (!rule.targets.empty()) continue;
    const double rate = flows.of(i);
    onShortlist += cost::listedChange * rate;
    if (rules.targets.has(rule.result)) listed += rate * life / 2;
  }
  double amongAll = 0;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.targets.empty()) continue;
    const double rate = flows.of(i);
    const double targets = census.nodesIn(rule.targets) + 1.0;
    amongAll += rate * (cost::probeSetup + cost::probe * liveNodes / targets);
    onShortlist += rate * cost::listedProbe * listed / targets;
  }
  ahead.shortlistPays = onShortlist < amongAll;
  ahead.leapCost += lesser(onShortlist, amongAll);
}

/// Beyond a candidate of `leap` or of `pools`, and beyond picking the event under `direct`.
struct EventCost {
  double underLeap, underPools, underDirect;
};

COEVO_FN EventCost eventCost(const Flows& flows, const Rule& rule) {
  const auto isCounted = [&](State state) { return flows.rules.channels.countOf(StateSet::of(state)) != none; };
  switch (rule.kind) {
    case RuleKind::Rewire:
      return {cost::leapRewire, cost::poolRewire, cost::directRewire};
    case RuleKind::Cut:
      return {cost::leapCut, cost::poolCut, cost::directRewire / 2};
    case RuleKind::Create:
      return {cost::create, cost::create, cost::directRewire / 2};
    case RuleKind::Birth:
      return {cost::birth + cost::leapBirthLink * rule.links, cost::birth + cost::poolBirthLink * rule.links,
              cost::directBirthLink * rule.links};
    case RuleKind::Death:
      return {0, cost::enrolment, cost::directDeathLink * flows.meanDegree(rule.actor)};
    case RuleKind::Spontaneous:
    case RuleKind::Contact: {
      if (!isCounted(rule.actor) && !isCounted(rule.result)) return {0, 0, 0};
      // Contact favours well-linked nodes, which are then found in the resulting state.
      const double favoured = rule.actsOnLink() ? flows.meanDegree(rule.result) : 0;
      return {0, 0, cost::directNeighbour * greater(flows.meanDegree(rule.actor), favoured)};
    }
    case RuleKind::General:
      return {0, cost::attempt, cost::attempt + cost::directNeighbour * flows.meanDegree(rule.actor)};
  }
  COEVO_UNREACHABLE();
}

COEVO_FN Forecast forecast(const Flows& flows) {
  const auto& [rules, rates, census, liveNodes] = flows;
  Forecast ahead;
  const double linksNotInert = rules.allStates().sum([&](u32 state) { return flows.endsNotInert(state); }) / 2;
  ahead.candidates = rules.canLeap ? rates.bands.candidateRate(liveNodes, linksNotInert) : 0;
  ahead.leapCost = cost::candidate * ahead.candidates;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    const double flow = flows.of(i);
    if (rule.isScreened()) {
      const double looks =
          rule.createsLink() ? static_cast<double>(census.nodes[rule.actor]) * liveNodes : flows.placesOf(rule);
      ahead.leapCost += cost::leapScreening * rates.most[i].baseline * looks;
    }
    const EventCost each = eventCost(flows, rule);
    ahead.events += flow;
    ahead.leapCost += flow * each.underLeap;
    ahead.directCost += flow * (cost::directEvent + each.underDirect);
    if (rule.ratePer() == RatePer::Node && !rule.others.empty())
      ahead.directCost += flows.byNeighbour(i) * cost::directEvent;
  }
  if (rules.canLeap && rules.rewires && ahead.events > 0) addTargetSearch(ahead, flows);
  return ahead;
}

/// By its last census.
COEVO_FN Flows flowsOf(const Realization& r) { return {*r.rules, r.rates(), r.census(), r.status->liveNodes}; }

}  // namespace coevo::engine
