#pragma once

#include "coevo/engine/compaction.hpp"
#include "coevo/engine/conversion.hpp"
#include "coevo/engine/link_set.hpp"

namespace coevo::engine {

/// Does the realization's task, if it is one that reshapes its memory, or a portion of it.
template <class Team>
COEVO_FN void performUpkeep(Team& team, const Realization& r, u32 allowance = none) {
  const Task task = r.status->task;
  if (task == Task::Leap && LinkSet(r).isDue()) LinkSet(r).rebuild(team, allowance);
  if (task == Task::Compact) compact(team, r, allowance);
  if (task == Task::ListLinks) listLinks(team, r, allowance);
  if (task == Task::ListNeighbours) listNeighbours(team, r, allowance);
}

}  // namespace coevo::engine
