#include "cpu/serial_tasks.hpp"

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/pools/leap_events.hpp"
#include "coevo/engine/rules/freezing.hpp"
#include "coevo/engine/timeline/node_passes.hpp"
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
  LeapEvents(events).run(until, stepsBetweenReports, [&] { team.recorder->endLeap(team.r); });
}

void searchForAnEvent(JournalingTeam team, const Job& job) {
  Events events(team.r, job.givens, team);
  engine::searchForAnEvent(team, events.network(), none);
}

void keepTime(JournalingTeam team, const Job& job, SomeNodes nodes) {
  Events events(team.r, job.givens, team);
  const Realization& r = team.r;
  if (timelineNeedsNodes(r)) prepareNodes(team, events.network(), nodes, none);
  if (staysNeedQueuing(r)) Stays(r).queueAnew(nodes);
  Timekeeper(events, job.brief()).run(none);
}

}  // namespace coevo::cpu
