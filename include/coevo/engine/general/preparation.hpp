// Readies a realization for general rules: its lists or its set, its queue of stays, and at the start its traits.
#pragma once

#include "coevo/engine/general/stays.hpp"

namespace coevo::engine {

/// Of a node of the start, or a newborn. Those that are not given are drawn.
COEVO_APART void giveAttributes(const Realization& r, u32 node, const double* given = nullptr) {
  Timeline& timeline = r.timeline();
  Stream stream{r.random, Purpose::NodeAttribute, timeline.nodesEndowed++};
  for (u32 column = 0; column < r.layout->traits.attributes; ++column) {
    const Attribute& attribute = r.rules->general.attributes[column];
    double& value = r.nodeValues(column)[node];
    value = given == nullptr ? undefined : given[u64{column} * r.status->nodeSlots + node];
    COEVO_ASSERT(isDefined(value) || attribute.isDrawn);
    if (!isDefined(value)) value = drawFrom(attribute.law, attribute.first, attribute.second, stream);
    if (!attribute.hasNoMost() || value <= attribute.first) continue;
    while (value > attribute.first * timesTheMeanIn(timeline.attributeClass)) timeline.attributeClass += 1;
  }
}

COEVO_FN void passesThatGiveTraits(Portion<OneLane>& portion, const ListedNetwork& network) {
  const Realization& r = network.realization();
  const Givens& givens = network.givens();
  const TraitSizes& traits = r.layout->traits;
  portion.passEach(traits.linkKinds > 0 ? network.links() : 0,
                   [&](u32 slot) { r.linkKinds()[slot] = givens.linkKinds == nullptr ? 0 : givens.linkKinds[slot]; });
  portion.passEach(traits.hasWeights ? network.links() : 0,
                   [&](u32 slot) { r.weights()[slot] = givens.weights[slot]; });
  portion.passEach(traits.hasTimeline ? 1 : 0, [&](u32 /*item*/) {
    r.timeline() = {};
    r.timeline().variables = r.rules->general.schedule.variablesAtStart;
    for (double& time : r.timeline().firedAt) time = undefined;
  });
  portion.passEach(traits.attributes > 0 ? network.nodeSlots() : 0,
                   [&](u32 node) { giveAttributes(r, node, givens.attributes); });
}

/// Or a portion of it. Gives true if that has just ended the start of a realization that has traits.
COEVO_APART bool prepareForGeneralRules(ListedNetwork& network, u32 allowance) {
  const Realization& r = network.realization();
  Status& status = *r.status;
  const bool isStart = r.layout->traits.any() && status.draws == 0;
  OneLane team;
  Portion portion(team, status.bookmark, allowance);
  network.build(portion);
  if (isStart) passesThatGiveTraits(portion, network);
  if (r.layout->traits.hasStays) {
    const Stays stays(network);
    portion.passEach(1, [&](u32 /*item*/) { stays.clearQueue(); });
    portion.passEach(network.nodeSlots(), [&](u32 node) { isStart ? stays.begin(node) : stays.enqueue(node); });
  }
  if (!portion.finish(status)) return false;
  status.index = WorkArea::GeneralLists;
  if (isStart) status.draws = 1;
  return isStart;
}

}  // namespace coevo::engine
