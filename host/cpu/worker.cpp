#include "cpu/worker.hpp"

#include <algorithm>

#include "coevo/engine/planner.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

Worker::Worker(const Job& job, u64 memoryShare)
    : job_(job),
      memoryShare_(memoryShare),
      steps_(sweepSteps(*job.rules)),
      counter_(job.chains),
      counts_(job.times.size() * job.chains.recipes.size()),
      totals_(job) {
  allocate(job.capacity);
}

u64 Worker::bytesFor(const Job& job, Capacity capacity) {
  const u64 perSample = job.chains.recipes.size() * sizeof(u64) + 2 * job.moments.size() * sizeof(Wide);
  const u64 laterSteps = ChainCounter::mostLaterSteps(capacity) * sizeof(Link);
  return job.layout(capacity).bytes + laterSteps + job.times.size() * perSample;
}

void Worker::allocate(Capacity capacity) {
  if (bytesFor(job_, capacity) > memoryShare_) throw OutOfRoom{capacity};
  layout_ = job_.layout(capacity);
  slab_.reset(sizeof(CandidateChunk) + layout_.bytes);
  chunk_ = new (slab_.data()) CandidateChunk;
}

void Worker::run(u32 realization, const std::function<bool(double)>& onProgress) {
  for (;;) {
    const Realization r(*job_.rules, layout_, {job_.seed, realization}, slab_.data() + sizeof(CandidateChunk));
    const Task last = simulate(r, onProgress);
    if (last == Task::Outgrown) {
      allocate(grown(layout_.capacity));
      continue;
    }
    if (last != Task::Sample) return;
    Wide* sum = totals_.sums.data();
    for (std::size_t first = 0; first < counts_.size(); first += job_.chains.recipes.size()) {
      for (const Moment& moment : job_.moments) {
        *sum = *sum + moment.of(&counts_[first]);
        ++sum;
      }
    }
    totals_.events += r.status->events;
    totals_.directEvents += r.status->directEvents;
    return;
  }
}

Task Worker::simulate(const Realization& r, const std::function<bool(double)>& onProgress) {
  SoloTeam team;
  buildStart(team, r, job_.start);
  Planner planner(r, job_.method);
  u64* counts = counts_.data();
  for (const double until : job_.times) {
    for (Task task = planner.next(until); task != Task::Sample; task = planner.next(until)) {
      if (task == Task::Outgrown || !onProgress(r.status->time / job_.times.back())) return task;
      perform(r, task, until);
    }
    counter_.count(r);
    counts = std::copy_n(r.counts(), job_.chains.recipes.size(), counts);
  }
  return Task::Sample;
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
