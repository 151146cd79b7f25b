// The tasks that the CPU leaves to the engine's own code for one lane.
#pragma once

#include "cpu/journaling_team.hpp"

namespace coevo::cpu {

void takeInTurn(JournalingTeam team, const Job& job, double until);
/// Task::Pools, for a team that has a recorder.
void takeLoggedLeaps(JournalingTeam team, const Job& job, double until);
void keepTime(JournalingTeam team, const Job& job);
/// As that at t = 0, where no other nodes than these have stays, and the network has been measured.
void startTimeline(JournalingTeam team, const Job& job, std::span<const u32> nodes);
void searchForAnEvent(JournalingTeam team, const Job& job);

}  // namespace coevo::cpu
