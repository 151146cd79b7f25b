// What each method is expected to cost, from counts alone: a clock would make results irreproducible.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// Nanoseconds on one core at 100,000 nodes. Only the ratios matter, and every back end uses the same.
namespace cost {
inline constexpr double candidate = 7.5;
inline constexpr double turnoverFactor = 1.5;  ///< on candidates, for the void and reserved slots that come with births
inline constexpr double probe = 3;
inline constexpr double probeSetup = 65;  ///< of a search among all slots
inline constexpr double listedProbe = 8;
inline constexpr double listedNode = 1;  ///< for each node, when the shortlist is built
inline constexpr double listedChange = 20;
inline constexpr double leapRewire = 70;
inline constexpr double leapScreening = 40;
inline constexpr double leapCut = 60;
inline constexpr double leapCreate = 200;
inline constexpr double leapBirth = 200;
inline constexpr double leapBirthLink = 70;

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
inline constexpr double counting = 8;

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

/// At how many nodes, ordered links or ordered pairs a rule has its states.
COEVO_FN double placesOf(const Rule& rule, const Census& census) {
  if (!rule.targets.empty() && census.nodesIn(rule.targets) == 0) return 0;
  switch (rule.ratePer()) {
    case RatePer::Node:
      return census.nodes[rule.actor];
    case RatePer::Link:
      return static_cast<double>(census.pairs(rule.actor, rule.others));
    case RatePer::Pair:
      return static_cast<double>(census.nodes[rule.actor]) * census.nodesIn(rule.others);
    case RatePer::Network:
      return 1;
  }
  COEVO_UNREACHABLE();
}

/// The events of each rule in a unit of time, if the census stayed as it is. Where a rate is not the same at all sites,
/// this is a bound.
struct Flows {
  const Rules& rules;
  const Rates& rates;
  const Census& census;
  u32 liveNodes;

  /// Of a rule on a node: with candidates on that node and its links, or on its links to the neighbours that it needs.
  COEVO_FN double byOwnNode(u32 index) const {
    const RateBound& most = rates.most[index];
    const State actor = rules.list[index].actor;
    const double ends = most.forEachLink > 0 ? static_cast<double>(census.linkEnds(actor, rules.states)) : 0;
    return most.atAnyDegree * census.nodes[actor] + most.forEachLink * ends;
  }
  COEVO_FN double byNeighbour(u32 index) const {
    const Rule& rule = rules.list[index];
    return rates.most[index].forEachNeeded.most * static_cast<double>(census.pairs(rule.actor, rule.others));
  }

  COEVO_FN double of(u32 index) const {
    const Rule& rule = rules.list[index];
    const GeneralRule& form = rules.general.list[index];
    if (form.isTimed) return rule.rate * census.nodes[rule.actor];
    const double share = rule.scaledBy.empty() ? 1 : census.nodesIn(rule.scaledBy) / greater<double>(liveNodes, 1);
    if (form.per == RatePer::Node && !rule.others.empty()) return lesser(byOwnNode(index), byNeighbour(index));
    if (form.per == RatePer::Node) return byOwnNode(index) * share;
    return rates.most[index].atAnyDegree * (form.timesWeight ? rules.general.meanWeight : 1) * placesOf(rule, census) *
           share;
  }

  /// Of nodes.
  COEVO_FN double into(u32 state) const {
    double flow = 0;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < rules.count; ++i) flow += rules.list[i].statesMade().has(state) ? of(i) : 0;
    return flow;
  }

  /// The time in which the net flows between the states would move every node.
  COEVO_FN double lifeOfCensus() const {
    double imbalance = 0;
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < rules.states; ++state) {
      double net = 0;
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < rules.count; ++i) {
        const Rule& rule = rules.list[i];
        const bool takes = rule.changesNode() && rule.actor == state;
        net += of(i) * ((rule.statesMade().has(state) ? 1 : 0) - (takes ? 1 : 0));
      }
      imbalance += fabs(net) / 2;
    }
    return imbalance > 0 ? liveNodes / imbalance : double{unbounded};
  }
};

COEVO_FN u32 targetNodes(const Rules& rules, const Census& census) {
  u32 nodes = 0;
  for (u32 state = 0; state < rules.states; ++state) nodes += rules.isTarget[state] ? census.nodes[state] : 0;
  return nodes;
}

/// Adds the cost of finding targets under `leap`, among all slots or on a shortlist, whichever is less.
COEVO_FN void addTargetSearch(Forecast& ahead, const Flows& flows) {
  const auto& [rules, rates, census, liveNodes] = flows;
  const double life = shortlistLife(liveNodes) / ahead.candidates;
  double listed = targetNodes(rules, census);
  double onShortlist = cost::listedNode * liveNodes / life;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (!rule.targets.empty()) continue;
    const double rate = flows.of(i);
    onShortlist += cost::listedChange * rate;
    if (rules.isTarget[rule.result]) listed += rate * life / 2;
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

COEVO_FN double meanDegree(const Rules& rules, const Census& census, State state) {
  if (state == vacant || census.nodes[state] == 0) return 0;
  return static_cast<double>(census.linkEnds(state, rules.states)) / census.nodes[state];
}

COEVO_FN u32 linksNotInert(const Rules& rules, const Census& census) {
  u32 links = 0;
  for (u32 a = 0; a < rules.states; ++a) {
    for (u32 b = 0; b < rules.states; ++b) {
      if (!rules.inert[linkType(a, b)]) links += census.links[linkType(a, b)];
    }
  }
  return links;
}

/// Beyond a candidate of `leap`, and beyond picking the event under `direct`.
struct EventCost {
  double underLeap, underDirect;
};

COEVO_FN bool isCounted(const Rules& rules, State state) { return rules.channels.countOf(StateSet::of(state)) != none; }

COEVO_FN EventCost eventCost(const Rules& rules, const Rule& rule, const Census& census) {
  switch (rule.kind) {
    case RuleKind::Rewire:
      return {cost::leapRewire, cost::directRewire};
    case RuleKind::Cut:
      return {cost::leapCut, cost::directRewire / 2};
    case RuleKind::Create:
      return {cost::leapCreate, cost::directRewire / 2};
    case RuleKind::Birth:
      return {cost::leapBirth + cost::leapBirthLink * rule.links, cost::directBirthLink * rule.links};
    case RuleKind::Death:
      return {0, cost::directDeathLink * meanDegree(rules, census, rule.actor)};
    case RuleKind::Spontaneous:
    case RuleKind::Contact: {
      if (!isCounted(rules, rule.actor) && !isCounted(rules, rule.result)) return {0, 0};
      // Contact favours well-linked nodes, which are then found in the resulting state.
      const double favoured = rule.actsOnLink() ? meanDegree(rules, census, rule.result) : 0;
      return {0, cost::directNeighbour * greater(meanDegree(rules, census, rule.actor), favoured)};
    }
    case RuleKind::General:
      return {0, cost::attempt + cost::directNeighbour * meanDegree(rules, census, rule.actor)};
  }
  COEVO_UNREACHABLE();
}

COEVO_FN Forecast forecast(const Flows& flows) {
  const auto& [rules, rates, census, liveNodes] = flows;
  Forecast ahead;
  ahead.candidates = rules.canLeap ? rates.bands.candidateRate(liveNodes, linksNotInert(rules, census)) : 0;
  ahead.leapCost = cost::candidate * ahead.candidates * (rules.hasBirths ? cost::turnoverFactor : 1);
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    const double flow = flows.of(i);
    if (rule.isScreened()) {
      const double looks =
          rule.createsLink() ? static_cast<double>(census.nodes[rule.actor]) * liveNodes : placesOf(rule, census);
      ahead.leapCost += cost::leapScreening * rates.most[i].atAnyDegree * looks;
    }
    const EventCost each = eventCost(rules, rule, census);
    ahead.events += flow;
    ahead.leapCost += flow * each.underLeap;
    ahead.directCost += flow * (cost::directEvent + each.underDirect);
    if (rule.ratePer() == RatePer::Node && !rule.others.empty())
      ahead.directCost += flows.byNeighbour(i) * cost::directEvent;
  }
  if (rules.canLeap && rules.rewires && ahead.events > 0) addTargetSearch(ahead, flows);
  return ahead;
}

COEVO_FN Forecast forecast(const Realization& r, const Census& census) {
  return forecast({*r.rules, r.rates(), census, r.status->liveNodes});
}

}  // namespace coevo::engine
