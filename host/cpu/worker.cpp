#include "cpu/worker.hpp"

#include <algorithm>

#include "coevo/engine/planner.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

u64 Worker::bytesFor(const Job& job, Capacity capacity, const Rules& rules) {
  return job.layout(capacity, RuleSizes(rules)).bytes + ChainCounter::mostLaterSteps(capacity) * sizeof(Link);
}

Realization Worker::prepare(const Segment& segment) {
  if (bytesFor(job_, segment.capacity, *segment.rules) > memoryShare_) throw OutOfRoom{segment.capacity};
  if (rules_ != segment.rules) steps_ = sweepSteps(*segment.rules);
  rules_ = segment.rules;
  layout_ = job_.layout(segment.capacity, RuleSizes(*rules_));
  if (layout_.bytes > slabBytes_) {
    slab_.reset(sizeof(CandidateChunk) + layout_.bytes);
    slabBytes_ = layout_.bytes;
    chunk_ = new (slab_.data()) CandidateChunk;
  }
  return {*rules_, layout_, {job_.seed, segment.realization}, slab_.data() + sizeof(CandidateChunk)};
}

bool Worker::run(Segment& segment, const std::function<bool(double)>& onProgress) {
  for (;; segment.capacity = grown(layout_.capacity)) {
    const Realization r = prepare(segment);
    const std::optional<u32> nextSample = simulate(r, segment, onProgress);
    if (!nextSample) continue;
    segment.finished = nextSample == segment.endSample;
    segment.events = r.status->events;
    segment.directEvents = r.status->directEvents;
    if (segment.finished && !segment.leavesSnapshot) {
      segment.snapshot.reset();
    } else {
      Snapshot& snapshot = segment.snapshot.emplace(*nextSample, *r.status);
      std::copy_n(r.states, snapshot.states.size(), snapshot.states.data());
      std::copy_n(r.links(), snapshot.links.size(), snapshot.links.data());
      snapshot.origins = origins_;
    }
    return segment.finished;
  }
}

std::optional<u32> Worker::simulate(const Realization& r, const Segment& segment,
                                    const std::function<bool(double)>& onProgress) {
  SoloTeam team;
  if (segment.snapshot) {
    *r.status = segment.snapshot->status;
    std::ranges::copy(segment.snapshot->states, r.states);
    std::ranges::copy(segment.snapshot->links, r.links());
  } else {
    buildStart(team, r, job_.start);
  }
  origins_ = segment.firstOrigins(job_.start.nodes);
  Planner planner(r, job_.method);
  const double end = job_.times[segment.endSample - 1];
  const auto goesOnAt = [&](double time) { return onProgress(end > 0 ? time / end : 1); };
  for (u32 sample = segment.firstSample(); sample < segment.endSample; ++sample) {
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
    segment.onSample(sample, r.counts());
    if (!goesOnAt(until)) return sample + 1;
  }
  return segment.endSample;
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
