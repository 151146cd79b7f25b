#include "cpu/serial_tasks.hpp"

#include "coevo/engine/lane_tasks.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 stepsBetweenReports = 1 << 16;

}  // namespace

[[gnu::flatten]] void takeInTurn(JournalingTeam team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  InTurn(events).run(until, stepsBetweenReports);
}

void takeLoggedLeaps(JournalingTeam team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  takeLeapsOverPools(events, until, false, stepsBetweenReports, [&] { team.recorder->endLeap(team.r); });
}

void keepTime(JournalingTeam team, const Job& job) {
  Events events(team.r, job.givens, team);
  Timekeeper(events, job.brief()).run(none);
}

void startTimeline(JournalingTeam team, const Job& job, std::span<const u32> nodes) {
  Events events(team.r, job.givens, team);
  Timekeeper timekeeper(events, job.brief());
  timekeeper.beginTimeline();
  for (const u32 node : nodes) timekeeper.beginStay(node);
  timekeeper.finish();
}

void searchForAnEvent(JournalingTeam team, const Job& job) {
  Events events(team.r, job.givens, team);
  Timekeeper(events, job.brief()).search();
}

}  // namespace coevo::cpu
