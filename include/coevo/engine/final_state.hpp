// What is kept of a realization that has reached its last sample, beside its counts. Host code only.
#pragma once

#include "coevo/engine/event_times.hpp"
#include "coevo/engine/job.hpp"

namespace coevo::engine {

/// It has only the parts that the job's Watch asks for.
struct FinalState {
  std::vector<u32> peaks;  ///< by state
  std::vector<double> peakTimes;
  double lastThatMattered = 0;       ///< the time of the stop, if the realization has stopped
  std::vector<double> triggerTimes;  ///< by triggered measure; NaN for one that was not taken
  Topology topology;
  std::vector<State> states;  ///< of the nodes of the start; `vacant` for those that have died

  FinalState() = default;
  bool operator==(const FinalState&) const = default;

  /// Reads a slab with copy(to, offset in the slab, bytes). `origins` are as in a Snapshot, or empty if no node can
  /// die. The back end sets the topology.
  template <class Copy>
  FinalState(const Job& job, u32 realization, const Layout& layout, const std::vector<u32>& origins, const Copy& copy) {
    if (job.watch.seesEvents) {
      Tally tally;
      copy(&tally, layout.tally, sizeof tally);
      takeTally(tally, job.rules->states, {job.seed, realization});
      if (const u32 triggered = job.rules->general.schedule.triggeredCount; triggered > 0) {
        Timeline timeline;
        copy(&timeline, layout.timeline, sizeof timeline);
        triggerTimes.assign(timeline.firedAt.begin(), timeline.firedAt.begin() + triggered);
      }
    }
    if (!job.watch.keepsStates) return;

    Status status;
    copy(&status, 0, sizeof status);
    std::vector<State> inSlots(status.nodeSlots);
    if (!inSlots.empty()) copy(inSlots.data(), layout.states, inSlots.size());
    if (job.rules->hasDeaths) {
      states.assign(job.start.nodes, vacant);
      for (std::size_t slot = 0; slot < origins.size(); ++slot) states[origins[slot]] = inSlots[slot];
    } else {
      states.assign(inSlots.begin(), inSlots.begin() + job.start.nodes);
    }
  }

 private:
  void takeTally(const Tally& tally, u32 stateCount, Random random) {
    lastThatMattered = timeOf(tally.lastThatMattered, random);
    peaks.assign(tally.peaks.begin(), tally.peaks.begin() + stateCount);
    peakTimes.resize(stateCount);
    for (u32 state = 0; state < stateCount; ++state) peakTimes[state] = timeOf(tally.peakAt[state], random);
  }
};

}  // namespace coevo::engine
