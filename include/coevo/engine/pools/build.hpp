// Turns the link array into the rows and pools of `pools`, and back.
#pragma once

#include "coevo/engine/pools/pools.hpp"
#include "coevo/engine/portion.hpp"
#include "coevo/engine/sort.hpp"

namespace coevo::engine {

/// One lane: numbers the pools that a plan needs, and leaves them empty.
COEVO_FN void describePools(const Rules& rules, const PoolPlan& plan, PoolTable& table) {
  table.plan = plan;
  table.count = table.linkEdits = 0;
  table.leapMustEnd = table.isInTurn = false;
  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < rules.sources; ++i) table.sources[i] = sourceOf(rules, plan, i);

  const auto addPools = [&](std::array<u8, stateCodes>& ofState, Source::Sites sites) {
    COEVO_NOT_UNROLLED
    for (State state = 0; state < stateCodes; ++state) {
      const auto drawsOnIt = [&](u32 i) { return table.sources[i].sites == sites && table.sources[i].own == state; };
      const bool isNeeded =
          sites == Source::Nodes ? plan.listed.has(state) : !plan.hasTrees && anyOf(rules.sources, drawsOnIt);
      ofState[state] = isNeeded ? static_cast<u8>(table.count) : u8{noPool};
      if (!isNeeded) continue;
      Pool& pool = table.pools[table.count++] = {};
      pool.state = state;
      pool.ofLinks = sites == Source::Links;
      pool.ofLengths = sites == Source::Lengths;
    }
  };
  addPools(table.ofLinksOf, Source::Links);
  table.linkPools = table.count;
  addPools(table.ofLengthsOf, Source::Lengths);
  table.addsUpLengths = table.count > table.linkPools;
  const u32 firstOfNodes = table.count;
  table.recordWords = recordWordsFor(firstOfNodes);
  addPools(table.ofNodesIn, Source::Nodes);
  COEVO_ASSERT(table.count - firstOfNodes <= maxNodePools);
  for (u32 pool = firstOfNodes; pool < table.count; ++pool) table.pools[pool].bit = 1U << (pool - firstOfNodes);

  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < rules.sources; ++i) {
    const Source& source = table.sources[i];
    table.ofSource[i] = noPool;
    if (source.sites == Source::Nodes || source.sites == Source::Pairs) table.ofSource[i] = table.ofNodesIn[source.own];
    if (source.sites == Source::Links) table.ofSource[i] = table.ofLinksOf[source.own];
    if (source.sites == Source::Lengths) table.ofSource[i] = table.ofLengthsOf[source.own];
  }
}

/// Builds the neighbour lists for the plan in the status. Each is in the order of the link array. With owners, the
/// inert links stay where they are, at the front of that array.
template <class Team>
COEVO_FN void buildRows(Team& team, const Realization& r, u32 allowance) {
  constexpr u32 lookAhead = 16;
  Status& status = *r.status;
  COEVO_EXPECT(status.linksCurrent);
  const u32 nodes = status.nodeSlots;
  const u32 first = status.poolPlan.owners.empty() ? 0 : status.inertLinks;
  const u32 count = status.linkSlots - first;
  const Link* links = r.links() + first;
  const bool mayBeVoid = r.rules->hasDeaths || r.rules->cuts || status.liveNodes < nodes;
  Portion portion(team, status.bookmark, allowance);
  Bookmark::Sums& built = portion.sums();

  portion.passEach(1, [&](u32 /*item*/) { describePools(*r.rules, status.poolPlan, r.poolTable()); });
  const NeighbourRows rows(r);
  const auto linkAt = [=](u32 i) { return links[i]; };
  const auto keepersOf = [&](Link link) {
    return mayBeVoid && r.isVoid(link) ? NeighbourRows::Keepers{false, false} : rows.keepersOf(link);
  };
  const auto fetchRecords = [&](u32 i) {
    if (i >= count) return;
    prefetch(&rows.record(links[i].first));
    prefetch(&rows.record(links[i].second));
  };

  portion.passEach(nodes * r.poolTable().recordWords, [words = r.records()](u32 word) { words[word] = 0; });
  portion.pass(count, [&](Span span) {
    forEachFetched<8>(team, span, linkAt, [&](u32 i, Link link) {
      fetchRecords(i + 2 * lookAhead);
      const NeighbourRows::Keepers keepers = keepersOf(link);
      if (keepers.first) team.add(rows.record(link.first).size, 1U);
      if (keepers.second) team.add(rows.record(link.second).size, 1U);
    });
  });
  // Lanes that fill a list together do so in any order. They write the links' numbers, and sort those. The
  // numbers lead to the links' traits too. Until then, a list's size is counted from the start of the arena.
  const bool inOrder = Team::hasOneLane && !rows.haveTraits();
  portion.pass(nodes, [&](Span span) {
    u64 ends = 0;
    built.words = layOut(
        team, span, built.words, [&](u32 node) { return rows.startingRoom(rows.record(node).size); },
        [&](u32 node, u32 before, u32 room) {
          ends += rows.record(node).size;
          rows.record(node) = {emptyRowCells + before, inOrder ? 0 : emptyRowCells + before, room};
        });
    built.links += static_cast<u32>(team.sum(ends));
  });

  const bool fits = emptyRowCells + built.words <= r.layout->workWords;
  u32* cells = rows.cells();
  portion.passEach(fits ? (emptyRowCells + built.words) / 4 : 0, [=](u32 i) {
    reinterpret_cast<FourCells*>(cells)[i] = {{none, none, none, none}};
  });
  const auto nextCellOf = [&](const NodeRecord& list) { return (inOrder ? list.start : 0) + list.size; };
  const auto takeCell = [&](NodeRecord& list) { return (inOrder ? list.start : 0) + team.add(list.size, 1U); };
  const auto takeCellsFor = [&](u32 i, Link link) {
    fetchRecords(i + 2 * lookAhead);
    if (Team::hasOneLane && i + lookAhead < count) {
      prefetch(cells + nextCellOf(rows.record(links[i + lookAhead].first)));
      prefetch(cells + nextCellOf(rows.record(links[i + lookAhead].second)));
    }
    const NeighbourRows::Keepers keepers = keepersOf(link);
    const u32 ofFirst = keepers.first ? takeCell(rows.record(link.first)) : none;
    return std::array{ofFirst, keepers.second ? takeCell(rows.record(link.second)) : none};
  };
  portion.pass(fits ? count : 0, [&](Span span) {
    forEachFetched<8>(team, span, linkAt, takeCellsFor, [&](u32 i, std::array<u32, 2> taken) {
      if (taken[0] != none) cells[taken[0]] = inOrder ? links[i].second : i;
      if (taken[1] != none) cells[taken[1]] = inOrder ? links[i].first : i;
    });
  });
  portion.passEach(fits && !inOrder ? nodes : 0, [&](u32 node) {
    NodeRecord list = rows.record(node);
    list.size = rows.record(node).size = list.size - list.start;
    if (!Team::hasOneLane) sortList(cells + list.start, list.size);
    for (u32 cell = list.start; rows.haveTraits() && cell < list.start + list.size; ++cell)
      rows.setTraits(cell, {r.kindOfSlot(cells[cell]), r.weightOfSlot(cells[cell])});
    rows.addUpLengths(node, list.start);
    rows.forEachCell(list, linkAt,
                     [&](u32 cell, u32 /*number*/, Link link) { cells[cell] = link.first ^ link.second ^ node; });
  });

  if (!portion.finish(status)) return;
  status.outgrown = !fits;
  status.arenaUsed = emptyRowCells + built.words;
  status.inertLinks = first;
  status.liveLinks = built.links / 2;
  status.hasNeighbourCounts = false;
  status.workArea = WorkArea::Rows;
}

/// Puts the pools after the lists in the arena. `nodes` ascend, and include all that belong in a pool or have a
/// listing.
template <class Team>
COEVO_FN void fillPools(Team& team, const Realization& r, SomeNodes nodes, u32 allowance) {
  Status& status = *r.status;
  COEVO_EXPECT(status.workArea == WorkArea::Rows);
  PoolTable& table = r.poolTable();
  const Pools pools(r);
  Portion portion(team, status.bookmark, allowance);
  u32& size = portion.sums().nodes;

  portion.passEach(nodes.count, [&, listings = r.listings()](u32 i) { listings[nodes[i]] = 0; });
  for (u32 index = 0; index < table.count; ++index) {
    Pool& pool = table.pools[index];
    portion.passEach(1, [&](u32 /*item*/) {  // for now it may take all of the arena that is left
      pool.start = status.arenaUsed / 2;
      pool.capacity = (r.layout->workWords - status.arenaUsed) / 4 * 2;
    });
    const auto entriesOf = [&](u32 i) {
      return r.states[nodes[i]] == pool.state ? pools.entriesNeeded(pool, nodes[i]) : 0;
    };
    portion.pass(nodes.count, [&](Span span) {
      size = layOut(team, span, span.begin == 0 ? 0 : size, entriesOf, [&](u32 i, u32 place, u32 count) {
        if (count > 0 && place + count <= pool.capacity) pools.enter(index, nodes[i], place, count);
      });
    });
    portion.passEach(1, [&](u32 /*item*/) {
      pool.size = pool.siftedSize = pool.room = size;
      pool.capacity = Pools::capacityFor(size);
      pool.siftedAt = pool.siftingDue = status.time;
      pool.searches = pool.stale = 0;
      pools.rows().allocate(2 * pool.capacity);
    });
  }
  if (!portion.finish(status)) return;
  table.arenaLimit = status.arenaUsed + status.arenaUsed / 2 + 2048;
  status.workArea = WorkArea::Pools;
}

/// One lane: calls visit(cell, other, writesIt) for each cell of a node's list. Exactly one end writes each link.
template <class Visit>
COEVO_FN void forEachLinkFrom(const Realization& r, const NeighbourRows& rows, u32 node, const Visit& visit) {
  const NodeRecord list = rows.record(node);
  const State state = r.states[node];
  if (state == vacant) return;
  const bool owns = rows.owns(node);
  const StateSet linked = rows.linkedStates(state);
  const auto stateOf = [&, mayBeStale = rows.goesStale()](u32 other) -> u32 {
    return mayBeStale ? r.states[other] : state;
  };
  rows.forEachCell(list, stateOf, [&](u32 cell, u32 other, u32 itsState) {
    visit(cell, other, linked.has(itsState) & (owns | (other < node)));
  });
}

/// Writes the link array from the lists, after the inert links.
template <class Team>
COEVO_FN void listLinksOfRows(Team& team, const Realization& r, u32 allowance) {
  Status& status = *r.status;
  COEVO_EXPECT(status.workArea == WorkArea::Pools);
  const NeighbourRows rows(r);
  Link* links = r.links() + status.inertLinks;
  const u32 room = r.layout->linkRoom - status.inertLinks;
  Portion portion(team, status.bookmark, allowance);
  u32& count = portion.sums().links;

  const auto countLinks = [&](u32 node) {
    u32 written = 0;
    forEachLinkFrom(r, rows, node, [&](u32 /*cell*/, u32 /*other*/, bool writesIt) { written += writesIt ? 1 : 0; });
    return written;
  };
  const auto writeLinks = [&](u32 node, u32 slot) {
    forEachLinkFrom(r, rows, node, [&](u32 cell, u32 other, bool writesIt) {
      if ((Team::hasOneLane || writesIt) && slot < room) links[slot] = {node, other};  // alone, it can overwrite
      if (rows.haveTraits() && writesIt && slot < room) {
        if (r.layout->traits.linkKinds > 0) r.linkKinds()[slot] = rows.kindAt(cell);
        if (r.layout->traits.hasWeights) r.weights()[slot] = rows.weightAt(cell);
      }
      slot += writesIt ? 1 : 0;
    });
    return slot;
  };
  portion.pass(status.nodeSlots, [&](Span span) { count = writeOut(team, span, count, countLinks, writeLinks); });

  if (!portion.finish(status)) return;
  status.outgrown = count >= room;
  status.linkSlots = status.inertLinks + count;
  status.linksCurrent = true;
}

}  // namespace coevo::engine
