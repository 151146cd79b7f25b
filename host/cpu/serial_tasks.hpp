// The tasks that the CPU leaves to the engine's own code for one lane.
#pragma once

#include "cpu/journaling_team.hpp"

namespace coevo::cpu {

void takeInTurn(JournalingTeam team, const Job& job, double until);
/// Task::Pools, for a team that has a recorder.
void takeLoggedLeaps(JournalingTeam team, const Job& job, double until);
void searchForAnEvent(JournalingTeam team, const Job& job);
/// Task::Timeline. At t = 0, all nodes that have stays are among `nodes`.
void keepTime(JournalingTeam team, const Job& job, SomeNodes nodes);

}  // namespace coevo::cpu
