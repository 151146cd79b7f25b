// Compacts a realization under `pools`, from lists to lists. Going by the link array would scatter every link twice.
#pragma once

#include "coevo/engine/compaction.hpp"
#include "coevo/engine/pools/build.hpp"

namespace coevo::engine {

/// Whether the lists and pools are built, and for the plan that is chosen.
COEVO_FN bool poolsAreAsPlanned(const Realization& r) {
  const Status& status = *r.status;
  return status.method != Method::Leap && status.workArea == WorkArea::Pools && status.poolPlan == r.poolTable().plan;
}

/// Traits are carried only by way of the link array.
COEVO_FN bool canRepack(const Realization& r) {
  return poolsAreAsPlanned(r) && !r.layout->traits.ofLinks() && r.layout->traits.nodeColumns() == 0;
}

/// Drops vacant slots, the neighbours that are no longer such, and the abandoned parts of the arena. Nodes, their
/// neighbours and the inert links keep their order. The pools are left to fillPools().
template <class Team>
COEVO_FN void repack(Team& team, const Realization& r, u32 allowance) {
  constexpr u32 lookAhead = 8;
  Status& status = *r.status;
  const u32 nodeSlots = status.nodeSlots;
  // The new slots are noted past the lists. The lists wait in the link array while the arena is laid out anew.
  u32* newSlot = r.work() + status.arenaUsed;
  const bool canNumber = u64{status.arenaUsed} + nodeSlots <= r.layout->workWords;
  const State* states = r.states;
  Link* links = r.links();
  Portion portion(team, status.bookmark, allowance);
  Bookmark::Sums& kept = portion.sums();

  numberLiveNodes(team, portion, states, canNumber ? nodeSlots : 0, newSlot);
  portion.pass(canNumber ? status.inertLinks : 0, [&](Span span) {
    kept.inertLinks = closeUp(team, links, span, kept.inertLinks, [&](Link& link, u32 /*slot*/) {
      const u32 stays = r.isVoid(link) ? 0 : 1;
      link = {newSlot[link.first], newSlot[link.second]};
      return stays;
    });
  });

  u32* waiting = reinterpret_cast<u32*>(links + kept.inertLinks);
  const u32 waitingRoom = 2 * (r.layout->linkRoom - kept.inertLinks);
  portion.pass(canNumber ? nodeSlots : 0, [&](Span span) {
    const NeighbourRows rows(r);
    const auto linkedTo = [&](u32 node) {
      return states[node] == vacant ? StateSet() : rows.linkedStates(states[node]);
    };
    // Gives the place after the node's list.
    const auto setAside = [&](u32 node, u32 first) {
      if (Team::hasOneLane && node + lookAhead < nodeSlots)
        prefetch(rows.cells() + rows.record(node + lookAhead).start);
      const NodeRecord list = states[node] == vacant ? NodeRecord{} : rows.record(node);
      const StateSet linked = linkedTo(node);
      u32 place = first;
      COEVO_NOT_UNROLLED
      for (u32 cell = list.start; cell < list.start + list.size; ++cell) {
        const u32 other = rows.cells()[cell];
        const bool stays = linked.has(states[other]);
        if ((Team::hasOneLane || stays) && place < waitingRoom) waiting[place] = newSlot[other];
        place += stays ? 1 : 0;
      }
      rows.record(node) = {first, place - first, 0};
      return place;
    };
    kept.links = writeOut(
        team, span, kept.links, [&](u32 node) { return rows.countIn(rows.record(node), linkedTo(node)); }, setAside);
  });
  const bool canWait = canNumber && kept.links < waitingRoom;

  // A record keeps its size, and where its list waits, until the next pass.
  portion.pass(canWait ? nodeSlots : 0, [&](Span span) {
    const NeighbourRows rows(r);
    State state = vacant;
    NodeRecord list{};
    const auto read = [&](u32 node) {
      list = rows.record(node);
      return (state = states[node]) != vacant ? 1U : 0U;
    };
    layOut(team, span, span.begin < span.end ? newSlot[span.begin] : 0, read, [&](u32 /*node*/, u32 slot, u32 live) {
      if (!Team::hasOneLane && live == 0) return;
      r.states[slot] = state;
      rows.record(slot) = list;
    });
  });
  portion.pass(canWait ? kept.nodes : 0, [&](Span span) {
    const NeighbourRows rows(r);
    const auto roomOf = [&](u32 node) { return rows.startingRoom(rows.record(node).size); };
    kept.words = layOut(team, span, kept.words, roomOf, [&](u32 node, u32 before, u32 room) {
      const NodeRecord old = rows.record(node);
      const u32 start = emptyRowCells + before;
      if (u64{start} + room > r.layout->workWords) return;
      rows.record(node) = {start, old.size, room};
      rows.holdNoEntries(node);
      u32* list = rows.cells() + start;
      for (u32 i = 0; i < room; ++i)
        list[i] = waiting[old.start + lesser(i, old.size)] | (i < old.size ? 0 : u32{none});
    });
  });

  if (!portion.finish(status)) return;
  status.outgrown = !canWait || emptyRowCells + u64{kept.words} > r.layout->workWords;
  describePools(*r.rules, status.poolPlan, r.poolTable());
  status.nodeSlots = status.tidyNodes = kept.nodes;
  status.inertLinks = kept.inertLinks;
  status.arenaUsed = emptyRowCells + kept.words;
  status.linksCurrent = status.hasSentinel = status.hasNeighbourCounts = false;
  status.workArea = WorkArea::Rows;
}

}  // namespace coevo::engine
