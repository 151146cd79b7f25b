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
    Weights,  ///< those links, in proportion to their weights
  };

  /// Which heights it covers, in the terms of Rates.
  enum Heights : u8 {
    UpToLeast,      ///< so each candidate fires, and the rate is never worked out
    AboveLeast,     ///< and up to the most
    UpToMost,       ///< which is `atAnyDegree`
    ForEachLink,    ///< above that. A node's links stand for it, so it gets candidates in proportion to its degree.
    ForEachNeeded,  ///< the whole column. Candidates reach a node through its links to the neighbours it needs.
  };

  StateSet others;
  u8 rule;
  Sites sites;
  Heights heights;
  State own;
  bool otherActs;  ///< the rule's first node is then the other end of the link

  COEVO_FN bool isOnLinks() const { return sites >= Links; }

  /// Of candidates, for each site or for each unit of weight.
  COEVO_FN double rate(const Rules& rules, const Rates& rates) const {
    if (sites == None) return 0;
    const RateBound& most = rates.most[rule];
    switch (heights) {
      case UpToLeast:
        return rates.least[rule];
      case AboveLeast:
        return most.atAnyDegree - rates.least[rule];
      case UpToMost:
        return most.atAnyDegree *
               (sites == Links && rules.general.list[rule].timesWeight ? rules.general.mostWeight : 1);
      case ForEachLink:
        return most.forEachLink;
      case ForEachNeeded:
        return most.forEachNeeded;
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
  Source source{rule.others, static_cast<u8>(number), Source::None, Source::UpToMost, rule.actor, false};
  if (form.isTimed) return source;

  Source::Sites sites = Source::Network;
  if (form.per == RatePer::Node) sites = Source::Nodes;
  if (form.per == RatePer::Pair) sites = Source::Pairs;
  if (form.per == RatePer::Link) sites = form.goesByWeight && !plan.hasTrees ? Source::Weights : Source::Links;

  const bool candidatesMatchWeights = form.timesWeight == (sites == Source::Weights);
  if (plan.goesByNeighbour(number)) {
    source.sites = isUpper ? Source::None : Source::Links;
    source.heights = Source::ForEachNeeded;
  } else if (form.isEven && candidatesMatchWeights) {
    source.sites = isUpper && !form.factorVaries ? Source::None : sites;
    source.heights = isUpper ? Source::AboveLeast : Source::UpToLeast;
  } else if (!isUpper) {
    source.sites = sites;
  } else if (form.growsWithOwnDegree) {
    return {StateSet::first(rules.states), source.rule, Source::Links, Source::ForEachLink, rule.actor, false};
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
