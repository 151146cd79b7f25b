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
  const auto forEachKeeper = [&](u32 i, const auto& visit) {
    const Link link = links[i];
    if (mayBeVoid && r.isVoid(link)) return;
    const NeighbourRows::Keepers keepers = rows.keepersOf(link);
    if (keepers.first) visit(rows.record(link.first), link.second);
    if (keepers.second) visit(rows.record(link.second), link.first);
  };
  const auto fetchRecords = [&](u32 i) {
    if (i >= count) return;
    prefetch(&rows.record(links[i].first));
    prefetch(&rows.record(links[i].second));
  };

  portion.passEach(nodes * r.poolTable().recordWords, [words = r.records()](u32 word) { words[word] = 0; });
  portion.passEach(count, [&](u32 i) {
    fetchRecords(i + 2 * lookAhead);
    forEachKeeper(i, [&](NodeRecord& list, u32 /*other*/) { team.add(list.size, 1U); });
  });
  portion.pass(nodes, [&](Span span) {
    u64 ends = 0;
    built.words = layOut(
        team, span, built.words, [&](u32 node) { return rows.startingRoom(rows.record(node).size); },
        [&](u32 node, u32 before, u32 room) {
          ends += rows.record(node).size;
          rows.record(node) = {emptyRowCells + before, 0, room};
        });
    built.links += static_cast<u32>(team.sum(ends));
  });

  const bool fits = emptyRowCells + built.words <= r.layout->workWords;
  u32* cells = rows.cells();
  portion.passEach(fits ? emptyRowCells + built.words : 0, [=](u32 cell) { cells[cell] = none; });
  // Lanes that fill a list together do so in any order. They write the links' numbers, and sort those. The
  // numbers lead to the links' traits too.
  const bool inOrder = Team::hasOneLane && !rows.haveTraits();
  portion.passEach(fits ? count : 0, [&](u32 i) {
    fetchRecords(i + 2 * lookAhead);
    if (Team::hasOneLane && i + lookAhead < count) {
      const auto fetchEnd = [&](const NodeRecord& list) { prefetch(cells + list.start + list.size); };
      fetchEnd(rows.record(links[i + lookAhead].first));
      fetchEnd(rows.record(links[i + lookAhead].second));
    }
    forEachKeeper(
        i, [&](NodeRecord& list, u32 other) { cells[list.start + team.add(list.size, 1U)] = inOrder ? other : i; });
  });
  portion.passEach(fits && !inOrder ? nodes : 0, [&](u32 node) {
    u32* list = cells + rows.record(node).start;
    const u32 size = rows.record(node).size;
    if (!Team::hasOneLane) sortAscending(list, size);
    for (u32 i = 0; rows.haveTraits() && i < size; ++i)
      rows.setTraits(rows.record(node).start + i, {r.kindOfSlot(list[i]), r.weightOfSlot(list[i])});
    rows.addUpLengths(node, rows.record(node).start);
    for (u32 i = 0; i < size; ++i) list[i] = links[list[i]].first ^ links[list[i]].second ^ node;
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
  const State state = r.states[node];
  if (state == vacant) return;
  const NodeRecord list = rows.record(node);
  const bool owns = rows.owns(node);
  for (u32 cell = list.start; cell < list.start + list.size; ++cell) {
    const u32 other = rows.cells()[cell];
    visit(cell, other, rows.isLink(state, r.states[other]) & (owns | (other < node)));
  }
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
