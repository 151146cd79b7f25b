// Turns the link array of `leap` and of the counts into the structures of `direct`, and back.
#pragma once

#include "coevo/engine/neighbours.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

template <class Team>
COEVO_FN void plantTrees(Team& team, const Realization& r) {
  const Channels& channels = r.rules->channels;
  const Neighbours neighbours(r);
  forEach(team, r.status->nodeSlots, [&](u32 node) {
    if (r.states[node] == vacant) return;
    neighbours.sort(node);
    for (u32 i = 0; i < neighbours.size(node); ++i) {
      const u32 row = channels.trackRow[r.states[neighbours.of(node)[i]]];
      if (row != none) ++r.trackedCounts(row)[node];
    }
    RateTrees(r).countNode(team, node, r.states[node], 1);
  });
}

/// Builds the neighbour lists, neighbour counts and trees.
template <class Team>
COEVO_FN void listNeighbours(Team& team, const Realization& r) {
  const u32 nodes = r.status->nodeSlots;
  const u32 capacity = r.layout->capacity.nodes;
  NeighbourList* lists = r.lists();
  const auto forEachEnd = [&](const auto& visit) {
    forEach(team, r.status->linkSlots, [&](u32 slot) {
      const Link link = r.links()[slot];
      if (r.isVoid(link)) return;
      visit(link.first, link.second);
      visit(link.second, link.first);
    });
    team.sync();
  };

  forEach(team, capacity - nodes, [&](u32 i) { r.states[nodes + i] = vacant; });
  for (u32 row = 0; row < r.rules->channels.trackedStates; ++row) {
    forEach(team, capacity, [&](u32 node) { r.trackedCounts(row)[node] = 0; });
  }
  forEach(team, r.layout->treeWords * r.rules->channels.count, [&](u32 i) { r.tree(0)[i] = 0; });
  forEach(team, nodes, [&](u32 node) { lists[node].size = 0; });
  team.sync();

  forEachEnd([&](u32 node, u32 /*other*/) { team.add(lists[node].size, 1U); });
  u64 ends = 0;
  const u32 used = layOut(
      team, nodes, [&](u32 node) { return Neighbours::startingRoom(lists[node].size); },
      [&](u32 node, u32 start, u32 room) {
        ends += lists[node].size;
        lists[node] = {start, 0, room};
      });
  ends = team.sum(ends);
  forEachEnd([&](u32 node, u32 other) { r.work()[lists[node].start + team.add(lists[node].size, 1U)] = other; });
  plantTrees(team, r);

  if (team.leads()) {
    r.status->arenaUsed = used;
    r.status->liveLinks = static_cast<u32>(ends / 2);
    r.status->index = Index::Neighbours;
  }
}

/// Writes the link array from the neighbour lists, in sorted order.
template <class Team>
COEVO_FN void listLinks(Team& team, const Realization& r) {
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
  const u32 count = layOut(team, r.status->nodeSlots, countLower, [&](u32 node, u32 slot, u32 /*lower*/) {
    forEachLower(node, [&](u32 other) { r.links()[slot++] = {node, other}; });
  });
  if (team.leads()) {
    r.status->linkSlots = count;
    r.status->inertLinks = 0;
    r.status->linksCurrent = true;
  }
}

}  // namespace coevo::engine
