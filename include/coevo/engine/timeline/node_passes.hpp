// The passes over all nodes that must come before the Timekeeper at times: at the start, and when degrees may have
// changed. A whole team takes them.
#pragma once

#include "coevo/engine/portion.hpp"
#include "coevo/engine/timeline/attributes.hpp"
#include "coevo/engine/timeline/stays.hpp"

namespace coevo::engine {

/// Whether prepareNodes() has anything to do.
COEVO_FN bool timelineNeedsNodes(const Realization& r) {
  return (r.status->isAtStart() && r.layout->traits.nodeColumns() > 0) || needsMeasuring(r);
}

/// At the start, after a pause, and after a compaction has numbered the nodes anew.
COEVO_FN bool staysNeedQueuing(const Realization& r) { return r.layout->traits.hasStays && !r.status->hasStayQueue; }

/// The most neighbours that a node has in common with any later neighbour.
template <class View>
COEVO_FN u32 mostCommonNeighboursAt(const View& network, u32 node) {
  u32 most = 0;
  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < network.degree(node); ++i) {
    const u32 other = network.neighbour(node, i);
    if (other > node) most = greater(most, network.commonNeighbours(node, other, StateSet::first(maxStates)));
  }
  return most;
}

/// Draws the first attributes and stays, and measures what the bounds on rates grow with, or does a portion of that.
/// At t = 0, all nodes that have stays are among `nodes`. The caller queues those.
template <class Team, class View>
COEVO_FN void prepareNodes(Team& team, const View& network, SomeNodes nodes, u32 allowance) {
  const Realization& r = network.realization();
  Status& status = *r.status;
  const GeneralRules& rules = r.rules->general;
  const bool isStart = status.isAtStart();
  Portion portion(team, status.bookmark, allowance);
  Bookmark::Sums& sums = portion.sums();
  u32& attributeClass = sums.words;
  u32& stays = sums.inertLinks;
  u32& mostDegree = sums.nodes;
  u32& mostCommon = sums.links;
  const auto passForMost = [&](bool isWanted, u32& most, const auto& valueOf) {
    portion.pass(isWanted ? status.nodeSlots : 0, [&](Span span) {
      forEach(team, span, [&](u32 node) { most = greater(most, valueOf(node)); });
      most = team.max(most);
    });
  };

  passForMost(isStart && r.layout->traits.attributes > 0, attributeClass,
              [&](u32 node) { return giveAttributes(r, node, node, network.givens().attributes); });
  portion.pass(isStart && r.layout->traits.hasStays ? nodes.count : 0, [&](Span span) {
    const auto hasStay = [&](u32 i) { return rules.timedOf[r.states[nodes[i]]] != 0 ? 1U : 0U; };
    u32 firstRefused = none;
    Stays::Stay refused{};
    stays = layOut(team, span, stays, hasStay, [&](u32 i, u32 number, u32 has) {
      if (has == 0) return;
      const u32 node = nodes[i];
      const Stays::Stay stay = Stays(r).draw(network, node, r.states[node], u64{number} * Stays::drawsOfEach);
      Stays(r).keep(node, stay);
      if (isDefined(stay.end) || firstRefused != none) return;
      firstRefused = node;
      refused = stay;
    });
    if (team.min(firstRefused) == firstRefused && firstRefused != none) Stays(r).refuse(network, firstRefused, refused);
  });
  const bool measuresDegrees = needsMeasuring(r) && rules.measuresDegrees;
  const bool measuresCommon = needsMeasuring(r) && rules.measuresCommonNeighbours && status.mostCommon == none;
  passForMost(measuresDegrees, mostDegree, [&](u32 node) { return network.degree(node); });
  passForMost(measuresCommon, mostCommon, [&](u32 node) { return mostCommonNeighboursAt(network, node); });

  if (!portion.finish(status)) return;
  if (measuresDegrees) status.mostDegree = mostDegree;
  if (measuresCommon) status.mostCommon = mostCommon;
  if (!isStart) return;
  status.draws = 1;  // which shows that the start is over
  r.timeline().attributeClass = attributeClass;
  r.timeline().nodesEndowed = status.nodeSlots;
  r.timeline().drawsForStays = u64{stays} * Stays::drawsOfEach;
}

}  // namespace coevo::engine
