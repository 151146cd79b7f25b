// Drops vacant slots and void links, and moves inert links out of the pool.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// Nodes keep their order, and so do the inert links and the others. Uses up the work area.
template <class Team>
COEVO_FN void compact(Team& team, const Realization& r) {
  const u32 nodeSlots = r.status->nodeSlots;
  const u32 linkSlots = r.status->linkSlots;
  Link* links = r.links();
  Link* pooled = r.at<Link>(r.layout->work);
  u32* newSlot = r.work() + 2 * u64{linkSlots};

  const u32 nodes = layOut(
      team, nodeSlots, [&](u32 node) { return r.states[node] != vacant ? 1U : 0U; },
      [&](u32 node, u32 before, u32 /*live*/) { newSlot[node] = before; });

  u32 inertCount = 0;
  u32 pooledCount = 0;
  for (u32 base = 0; base < linkSlots; base += team.size()) {
    const u32 slot = base + team.rank();
    const Link link = links[lesser(slot, linkSlots - 1)];
    const bool live = slot < linkSlots && !r.isVoid(link);
    const bool inert = r.rules->bands.inert[r.typeOf(link)];
    // One scan serves both kinds, in the two halves of a word. It also completes the writes to `newSlot`.
    const Scan scan = team.scan(live ? (inert ? 1U << 16 : 1U) : 0U);
    Link* place = inert ? links + inertCount + (scan.before >> 16) : pooled + pooledCount + (scan.before & 0xFFFF);
    if (live) *place = {newSlot[link.first], newSlot[link.second]};
    inertCount += scan.total >> 16;
    pooledCount += scan.total & 0xFFFF;
  }

  // The first scan here also completes the writes to `pooled`.
  State state = vacant;
  layOut(
      team, nodeSlots,
      [&](u32 node) {
        state = r.states[node];
        return state != vacant ? 1U : 0U;
      },
      [&](u32 /*node*/, u32 before, u32 live) {
        if (live != 0) r.states[before] = state;
      });
  forEach(team, pooledCount, [&](u32 i) { links[inertCount + i] = pooled[i]; });

  if (team.leads()) {
    Status& status = *r.status;
    status.nodeSlots = status.tidyNodes = nodes;
    status.linkSlots = status.tidyLinks = inertCount + pooledCount;
    status.inertLinks = inertCount;
    status.index = Index::Nothing;
    status.compactionDue = false;
    status.waste = 0;
  }
}

}  // namespace coevo::engine
