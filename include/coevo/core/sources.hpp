// Where a rule's candidates fall, under `pools` and `direct`.
//
// Think of the rate at each site as a column. Candidates rain evenly on a box that covers all columns, and one fires if
// its height is within the column of its site: that is thinning. A source is one such box. Most rules have one. A
// second lies on top of the first if that saves idle candidates, or saves working the rate out.
#pragma once

#include "coevo/core/rules.hpp"

namespace coevo {

struct Source {
  enum Sites : u8 {
    None,
    Network,
    Nodes,    ///< in the state `own`
    Pairs,    ///< of such a node and one in `others`
    Links,    ///< from such a node to one in `others`
    Lengths,  ///< those links, in proportion to a "length": the weight, or 1 for a rare kind and else 0
  };

  /// Which heights it covers.
  enum Heights : u8 {
    UpToLeast,    ///< so each candidate fires, and the rate is never worked out
    AboveLeast,   ///< and up to the most
    UpToMost,     ///< from 0 to the bound. If that is a + b k at a node of degree k, from 0 to a.
    ForEachLink,  ///< from a to a + b k. The candidates fall on the node's links, b on each.
  };

  /// How a candidate reaches a node that needs a neighbour in the states `others`, and has n such among its k. Its
  /// height is compared with the rate over 1, over n, or over n / k.
  enum Way : u8 {
    Directly,
    ByLink,   ///< it falls on a link to such a neighbour
    ByShare,  ///< it falls on the node, and goes on if a uniform neighbour is such
  };

  StateSet others;
  u8 rule;
  Sites sites;
  Heights heights;
  State own;
  bool otherActs = false;  ///< the rule's first node is then the other end of the link
  Way way = Directly;

  COEVO_FN bool isOnLinks() const { return sites >= Links; }

  /// The least and the most of the rule's rate, in the unit of the heights.
  COEVO_FN Interval limits(const Rates& rates) const {
    const RateBound& bound = rates.most[rule];
    if (way == ByLink) return bound.forEachNeeded;
    return {way == ByShare ? bound.leastByShare : rates.least[rule], bound.baseline};
  }

  /// Of candidates, for each site or for each unit of length.
  COEVO_FN double rate(const Rules& rules, const Rates& rates) const {
    if (sites == None) return 0;
    const auto [least, most] = limits(rates);
    switch (heights) {
      case UpToLeast:
        return least;
      case AboveLeast:
        return most - least;
      case UpToMost:
        return most * (sites == Links && rules.general.list[rule].timesWeight ? rules.general.mostWeight : 1);
      case ForEachLink:
        return rates.most[rule].forEachLink;
    }
    COEVO_UNREACHABLE();
  }
};

/// Source i is the lower box of rule i, and source `rules.count` + i its upper one.
COEVO_FN Source sourceOf(const Rules& rules, const PoolPlan& plan, u32 index) {
  const bool isUpper = index >= rules.count;
  const u32 number = isUpper ? index - rules.count : index;
  const Rule& rule = rules.list[number];
  const GeneralRule& form = rules.general.list[number];
  Source source{rule.others, static_cast<u8>(number), Source::None, Source::UpToMost, rule.actor};
  if (form.isTimed) return source;

  Source::Sites sites = Source::Network;
  if (form.per == RatePer::Node) sites = Source::Nodes;
  if (form.per == RatePer::Pair) sites = Source::Pairs;
  const bool lengthsAreWeights = rules.general.lengths.areWeights;
  const bool goesByLength = form.goesByLength && !plan.hasTrees && (lengthsAreWeights || plan.seeksRareKinds);
  if (form.per == RatePer::Link) sites = goesByLength ? Source::Lengths : Source::Links;

  if (form.goesByShare) source.way = Source::ByShare;
  if (plan.goesByNeighbour(number)) {
    source.way = Source::ByLink;
    sites = Source::Links;
  }

  // There may be a box of sure candidates under one of doubtful ones, or one on nodes under one on links, or just one.
  const bool goesByWeight = goesByLength && lengthsAreWeights;
  const bool everyCandidateIsAlike = form.isSameAtAllSites && form.timesWeight == goesByWeight;
  const bool hasSureBox = source.way == Source::Directly ? everyCandidateIsAlike : form.hasLowerBound;
  if (hasSureBox) {
    source.sites = isUpper && form.isSameAtAllSites && !form.factorVaries ? Source::None : sites;
    source.heights = isUpper ? Source::AboveLeast : Source::UpToLeast;
  } else if (!isUpper) {
    source.sites = sites;
  } else if (form.growsWithOwnDegree && source.way == Source::Directly) {
    return {rules.allStates(), source.rule, Source::Links, Source::ForEachLink, rule.actor};
  }

  if (source.isOnLinks() && plan.partnerDrives(number)) {
    COEVO_ASSERT(rule.others.isOneState());
    source.own = static_cast<State>(lowestBit(rule.others.bits));
    source.others = StateSet::of(rule.actor);
    source.otherActs = true;
  }
  return source;
}

}  // namespace coevo
