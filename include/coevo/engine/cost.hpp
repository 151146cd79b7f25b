// What each method is expected to cost, from counts alone: a clock would make results irreproducible.
#pragma once

#include "coevo/engine/status.hpp"

namespace coevo::engine {

/// Nanoseconds on one core at 100,000 nodes. Only the ratios matter, and every back end uses the same.
namespace cost {
inline constexpr double candidate = 7.5;
inline constexpr double turnoverFactor = 1.5;  ///< on candidates, for the void and reserved slots that come with births
inline constexpr double probe = 3;
inline constexpr double probeSetup = 30;  ///< of a search among all slots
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
}  // namespace cost

/// Per unit of simulated time.
struct Forecast {
  double events = 0;
  double candidates = 0;  ///< after a compaction
  double leapCost = 0;
  double directCost = 0;
  bool shortlistPays = false;
};

/// The most candidates of a leap with a shortlist, which grows stale.
COEVO_FN double shortlistLife(u32 nodes) { return 4.0 * nodes + 4096; }

/// At how many nodes, ordered links or ordered pairs a rule can fire.
COEVO_FN double placesOf(const Rule& rule, const Census& census) {
  if (rule.kind == RuleKind::Rewire && census.nodesIn(rule.targets) == 0) return 0;
  if (rule.kind == RuleKind::Create) return static_cast<double>(census.nodes[rule.actor]) * census.nodes[rule.partner];
  if (rule.actsOnLink()) return static_cast<double>(census.pairs(rule.actor, rule.partner));
  return rule.kind == RuleKind::Birth ? 1 : census.nodes[rule.actor];
}

/// Events in a unit of time.
COEVO_FN double flowOf(const Rule& rule, const Census& census, u32 liveNodes) {
  const double share = rule.scaledBy.empty() ? 1 : census.nodesIn(rule.scaledBy) / greater<double>(liveNodes, 1);
  return rule.rate * placesOf(rule, census) * share;
}

COEVO_FN u32 targetNodes(const Rules& rules, const Census& census) {
  u32 nodes = 0;
  for (u32 state = 0; state < rules.states; ++state) nodes += rules.bands.isTarget[state] ? census.nodes[state] : 0;
  return nodes;
}

/// Adds the cost of finding targets under `leap`, among all slots or on a shortlist, whichever is less.
COEVO_FN void addTargetSearch(Forecast& ahead, const Rules& rules, const Census& census, u32 liveNodes) {
  const double life = shortlistLife(liveNodes) / ahead.candidates;
  double listed = targetNodes(rules, census);
  double onShortlist = cost::listedNode * liveNodes / life;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.kind == RuleKind::Rewire) continue;
    const double rate = flowOf(rule, census, liveNodes);
    onShortlist += cost::listedChange * rate;
    if (rules.bands.isTarget[rule.result]) listed += rate * life / 2;
  }
  double amongAll = 0;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.kind != RuleKind::Rewire) continue;
    const double rate = flowOf(rule, census, liveNodes);
    const double targets = census.nodesIn(rule.targets) + 1.0;
    amongAll += rate * (cost::probeSetup + cost::probe * liveNodes / targets);
    onShortlist += rate * cost::listedProbe * listed / targets;
  }
  ahead.shortlistPays = onShortlist < amongAll;
  ahead.leapCost += lesser(onShortlist, amongAll);
}

COEVO_FN double meanDegree(const Rules& rules, const Census& census, State state) {
  if (state == vacant || census.nodes[state] == 0) return 0;
  u64 ends = 0;
  for (u32 other = 0; other < rules.states; ++other) ends += census.pairs(state, other);
  return static_cast<double>(ends) / census.nodes[state];
}

COEVO_FN u32 pooledLinks(const Rules& rules, const Census& census) {
  u32 links = 0;
  for (u32 a = 0; a < rules.states; ++a) {
    for (u32 b = 0; b < rules.states; ++b) {
      if (!rules.bands.inert[linkType(a, b)]) links += census.links[linkType(a, b)];
    }
  }
  return links;
}

COEVO_FN Forecast forecast(const Rules& rules, const Census& census, u32 liveNodes) {
  Forecast ahead;
  ahead.candidates = rules.bands.candidateRate(liveNodes, pooledLinks(rules, census));
  ahead.leapCost = cost::candidate * ahead.candidates * (rules.bands.birthRate > 0 ? cost::turnoverFactor : 1);
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    const double flow = flowOf(rule, census, liveNodes);
    if (rule.isScreened()) {
      const double looks = rule.kind == RuleKind::Create ? static_cast<double>(census.nodes[rule.actor]) * liveNodes
                                                         : placesOf(rule, census);
      ahead.leapCost += cost::leapScreening * rule.rate * looks;
    }
    double underLeap = 0;
    double underDirect = cost::directEvent;
    if (rule.kind == RuleKind::Rewire) {
      underLeap = cost::leapRewire;
      underDirect += cost::directRewire;
    } else if (rule.kind == RuleKind::Cut || rule.kind == RuleKind::Create) {
      underLeap = rule.kind == RuleKind::Cut ? cost::leapCut : cost::leapCreate;
      underDirect += cost::directRewire / 2;
    } else if (rule.kind == RuleKind::Birth) {
      underLeap = cost::leapBirth + cost::leapBirthLink * rule.links;
      underDirect += cost::directBirthLink * rule.links;
    } else if (rule.kind == RuleKind::Death) {
      underDirect += cost::directDeathLink * meanDegree(rules, census, rule.actor);
    } else if (rules.channels.trackRow[rule.actor] != none || rules.channels.trackRow[rule.result] != none) {
      // Contact favours well-linked nodes, which are then found in the resulting state.
      const double favoured = rule.actsOnLink() ? meanDegree(rules, census, rule.result) : 0;
      underDirect += cost::directNeighbour * greater(meanDegree(rules, census, rule.actor), favoured);
    }
    ahead.events += flow;
    ahead.leapCost += flow * underLeap;
    ahead.directCost += flow * underDirect;
  }
  if (rules.rewires && ahead.events > 0) addTargetSearch(ahead, rules, census, liveNodes);
  return ahead;
}

}  // namespace coevo::engine
