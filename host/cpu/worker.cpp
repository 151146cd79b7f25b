#include "cpu/worker.hpp"

#include <algorithm>

#include "coevo/engine/planner.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

u64 Worker::bytesFor(const Job& job, Capacity capacity, const Rules& rules) {
  return job.layout(capacity, RuleSizes(rules)).bytes + ChainCounter::mostLaterSteps(capacity) * sizeof(Link);
}

Realization Worker::prepare(const Leg& leg) {
  if (bytesFor(job_, leg.capacity, *leg.rules) > memoryShare_) throw OutOfRoom{leg.capacity};
  if (rules_ != leg.rules) steps_ = sweepSteps(*leg.rules);
  rules_ = leg.rules;
  layout_ = job_.layout(leg.capacity, RuleSizes(*rules_));
  if (layout_.bytes > slabBytes_) {
    slab_.reset(sizeof(CandidateChunk) + layout_.bytes);
    slabBytes_ = layout_.bytes;
    chunk_ = new (slab_.data()) CandidateChunk;
  }
  return {*rules_, layout_, {job_.seed, leg.realization}, slab_.data() + sizeof(CandidateChunk)};
}

bool Worker::run(Leg& leg, const std::function<bool(double)>& onProgress) {
  for (;; leg.capacity = grown(layout_.capacity)) {
    const Realization r = prepare(leg);
    const std::optional<u32> nextSample = simulate(r, leg, onProgress);
    if (!nextSample) continue;
    leg.finished = nextSample == leg.endSample;
    leg.events = r.status->events;
    leg.directEvents = r.status->directEvents;
    if (leg.finished && !leg.leavesSnapshot) {
      leg.snapshot.reset();
    } else {
      Snapshot& snapshot = leg.snapshot.emplace(*nextSample, *r.status);
      std::copy_n(r.states, snapshot.states.size(), snapshot.states.data());
      std::copy_n(r.links(), snapshot.links.size(), snapshot.links.data());
      snapshot.origins = origins_;
    }
    return leg.finished;
  }
}

std::optional<u32> Worker::simulate(const Realization& r, const Leg& leg,
                                    const std::function<bool(double)>& onProgress) {
  SoloTeam team;
  if (leg.snapshot) {
    *r.status = leg.snapshot->status;
    std::ranges::copy(leg.snapshot->states, r.states);
    std::ranges::copy(leg.snapshot->links, r.links());
  } else {
    buildStart(team, r, job_.start);
  }
  origins_ = leg.firstOrigins(job_.start.nodes);
  Planner planner(r, job_.method);
  const double end = job_.times[leg.endSample - 1];
  const auto goesOnAt = [&](double time) { return onProgress(end > 0 ? time / end : 1); };
  for (u32 sample = leg.firstSample(); sample < leg.endSample; ++sample) {
    double until = job_.times[sample];
    for (Task task = planner.next(until); task != Task::Sample; task = planner.next(until)) {
      if (task == Task::Outgrown) return std::nullopt;
      if (task == Task::Compact) dropVacant(origins_, r.states);
      perform(r, task, until);
      // Only after events, so that it gets on however often it is paused.
      if (task == Task::Leap && !goesOnAt(r.status->leap.endTime)) until = rightNow;
      if (task == Task::Direct && !goesOnAt(r.status->time)) until = rightNow;
    }
    if (until < job_.times[sample]) return sample;
    counter_.count(r);
    leg.onSample(sample, r.counts());
    if (!goesOnAt(until)) return sample + 1;
  }
  return leg.endSample;
}

[[gnu::flatten]] void Worker::perform(const Realization& r, Task task, double until) {
  constexpr u32 eventsBetweenReports = 1 << 16;
  SoloTeam team;
  switch (task) {
    case Task::Leap:
      return LeapSweep(r, steps_, *chunk_).run();
    case Task::Direct:
      return runDirect(team, r, until, eventsBetweenReports);
    case Task::Census:
      return takeCensus(r);
    default:
      return performUpkeep(team, r);
  }
}

}  // namespace coevo::cpu
