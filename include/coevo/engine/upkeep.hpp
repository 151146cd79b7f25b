// The tasks that reshape a realization's memory, or bring what follows from it up to date.
#pragma once

#include "coevo/engine/compaction.hpp"
#include "coevo/engine/pools/repacking.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

/// Carries out Task::CountNodes, or a portion of it.
template <class Team>
COEVO_FN void countPopulation(Team& team, const Realization& r, u32 allowance) {
  Portion portion(team, r.status->bookmark, allowance);
  portion.pass(r.status->nodeSlots, [&](Span span) {
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < r.rules->states; ++state) {
      u32 own = 0;
      const auto stateOf = [states = r.states](u32 node) -> u32 { return states[node]; };
      forEachFetched<8>(team, span, stateOf, [&](u32 /*node*/, u32 found) { own += found == state ? 1 : 0; });
      const auto all = static_cast<u32>(team.sum(own));
      u32& total = r.population().inState[state];
      if (team.leads()) total = span.begin == 0 ? all : total + all;
    }
  });
  if (portion.finish(*r.status)) r.status->hasNodeCounts = true;
}

/// Does a task, if it is one of those, or a portion of it.
template <class Team>
COEVO_FN void performUpkeep(Team& team, const Realization& r, Task task, u32 allowance = none) {
  switch (task) {
    case Task::Compact:
      return canRepack(r) ? repack(team, r, allowance) : compact(team, r, allowance);
    case Task::ListLinks:
      return listLinksOfRows(team, r, allowance);
    case Task::CountNeighbours:
      return countNeighbours(team, r, allowance);
    case Task::CountNodes:
      return countPopulation(team, r, allowance);
    case Task::BuildRows:
      return buildRows(team, r, allowance);
    case Task::FillPools:
      return fillPools(team, r, {r.status->nodeSlots}, allowance);
    case Task::Start:
    case Task::Leap:
    case Task::InTurn:
    case Task::Pools:
    case Task::Timeline:
    case Task::Search:
    case Task::Census:
    case Task::Review:
    case Task::Sample:
    case Task::Outgrown:
      return;
  }
}

}  // namespace coevo::engine
