// Counts the chains of a model whose links have kinds. It is chains.hpp, with a look at each link's kind.
#pragma once

#include "coevo/engine/chains.hpp"
#include "coevo/engine/portion.hpp"

namespace coevo::engine {

/// For one lane.
class CountingByKind {
 public:
  COEVO_FN CountingByKind(const Realization& r, const ChainPlan& plan)
      : r_(r), plan_(plan), census_(r_.at<u32>(r_.layout->kindCensus)) {}

  /// Or a portion of it.
  COEVO_APART void count(u32 allowance) const {
    Status& status = *r_.status;
    OneLane team;
    Portion portion(team, status.bookmark, allowance);
    const u32 nodesWalked = plan_.passes > 0 ? status.nodeSlots : 0;
    portion.passEach(r_.layout->traits.linkKinds * linkTypes, [&](u32 i) { census_[i] = 0; });
    portion.passEach(status.linkSlots,
                     [&](u32 slot) { linksOf(r_.typeOf(r_.links()[slot]), r_.linkKinds()[slot]) += 1; });
    portion.passEach(plan_.chains, [&](u32 chain) { r_.counts()[chain] = countOfShortChain(plan_.recipes[chain]); });
    portion.passEach(nodesWalked, [&](u32 node) {
      for (u32 column = 0; column < plan_.columns; ++column) walksAt(node)[column] = 0;
    });
    for (u32 pass = 0; pass < plan_.passes; ++pass) {
      portion.passEach(status.linkSlots, [&](u32 slot) {
        const Link link = r_.links()[slot];
        extend(pass, link, r_.linkKinds()[slot]);
        extend(pass, {link.second, link.first}, r_.linkKinds()[slot]);
      });
    }
    portion.passEach(nodesWalked, [&](u32 node) { addWalksOf(node); });
    if (portion.finish(status)) status.countsMark = status.events + 1;
  }

 private:
  COEVO_FN u32& linksOf(u32 type, u32 kind) const { return census_[type * r_.layout->traits.linkKinds + kind]; }
  COEVO_FN u64* walksAt(u32 node) const { return r_.walks() + u64{node} * plan_.columns; }

  COEVO_FN u64 countOfShortChain(const ChainRecipe& recipe) const {
    if (recipe.length == 1) return r_.population().inState[recipe.centre];
    u64 count = 0;
    for (u32 kind = 0; recipe.length == 2 && kind < r_.layout->traits.linkKinds; ++kind) {
      if (hasKind(static_cast<KindSet>(recipe.left), kind))
        count += u64{linksOf(linkType(recipe.centre, recipe.other), kind)} +
                 linksOf(linkType(recipe.other, recipe.centre), kind);
    }
    return count;
  }

  /// To the link's first end, from its second.
  COEVO_FN void extend(u32 pass, Link link, LinkKind kind) const {
    const u32* range = plan_.stepStarts + (pass * linkTypes + r_.typeOf(link));
    for (u32 i = range[0]; i < range[1]; ++i) {
      const WalkStep step = plan_.steps[i];
      if (!hasKind(plan_.kindsOfColumn[step.column], kind)) continue;
      addChecked(OneLane(), r_, walksAt(link.first)[step.column],
                 step.parent == none ? 1 : walksAt(link.second)[step.parent]);
    }
  }

  COEVO_FN void addWalksOf(u32 node) const {
    if (plan_.degreeBins > 0) countDegree(OneLane(), r_, plan_, node);
    for (u32 chain = 0; chain < plan_.chains; ++chain) {
      const ChainRecipe& recipe = plan_.recipes[chain];
      if (recipe.length > 2 && recipe.centre == r_.states[node])
        addWalksThrough(OneLane(), r_, plan_, recipe, node, r_.counts()[chain]);
    }
  }

  const Realization& r_;
  const ChainPlan& plan_;
  u32* census_;  ///< by type of link, and then by kind
};

}  // namespace coevo::engine
