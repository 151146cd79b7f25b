// Drops vacant slots and void links, and moves inert links out of the pool.
#pragma once

#include "coevo/engine/portion.hpp"
#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// A pass that gives each live node the slot that it will have, and leaves their number in the portion's sums.
template <class Team>
COEVO_FN void numberLiveNodes(Team& team, Portion<Team>& portion, const State* states, u32 slots, u32* newSlot) {
  portion.pass(slots, [&](Span span) {
    const auto isLive = [&](u32 node) { return states[node] != vacant ? 1U : 0U; };
    u32& live = portion.sums().nodes;
    live = layOut(team, span, live, isLive, [&](u32 node, u32 before, u32 /*isLive*/) { newSlot[node] = before; });
  });
}

/// Nodes keep their order, and so do the inert links and the others. Uses up the work area.
/// Links that have kinds or weights are never void or inert, so they keep their slots.
template <class Team>
COEVO_FN void compact(Team& team, const Realization& r, u32 allowance) {
  COEVO_EXPECT(r.status->linksCurrent);
  const u32 nodeSlots = r.status->nodeSlots;
  const u32 linkSlots = r.status->linkSlots;
  Link* links = r.links();
  Link* pooled = r.at<Link>(r.layout->work);
  u32* newSlot = r.work() + 2 * u64{linkSlots};
  Portion portion(team, r.status->bookmark, allowance);
  Bookmark::Sums& kept = portion.sums();

  numberLiveNodes(team, portion, r.states, nodeSlots, newSlot);
  portion.pass(linkSlots, [&](Span span) {
    u32 inertCount = kept.inertLinks;
    u32 pooledCount = kept.links;
    for (u32 base = span.begin; base < span.end; base += team.size()) {
      const u32 slot = base + team.rank();
      const Link link = links[lesser(slot, span.end - 1)];
      const bool live = slot < span.end && !r.isVoid(link);
      const bool inert = r.rules->inert[r.typeOf(link)];
      const Scan amongInert = team.scan(live && inert ? 1 : 0);
      const Scan amongPooled = team.scan(live && !inert ? 1 : 0);
      Link* place = inert ? links + inertCount + amongInert.before : pooled + pooledCount + amongPooled.before;
      if (live) *place = {newSlot[link.first], newSlot[link.second]};
      inertCount += amongInert.total;
      pooledCount += amongPooled.total;
    }
    kept.inertLinks = inertCount;
    kept.links = pooledCount;
  });

  // Of an array by node. The states come last, since they tell which nodes are alive.
  const auto closeUpLiveNodes = [&](auto* values) {
    portion.pass(nodeSlots, [&](Span span) {
      const auto isLive = [&](const auto& /*value*/, u32 node) { return r.states[node] != vacant ? 1U : 0U; };
      closeUp(team, values, span, span.begin < span.end ? newSlot[span.begin] : 0, isLive);
    });
  };
  COEVO_NOT_UNROLLED
  for (u32 column = 0; column < r.layout->traits.nodeColumns(); ++column) closeUpLiveNodes(r.nodeValues(column));
  closeUpLiveNodes(r.states);
  portion.passEach(kept.links, [&, place = links + kept.inertLinks](u32 i) { place[i] = pooled[i]; });

  Status& status = *r.status;
  if (!portion.finish(status)) return;
  status.nodeSlots = status.tidyNodes = kept.nodes;
  status.linkSlots = status.tidyLinks = kept.inertLinks + kept.links;
  status.inertLinks = kept.inertLinks;
  status.workArea = WorkArea::Nothing;
  status.compactionDue = status.hasSentinel = false;
  if (r.layout->traits.hasStays) status.hasRates = status.hasStayQueue = false;  // which names nodes by slot
  status.waste = 0;
}

}  // namespace coevo::engine
