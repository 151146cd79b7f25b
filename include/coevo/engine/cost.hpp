// What each method is expected to cost, from counts alone: a clock would make results irreproducible.
#pragma once

#include "coevo/engine/status.hpp"

namespace coevo::engine {

/// Nanoseconds on one core at 100,000 nodes. Only the ratios matter, and every back end uses the same.
namespace cost {
inline constexpr double candidate = 6;
inline constexpr double probe = 3;
inline constexpr double leapRewire = 110;
inline constexpr double leapBirth = 200;
inline constexpr double leapBirthLink = 70;

inline constexpr double directEvent = 200;
inline constexpr double directNeighbour = 30;  ///< told of a change of state
inline constexpr double directRewire = 800;
inline constexpr double directLink = 80;  ///< made by a birth or cut by a death
}  // namespace cost

/// Per unit of simulated time.
struct Forecast {
  double events = 0;
  double candidates = 0;  ///< after a compaction
  double leapCost = 0;
  double directCost = 0;
};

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
  ahead.candidates =
      rules.bands.linkBound * pooledLinks(rules, census) + rules.bands.nodeBound * liveNodes + rules.bands.birthRate;
  ahead.leapCost = cost::candidate * ahead.candidates;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    double places = 1;
    if (rule.actsOnLink()) {
      places = static_cast<double>(census.pairs(rule.actor, rule.partner));
    } else if (rule.kind != RuleKind::Birth) {
      places = census.nodes[rule.actor];
    }
    double underLeap = 0;
    double underDirect = cost::directEvent;
    if (rule.kind == RuleKind::Rewire) {
      underLeap = cost::leapRewire + cost::probe * liveNodes / (census.nodes[rule.result] + 1.0);
      underDirect += cost::directRewire;
    } else if (rule.kind == RuleKind::Birth) {
      underLeap = cost::leapBirth + cost::leapBirthLink * rule.links;
      underDirect += cost::directLink * static_cast<double>(rule.links);
    } else if (rule.kind == RuleKind::Death) {
      underDirect += cost::directLink * meanDegree(rules, census, rule.actor);
    } else if (rules.channels.trackRow[rule.actor] != none || rules.channels.trackRow[rule.result] != none) {
      // Contact favours well-linked nodes, which are then found in the resulting state.
      const double favoured = rule.actsOnLink() ? meanDegree(rules, census, rule.result) : 0;
      underDirect += cost::directNeighbour * greater(meanDegree(rules, census, rule.actor), favoured);
    }
    ahead.events += rule.rate * places;
    ahead.leapCost += rule.rate * places * underLeap;
    ahead.directCost += rule.rate * places * underDirect;
  }
  return ahead;
}

}  // namespace coevo::engine
