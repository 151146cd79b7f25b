// The tasks that the CPU leaves to the engine's own code for one lane.
#pragma once

#include "cpu/journaling_team.hpp"

namespace coevo::cpu {

/// Task::InTurn, Task::Timeline or Task::Search; or Task::Pools, for a team that has a recorder.
void performInSeries(JournalingTeam team, const Job& job, Task task, double until);
/// As Task::Timeline at t = 0, where no other nodes than these have stays, and the network has been measured.
void startTimeline(JournalingTeam team, const Job& job, std::span<const u32> nodes);

}  // namespace coevo::cpu
