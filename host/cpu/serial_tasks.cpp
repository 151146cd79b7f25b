#include "cpu/serial_tasks.hpp"

#include "coevo/engine/lane_tasks.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 stepsBetweenReports = 1 << 16;

/// Draws them in batches, of which the first is short, since many realizations are.
class Arrivals {
 public:
  explicit Arrivals(const Random& random) : random_(random) {}

  Arrival operator()(u64 candidate) {
    if (candidate - first_ >= count_) {
      count_ = count_ == 0 ? 8 : most;
      first_ = candidate;
      drawArrivals(random_, first_, count_, waits_.data(), bits_.data());
    }
    return {waits_[candidate - first_], bits_[candidate - first_]};
  }

 private:
  static constexpr u32 most = 32;

  const Random& random_;
  u64 first_ = 0;
  u32 count_ = 0;
  alignas(64) std::array<double, most> waits_;
  alignas(64) std::array<u64, most> bits_;
};

}  // namespace

[[gnu::flatten]] void takeInTurn(JournalingTeam team, const Job& job, double until) {
  Events events(team.r, job.givens, team);
  InTurn(events).run(until, stepsBetweenReports, Arrivals(team.r.random));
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
