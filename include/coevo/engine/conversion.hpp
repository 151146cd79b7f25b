// Turns the link array of `leap` and of the counts into the structures of `direct`, and back.
#pragma once

#include "coevo/engine/neighbours.hpp"
#include "coevo/engine/portion.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

/// One lane: sorts a node's list, counts its neighbours by state, and enters it in the trees.
template <class Team>
COEVO_FN void enrolNode(const Team& team, const Realization& r, u32 node) {
  if (r.states[node] == vacant) return;
  const Neighbours neighbours(r);
  neighbours.sort(node);
  for (u32 i = 0; i < neighbours.size(node); ++i) {
    const u32 row = r.rules->channels.trackRow[r.states[neighbours.of(node)[i]]];
    if (row != none) ++r.trackedCounts(row)[node];
  }
  RateTrees(r).countNode(team, node, r.states[node], 1);
}

/// Builds the neighbour lists, neighbour counts and trees.
template <class Team>
COEVO_FN void listNeighbours(Team& team, const Realization& r, u32 allowance) {
  COEVO_EXPECT(r.status->linksCurrent);
  const u32 nodes = r.status->nodeSlots;
  NeighbourList* lists = r.lists();
  Portion portion(team, r.status->bookmark, allowance);
  Bookmark::Sums& listed = portion.sums();
  const auto passOverEnds = [&](const auto& visit) {
    portion.passEach(r.status->linkSlots, [&](u32 slot) {
      const Link link = r.links()[slot];
      if (r.isVoid(link)) return;
      visit(link.first, link.second);
      visit(link.second, link.first);
    });
  };

  portion.passEach(r.layout->capacity.nodes, [&](u32 node) {
    if (node >= nodes) r.states[node] = vacant;
    if (node < nodes) lists[node].size = 0;
    for (u32 row = 0; row < r.rules->channels.trackedStates; ++row) r.trackedCounts(row)[node] = 0;
  });
  portion.passEach(r.layout->treeWords * r.rules->channels.count, [&](u32 i) { r.tree(0)[i] = 0; });
  passOverEnds([&](u32 node, u32 /*other*/) { team.add(lists[node].size, 1U); });
  const auto roomOf = [&](u32 node) {
    const u32 degree = lists[node].size;
    return r.layout->listGrain > 1 ? r.layout->inWholeGrains(degree + 1) : Neighbours::startingRoom(degree);
  };
  portion.pass(nodes, [&](Span span) {
    u64 ends = 0;
    listed.words = layOut(team, span, listed.words, roomOf, [&](u32 node, u32 start, u32 room) {
      ends += lists[node].size;
      lists[node] = {start, 0, room};
    });
    listed.links += static_cast<u32>(team.sum(ends));  // each from both of its ends
  });
  passOverEnds([&](u32 node, u32 other) { r.work()[lists[node].start + team.add(lists[node].size, 1U)] = other; });
  portion.passEach(nodes, [&](u32 node) { enrolNode(team, r, node); });

  if (!portion.finish(*r.status)) return;
  r.status->arenaUsed = listed.words;
  r.status->liveLinks = listed.links / 2;
  r.status->index = WorkArea::Neighbours;
}

/// Writes the link array from the neighbour lists, in sorted order.
template <class Team>
COEVO_FN void listLinks(Team& team, const Realization& r, u32 allowance) {
  const Neighbours neighbours(r);
  const auto forEachLower = [&](u32 node, const auto& visit) {
    const u32* list = neighbours.of(node);
    for (u32 i = 0; i < neighbours.size(node) && list[i] < node; ++i) {
      if (r.states[list[i]] != vacant) visit(list[i]);
    }
  };
  const auto countLower = [&](u32 node) {
    u32 lower = 0;
    forEachLower(node, [&](u32 /*other*/) { ++lower; });
    return lower;
  };
  Portion portion(team, r.status->bookmark, allowance);
  u32& count = portion.sums().links;
  portion.pass(r.status->nodeSlots, [&](Span span) {
    count = layOut(team, span, count, countLower, [&](u32 node, u32 slot, u32 /*lower*/) {
      forEachLower(node, [&](u32 other) { r.links()[slot++] = {node, other}; });
    });
  });
  if (!portion.finish(*r.status)) return;
  r.status->linkSlots = count;
  r.status->inertLinks = 0;
  r.status->linksCurrent = true;
}

}  // namespace coevo::engine
