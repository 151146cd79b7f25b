#pragma once

#include "coevo/engine/compaction.hpp"
#include "coevo/engine/conversion.hpp"

namespace coevo::engine {

/// Does the realization's task, if it is one that reshapes its memory.
template <class Team>
COEVO_FN void performUpkeep(Team& team, const Realization& r) {
  const Task task = r.status->task;
  if (task == Task::Compact) compact(team, r);
  if (task == Task::ListLinks) listLinks(team, r);
  if (task == Task::ListNeighbours) listNeighbours(team, r);
}

}  // namespace coevo::engine
