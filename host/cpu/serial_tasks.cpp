#include "cpu/serial_tasks.hpp"

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/pools/leap_events.hpp"
#include "coevo/engine/timeline/timekeeper.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 stepsBetweenReports = 1 << 16;

template <class Team>
[[gnu::noinline, gnu::flatten]] void takeInTurnAs(Team team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  InTurn(events).run(until, stepsBetweenReports);
}

}  // namespace

void takeInTurn(JournalingTeam team, const Job& job, double until) {
  if (team.r.rules->canLeap && !team.r.poolTable().plan.hasTrees) return takeInTurnAs(PlainTeam{team}, job, until);
  takeInTurnAs(team, job, until);
}

void takeLoggedLeaps(JournalingTeam team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  LeapEvents(events).run(until, false, stepsBetweenReports, [&] { team.recorder->endLeap(team.r); });
}

void searchForAnEvent(JournalingTeam team, const Job& job) {
  Events events(team.r, job.givens, team);
  Timekeeper(events, job.brief()).search();
}

void keepTime(JournalingTeam team, const Job& job, SomeNodes nodes) {
  Events events(team.r, job.givens, team);
  Timekeeper(events, job.brief()).run(none, nodes);
}

}  // namespace coevo::cpu
