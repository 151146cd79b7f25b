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

u64 freeMemory() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  return free;
}

}  // namespace

DeviceJob::DeviceJob(const Job& job)
    : givenLinks(job.start.givenLinks, job.start.links),
      givenStates(job.start.givenStates, job.start.nodes),
      recipes(job.chains.recipes),
      steps(job.chains.steps),
      stepStarts(job.chains.stepStarts),
      start(job.start),
      chains(job.chains.plan()) {
  start.givenLinks = givenLinks.data();
  start.givenStates = givenStates.data();
  chains.recipes = recipes.data();
  chains.steps = steps.data();
  chains.stepStarts = stepStarts.data();
}

Batch::Batch(const Job& job, const DeviceJob& onDevice, const Layout& layout, u32 size, const Tuning& tuning)
    : job_(job),
      onDevice_(onDevice),
      layout_(layout),
      size_(size),
      slabs_(size * layout_.bytes),
      tenants_(size),
      listed_(size) {
  chooseShapes(tuning);
}

// A tenth is left for Thrust's scratch, the kernels' stacks and a display.
u64 Batch::usableMemory() { return freeMemory() / 10 * 9; }

InputError Batch::refusal(const Job& job, const Layout& layout, u64 besides, const Device& device) {
  return lackOfMemory(job, layout.capacity, (bytesEach(layout) + besides) / 9 * 10, freeMemory(),
                      "memory on GPU " + std::to_string(device.index) + " (--backend cpu may have more)");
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

BatchView Batch::admit(const std::vector<Tenant>& tenants, const Rules* rules) {
  const auto count = static_cast<u32>(tenants.size());
  copyToDevice(tenants_.data(), tenants.data(), count);
  listAll(listed_.data(), count);
  return {layout_, rules, slabs_.data(), tenants_.data(), job_.seed, count, listed_.data()};
}

void Batch::start(const BatchView& all) const {
  inSlices(all, [&](const BatchView& view) { launchStart(view, onDevice_.start, false, leapShape_); });
}

Batch::Ending Batch::run(const BatchView& all, Span samples, const Hooks& hooks) const {
  const double end = job_.times[samples.end - 1];
  for (u32 sample = samples.begin; sample < samples.end; ++sample) {
    if (const Ending ending = advance(all, job_.times[sample], end, hooks); ending != Ending::Finished) return ending;
    listAll(listed_.data(), all.count);
    launchCensus(all, Task::Sample);
    launchChainCounts(all, onDevice_.chains);
    hooks.onSample(sample);
    if (sample + 1 < samples.end && !hooks.onProgress(all.count * job_.times[sample] / end)) return Ending::Stopped;
  }
  return Ending::Finished;
}

Batch::Ending Batch::pause(const BatchView& all) const {
  listAll(listed_.data(), all.count);
  const Ending ending = advance(all, rightNow, 1, {{}, [](double /*done*/) { return true; }});
  return ending == Ending::Outgrown ? ending : Ending::Stopped;
}

Batch::Ending Batch::advance(const BatchView& all, double until, double end, const Hooks& hooks) const {
  for (BatchView going = all;;) {
    launchPlanner(going, job_.brief(), until);
    const Survey wanted = survey(going);
    if (wanted.countOverflowed != 0) refuseOverflowedCount();
    if (wanted.has(Task::Outgrown)) return Ending::Outgrown;
    const double timeSum = wanted.time + (all.count - going.count) * until;
    if (wanted.has(Task::Sample)) going.count = dropArrived(going, listed_.data());
    if (going.count == 0) return Ending::Finished;
    if (wanted.has(Task::Compact) && hooks.beforeCompaction) hooks.beforeCompaction();
    inSlices(going, [&](const BatchView& view) { perform(view, wanted, until); });
    // Only after events, so that they get on however often they are paused.
    const bool hadEvents = wanted.has(Task::Leap) || wanted.has(Task::Direct) || wanted.has(Task::Pools);
    if (hadEvents && !hooks.onProgress(timeSum / end)) return Ending::Stopped;
  }
}

void Batch::perform(const BatchView& view, const Survey& wanted, double until) const {
  if (wanted.has(Task::Start)) launchStart(view, onDevice_.start, true, leapShape_);
  if (wanted.has(Task::Direct)) launchDirect(view, directShape_, until);
  if (wanted.has(Task::Census)) launchCensus(view, Task::Census);
  constexpr std::array upkeep{Task::Compact, Task::ListLinks, Task::ListNeighbours, Task::BuildRows, Task::FillPools};
  if (wanted.setIsDue || std::ranges::any_of(upkeep, [&](Task task) { return wanted.has(task); })) {
    launchUpkeep(view, leapShape_);
  }
  if (wanted.has(Task::Pools)) launchPools(view, leapShape_, until);
  if (wanted.has(Task::Leap)) launchLeap(view, leapShape_);
}

}  // namespace coevo::gpu
