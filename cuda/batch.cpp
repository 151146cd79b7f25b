#include "batch.hpp"

#include <algorithm>
#include <thread>

#include "coevo/core/fault.hpp"

namespace coevo::gpu {
namespace {

/// A launch then takes some tenths of a second at most.
constexpr u32 turnsUnderAWatchdog = 16;

std::vector<TeamLauncher> launchersFor(const Job& job, const Layout& layout, u32 count, const Tuning& tuning) {
  std::vector<TeamLauncher> launchers;
  launchers.reserve(teamKernels);
  for (u32 kernel = 0; kernel < teamKernels; ++kernel)
    launchers.emplace_back(static_cast<Kernel>(kernel), job, layout, count, tuning);
  return launchers;
}

// The kernels run one after another, so they share their working memory and their barriers.
u64 workingBytesOf(const std::vector<TeamLauncher>& launchers) {
  return std::ranges::max(launchers, {}, &TeamLauncher::workingBytes).workingBytes();
}
u32 mostTeamsOf(const std::vector<TeamLauncher>& launchers) {
  return std::ranges::max(launchers, {}, &TeamLauncher::mostTeams).mostTeams();
}

u64 bytesFor(const Job& job, const Layout& layout, u32 count, const Tuning& tuning) {
  const std::vector<TeamLauncher> launchers = launchersFor(job, layout, count, tuning);
  return count * (layout.bytes + sizeof(Assignment)) + workingBytesOf(launchers) +
         mostTeamsOf(launchers) * sizeof(Arrivals);
}

InputError refusalOfFaultIn(const BatchView& all, u32 slab) {
  Assignment assignment;
  Population population{};
  const auto rules = std::make_unique<Rules>();
  copyFromDevice(&assignment, all.assignments + slab, 1);
  copyFromDevice(&population, all.slab(slab) + all.layout.population, 1);
  copyFromDevice(rules.get(), all.rules + assignment.rules, 1);
  return InputError{describeFault(rules->general.list.at(population.fault.rule), population.fault)};
}

/// Calls meanwhile() now and then until the device is idle. The pauses grow with the time, so that they add little.
void waitForDevice(const std::function<void()>& meanwhile) {
  using Clock = std::chrono::steady_clock;
  constexpr Clock::duration longestPause = std::chrono::milliseconds(10);
  const Clock::time_point start = Clock::now();
  cudaError_t status = cudaSuccess;
  while ((status = cudaStreamQuery(nullptr)) == cudaErrorNotReady) {
    static_cast<void>(cudaGetLastError());  // so that no later call takes this for its own failure
    meanwhile();
    std::this_thread::sleep_for(std::min((Clock::now() - start) / 64, longestPause));
  }
  check(status, "a kernel");
}

}  // namespace

DeviceJob::DeviceJob(const Job& job)
    : givenLinks(job.start.givenLinks, job.start.links),
      givenStates(job.start.givenStates, job.start.nodes),
      recipes(job.chains.recipes),
      steps(job.chains.steps),
      stepStarts(job.chains.stepStarts),
      times(job.times),
      linkKinds(job.givens.linkKinds, job.start.links),
      weights(job.givens.weights, job.start.links),
      attributes(job.givens.attributes, u64{job.start.nodes} * job.rules->general.traits.attributes),
      tableRows(job.givens.tableRows, job.givens.tableRowCount),
      course{job.start,
             {linkKinds.data(), weights.data(), attributes.data(), tableRows.data(), job.givens.tableRowCount},
             job.chains.plan(),
             job.brief(),
             times.data()} {
  course.start.givenLinks = givenLinks.data();
  course.start.givenStates = givenStates.data();
  course.chains.recipes = recipes.data();
  course.chains.steps = steps.data();
  course.chains.stepStarts = stepStarts.data();
}

u64 DeviceJob::bytesFor(const Job& job) {
  const u64 ofNetwork = job.start.givenLinks != nullptr ? job.start.links * sizeof(Link) + job.start.nodes : 0;
  const TraitSizes& traits = job.rules->general.traits;
  const u64 ofTraits = (traits.ofLinks() ? job.start.links * (1 + sizeof(double)) : 0) +
                       u64{job.start.nodes} * traits.attributes * sizeof(double);
  return ofNetwork + ofTraits + sizeof(Rules) + job.times.size() * job.moments.size() * sizeof(Wide);
}

Batch::Batch(const Job& job, const DeviceJob& onDevice, const Layout& layout, u32 size, const Tuning& tuning)
    : job_(job),
      onDevice_(onDevice),
      layout_(layout),
      size_(size),
      limits_(limitsOfCurrentDevice()),
      tuning_(tuning),
      launchers_(launchersFor(job, layout, size, tuning)),
      slabs_(size * layout_.bytes),
      teamMemory_(workingBytesOf(launchers_)),
      arrivals_(mostTeamsOf(launchers_)),
      assignments_(size),
      stop_(1),
      done_(size) {
  arrivals_.fillWithZeros();
}

u32 Batch::fitting(const Job& job, const Layout& layout, u32 wanted, u64 besides, const Tuning& tuning) {
  const u64 memory = freeMemory() / 10 * 9;  // the rest is for Thrust's scratch, the kernel's stacks and a display
  // Fewer realizations have larger teams, which need more memory each.
  for (u32 count = wanted; count > 0;) {
    const u64 most = memory / (bytesFor(job, layout, count, tuning) / count + 1 + besides);
    if (most >= count) return count;
    count = static_cast<u32>(most);
  }
  return 0;
}

InputError Batch::refusal(const Job& job, const Layout& layout, u64 besides, const Device& device,
                          const Tuning& tuning) {
  return lackOfMemory(job, layout.capacity, (bytesFor(job, layout, 1, tuning) + besides) / 9 * 10, freeMemory(),
                      "memory on GPU " + std::to_string(device.index) + " (--backend cpu may have more)");
}

BatchView Batch::admit(const std::vector<Assignment>& assignments, const Rules* rules) {
  const auto count = static_cast<u32>(assignments.size());
  copyToDevice(assignments_.data(), assignments.data(), count);
  std::fill_n(done_.onHost(), count, 0.0F);
  return {layout_, rules, slabs_.data(), assignments_.data(), job_.seed, 0, count};
}

Batch::Ending Batch::run(const BatchView& all, const Recording& recording, const Hooks& hooks) {
  for (;;) {
    takeRound(all, recording, false, hooks);
    if (surveyed_.anyOutgrown) return Ending::Outgrown;
    if (hooks.afterLaunch) hooks.afterLaunch();
    if (surveyed_.unfinished == 0) return Ending::Finished;
    if (surveyed_.anyAdvanced && !hooks.onProgress(done(all))) return Ending::Stopped;
  }
}

Batch::Ending Batch::pause(const BatchView& all) {
  while (surveyed_.midway > 0 && !surveyed_.anyOutgrown)
    takeRound(all, {}, true, {[](double /*done*/) { return true; }});
  return surveyed_.anyOutgrown ? Ending::Outgrown : Ending::Stopped;
}

void Batch::describe(const BatchView& all) {
  launch(Kernel::Upkeep, all, {}, nextPacing(false, true));
  waitForDevice([] {});
}

Pacing Batch::nextPacing(bool windsDown, bool describes) {
  const u32 usualTurns = limits_.hasWatchdog ? turnsUnderAWatchdog : none;
  *stop_.onHost() = 0;
  return {.round = ++round_,
          .stepsPerTurn = tuning_.stepsPerTurn,
          .turns = tuning_.turnsPerLaunch != 0 ? tuning_.turnsPerLaunch : usualTurns,
          .windsDown = windsDown,
          .describes = describes,
          .stop = stop_.onDevice(),
          .done = done_.onDevice()};
}

void Batch::launch(Kernel kernel, const BatchView& all, const Recording& recording, const Pacing& pacing) {
  const auto number = static_cast<u32>(kernel);
  if (number >= teamKernels) return launchLanes(kernel, all, onDevice_.course, pacing);
  launchers_[number].launchOn(all, teamMemory_.data(), arrivals_.data(), onDevice_.course, recording, pacing);
}

void Batch::takeRound(const BatchView& all, const Recording& recording, bool windsDown, const Hooks& hooks) {
  const Pacing pacing = nextPacing(windsDown, false);
  kernelsInUse_ |= surveyed_.awaited;
  const auto isInUse = [&](Kernel kernel) { return (kernelsInUse_ >> static_cast<u32>(kernel)) % 2 == 1; };
  // In the order in which a realization mostly needs them.
  launch(Kernel::Upkeep, all, recording, pacing);
  if (isInUse(Kernel::Timeline)) {
    launch(Kernel::Timeline, all, recording, pacing);
    launch(Kernel::Upkeep, all, recording, pacing);
  }
  for (const Kernel kernel : {Kernel::Leap, Kernel::Pools, Kernel::InTurn}) {
    if (isInUse(kernel)) launch(kernel, all, recording, pacing);
  }
  waitForDevice([&] {
    if (!hooks.onProgress(done(all))) *stop_.onHost() = 1;
  });
  surveyed_ = survey(all);
  if (surveyed_.anyOverflowed) refuseOverflowedCount();
  if (surveyed_.firstWithFault != none) throw refusalOfFaultIn(all, surveyed_.firstWithFault);
}

double Batch::done(const BatchView& all) const {
  return sumOver(all.count, [&](u32 slab) { return double{done_.onHost()[slab]}; });
}

}  // namespace coevo::gpu
