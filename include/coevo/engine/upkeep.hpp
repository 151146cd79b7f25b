// The tasks that reshape a realization's memory.
#pragma once

#include "coevo/engine/compaction.hpp"
#include "coevo/engine/pools/repacking.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

/// Does a task, if it is one that reshapes the realization's memory, or a portion of it.
template <class Team>
COEVO_FN void performUpkeep(Team& team, const Realization& r, Task task, u32 allowance = none) {
  switch (task) {
    case Task::Compact:
      return canRepack(r) ? repack(team, r, allowance) : compact(team, r, allowance);
    case Task::ListLinks:
      return listLinksOfRows(team, r, allowance);
    case Task::CountNeighbours:
      return countNeighbours(team, r, allowance);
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
