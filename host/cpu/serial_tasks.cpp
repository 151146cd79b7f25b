#include "cpu/serial_tasks.hpp"

#include "coevo/engine/in_turn.hpp"
#include "coevo/engine/pools/leap_events.hpp"
#include "coevo/engine/timeline/timekeeper.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 stepsBetweenReports = 1 << 16;

template <class Team>
[[gnu::noinline, gnu::flatten]] void takeInTurn(Team team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  InTurn(events).run(until, stepsBetweenReports);
}

}  // namespace

void performInSeries(JournalingTeam team, const Job& job, Task task, double until) {
  const bool isPlain = team.r.rules->canLeap && !team.r.poolTable().plan.hasTrees;
  if (task == Task::InTurn) return isPlain ? takeInTurn(PlainTeam{team}, job, until) : takeInTurn(team, job, until);
  Events events(team.r, job.givens, team);
  if (task == Task::Search) return Timekeeper(events, job.brief()).search();
  COEVO_ASSERT(task == Task::Pools && team.recorder != nullptr);
  LeapEvents(events).run(until, false, stepsBetweenReports, [&] { team.recorder->endLeap(team.r); });
}

void keepTime(JournalingTeam team, const Job& job, SomeNodes nodes) {
  Events events(team.r, job.givens, team);
  Timekeeper(events, job.brief()).run(none, nodes);
}

}  // namespace coevo::cpu
