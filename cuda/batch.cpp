#include "batch.hpp"

#include <algorithm>
#include <cmath>

namespace coevo::gpu {
namespace {

u32 attribute(cudaDeviceAttr which) {
  int device = 0;
  int value = 0;
  check(cudaGetDevice(&device), "cudaGetDevice");
  check(cudaDeviceGetAttribute(&value, which, device), "cudaDeviceGetAttribute");
  return static_cast<u32>(value);
}

}  // namespace

DeviceJob::DeviceJob(const Job& job)
    : rules(job.rules.get(), 1),
      givenLinks(job.start.givenLinks, job.start.links),
      givenStates(job.start.givenStates, job.start.nodes),
      recipes(job.chains.recipes),
      steps(job.chains.steps),
      stepStarts(job.chains.stepStarts),
      moments(job.moments),
      sums(job.times.size() * job.moments.size()),
      start(job.start),
      chains(job.chains.plan()) {
  start.givenLinks = givenLinks.data();
  start.givenStates = givenStates.data();
  chains.recipes = recipes.data();
  chains.steps = steps.data();
  chains.stepStarts = stepStarts.data();
}

Batch::Batch(const Job& job, const DeviceJob& onDevice, Capacity capacity, u32 size, const Tuning& tuning)
    : job_(job),
      onDevice_(onDevice),
      layout_(job.layout(capacity)),
      size_(size),
      slabs_(size * layout_.bytes),
      listed_(size) {
  chooseShapes(tuning);
}

void Batch::chooseShapes(const Tuning& tuning) {
  const u32 nodes = layout_.capacity.nodes;
  const u32 multiprocessors = attribute(cudaDevAttrMultiProcessorCount);
  const auto shapeFor = [&](u32 lanes) {
    // The states go in shared memory only if that leaves room for as many blocks as could be resident.
    const u32 blocks = std::min((size_ + multiprocessors - 1) / multiprocessors, residentLanes / lanes);
    const u64 needed = eventSharedBytes(lanes) + nodes;
    const bool fits = needed <= attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin) &&
                      blocks * (needed + attribute(cudaDevAttrReservedSharedMemoryPerBlock)) <=
                          attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor);
    return EventShape{lanes, fits && tuning.statesInSharedMemory ? nodes : 0, tuning.stepsPerLaunch};
  };
  // Two of n lanes' candidates meet at a node once n is about the root of the nodes; more would only wait.
  const auto warps = static_cast<u32>(std::ceil(std::sqrt(nodes) / warpLanes));
  leapShape_ = shapeFor(tuning.lanes != 0 ? tuning.lanes : std::min(warps * warpLanes, u32{maxLanes}));
  directShape_ = shapeFor(warpLanes);
  constexpr u32 wavesPerLaunch = 4;
  slice_ = wavesPerLaunch * multiprocessors * (residentLanes / leapShape_.lanes);
}

Batch::Ending Batch::run(Crew::Range range, Totals& totals, const std::function<bool(double)>& onProgress) {
  const BatchView all{layout_,     onDevice_.rules.data(), slabs_.data(), job_.seed, range.first,
                      range.count, listed_.data()};
  listAll(listed_.data(), all.count);
  inSlices(all, [&](const BatchView& view) { launchStart(view, onDevice_.start, false, leapShape_); });

  const auto moments = static_cast<u32>(job_.moments.size());
  Wide* sums = onDevice_.sums.data();
  for (const double until : job_.times) {
    if (const Ending ending = advance(all, until, onProgress); ending != Ending::Finished) return ending;
    listAll(listed_.data(), all.count);
    launchCensus(all, Task::Sample);
    launchChainCounts(all, onDevice_.chains);
    sumMoments(all, onDevice_.moments.data(), moments, sums);
    sums += moments;
  }

  const Survey end = survey(all);
  if (end.countOverflowed != 0) refuseOverflowedCount();
  Totals own(job_);
  onDevice_.sums.copyTo(own.sums.data());
  own.events = end.events;
  own.directEvents = end.directEvents;
  own.rounds = end.rounds;
  own.roundCandidates = end.roundCandidates;
  totals.add(own);
  return Ending::Finished;
}

Batch::Ending Batch::advance(const BatchView& all, double until, const std::function<bool(double)>& onProgress) const {
  for (BatchView going = all;;) {
    launchPlanner(going, job_.method, until);
    const Survey wanted = survey(going);
    if (wanted.countOverflowed != 0) refuseOverflowedCount();
    if (wanted.has(Task::Outgrown)) return Ending::Outgrown;
    const double time = wanted.time + (all.count - going.count) * until;
    if (!onProgress(until > 0 ? time / job_.times.back() : 0)) return Ending::Stopped;
    if (wanted.has(Task::Sample)) going.count = dropArrived(going, listed_.data());
    if (going.count == 0) return Ending::Finished;
    inSlices(going, [&](const BatchView& view) { perform(view, wanted, until); });
  }
}

void Batch::perform(const BatchView& view, const Survey& wanted, double until) const {
  if (wanted.has(Task::Start)) launchStart(view, onDevice_.start, true, leapShape_);
  if (wanted.has(Task::Direct)) launchDirect(view, directShape_, until);
  if (wanted.has(Task::Census)) launchCensus(view, Task::Census);
  if (wanted.setIsDue || wanted.has(Task::Compact) || wanted.has(Task::ListLinks) || wanted.has(Task::ListNeighbours)) {
    launchUpkeep(view, leapShape_);
  }
  if (wanted.has(Task::Leap)) launchLeap(view, leapShape_);
}

}  // namespace coevo::gpu
