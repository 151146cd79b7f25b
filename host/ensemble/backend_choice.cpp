#include "ensemble/backend_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpu/backend.hpp"
#include "scenario/scenario.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string describe(const std::vector<gpu::Device>& devices) {
  std::string text;
  for (const gpu::Device& device : devices) text += (text.empty() ? "" : ", ") + device.title();
  return text;
}

}  // namespace

gpu::DeviceSearch chooseDevices(const std::vector<std::int64_t>& numbers) {
  gpu::DeviceSearch all = gpu::findDevices();
  if (numbers.empty()) return all;
  gpu::DeviceSearch chosen;
  for (const std::int64_t number : numbers) {
    const auto found = std::ranges::find(all.usable, number, &gpu::Device::index);
    if (found == all.usable.end()) {
      const std::string others = all.usable.empty() ? all.obstacle : "there are " + describe(all.usable);
      throw InputError(fmt::format("--devices: GPU {} cannot be used; {}", number, others));
    }
    if (std::ranges::count(numbers, number) > 1)
      throw InputError(fmt::format("--devices: GPU {} is given twice", number));
    chosen.usable.push_back(*found);
  }
  return chosen;
}

gpu::DeviceSearch startDevices(const gpu::DeviceSearch& found, const engine::Job* job) {
  gpu::DeviceSearch started{{}, found.obstacle};
  for (const gpu::Device& device : found.usable) {
    const std::string obstacle = gpu::obstacleToUsing(device, job);
    obstacle.empty() ? started.usable.push_back(device) : started.noteObstacle(obstacle);
  }
  return started;
}

Backend::Backend(const engine::Job& job, const Options& options, const Observer& observer,
                 std::optional<double> usualEnd)
    : job_(job),
      slot_(Cluster::current() != nullptr ? Cluster::current()->slot() : RankSlot()),
      memory_(availableMemory() / slot_.localRanks) {
  const std::vector<std::string> names = {"auto", "cpu", "cuda"};
  if (std::ranges::count(names, options.backend) == 0) {
    throw InputError("--backend: " + unknownName("back end", options.backend, names));
  }
  const engine::u32 cores = std::max<engine::u32>(availableCores() / slot_.coreSharers, 1);
  const auto wanted = static_cast<engine::u32>(inRange("--threads", options.threads.value_or(cores), 1, 4096));

  if (options.backend == "cpu" && !options.devices.empty())
    throw InputError("--devices names GPUs; drop it, or --backend cpu");

  std::string remarks;
  if (options.backend != "cpu") {
    const WorkEstimate estimate(job, usualEnd.value_or(job.times.back()));
    if (const std::string remark = chooseGpus(options, estimate, wanted); !remark.empty())
      remarks = " (" + remark + ")";
    if (!devices_.empty() && options.backend == "auto" && slot_.ranks == 1) addCoresIfTheyPay(estimate, wanted);
  }
  if (devices_.empty()) {
    threads_ = cpu::usableThreads(job, wanted, memory_);
    if (threads_ < std::min({wanted, job.runs, job.batch})) remarks += "; more would not fit in memory";
  }
  if (slot_.ranks > 1 && slot_.rank == 0) members_ = Cluster::current()->announce(job, {width(), hardware()});
  tell(observer, fmt::format("back end: {}, {}{}", name(), hardware(), remarks));
}

std::string Backend::chooseGpus(const Options& options, const WorkEstimate& estimate, engine::u32 cores) {
  gpu::DeviceSearch search = chooseDevices(options.devices);
  if (slot_.ranks > 1 && !search.usable.empty())
    search.usable = {search.usable[slot_.localRank % search.usable.size()]};
  // A rank does not know how much of the work will be its own.
  const bool isFree = options.backend == "auto" && options.devices.empty() && slot_.ranks == 1;
  if (isFree && !search.usable.empty() && cpu::fittingThreads(job_, cores, memory_) > 0) {
    const double onCores = estimate.onCores(cpu::fittingThreads(job_, cores, memory_));
    const double onGpus = estimate.onGpus(search.usable);
    // They pay if they would take a fifth off the time, even with the cores working beside them.
    const bool canShare = estimate.ofOneOnACore() < onCores / 2;
    const double together = canShare ? 1 / (1 / onCores + 1 / onGpus) : onGpus;
    if (WorkEstimate::startOfAGpu + together > 0.8 * onCores)
      return "a GPU would not be faster at this; --backend cuda takes it";
  }
  search = startDevices(search, &job_);
  devices_ = search.usable;
  if (devices_.empty() && options.backend == "cuda") {
    throw InputError(fmt::format("--backend cuda: {}; or use --backend cpu", search.obstacle));
  }
  return search.obstacle;
}

void Backend::addCoresIfTheyPay(const WorkEstimate& estimate, engine::u32 cores) {
  const engine::u32 threads = cpu::fittingThreads(job_, cores, memory_);
  // --batch limits the realizations in memory at once, which two sides could not keep to.
  if (threads == 0 || job_.batch != engine::none) return;
  const double onGpus = estimate.onGpus(devices_);
  const double share = onGpus / (onGpus + estimate.onCores(threads));
  // A realization on a core must end well before the GPUs would be done with all.
  if (share < 0.05 || estimate.ofOneOnACore() > onGpus / 2) return;
  threads_ = threads;
  shareOfCores_ = share;
}

void Backend::share(engine::u32 items, decltype(Side::work) onGpus, decltype(Side::work) onCores,
                    const engine::ProgressReport& report) const {
  engine::u32 multiprocessors = 0;
  for (const gpu::Device& device : devices_) multiprocessors += device.multiprocessors;
  runSideBySide(
      items,
      {{1 - shareOfCores_, 4 * multiprocessors, std::move(onGpus)}, {shareOfCores_, threads_, std::move(onCores)}},
      report);
}

engine::Totals Backend::simulate(const engine::ProgressReport& report) const {
  if (devices_.empty()) return cpu::simulate(job_, threads_, memory_, report);
  if (!usesBoth()) return gpu::simulate(job_, devices_, report);

  const auto partOfJob = [this](engine::WorkerPool::Range range) {
    engine::Job part = job_;
    part.firstRealization += range.first;
    part.runs = range.count;
    return part;
  };
  engine::Totals ofGpus(job_);
  engine::Totals ofCores(job_);
  share(
      job_.runs, [&](auto range, const auto& own) { ofGpus.add(gpu::simulate(partOfJob(range), devices_, own)); },
      [&](auto range, const auto& own) { ofCores.add(cpu::simulate(partOfJob(range), threads_, memory_, own)); },
      report);
  ofGpus.add(ofCores);
  return ofGpus;
}

void Backend::simulate(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const {
  if (!isShared()) return simulateHere(segments, report);
  Cluster::current()->simulate(
      job_, members_, segments, [this](const auto& some, const auto& own) { simulateHere(some, own); }, report);
}

void Backend::simulateHere(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const {
  if (segments.empty()) return;
  const auto some = [&](engine::WorkerPool::Range range) {
    return std::vector(segments.begin() + range.first, segments.begin() + range.first + range.count);
  };
  const auto onGpus = [&](auto range, const auto& own) { gpu::simulate(job_, some(range), devices_, own); };
  const auto onCores = [&](auto range, const auto& own) {
    // Snapshots may have taken memory meanwhile.
    cpu::simulate(job_, some(range), threads_, std::min(memory_, availableMemory()), own);
  };
  const engine::WorkerPool::Range all{0, static_cast<engine::u32>(segments.size())};
  if (usesBoth()) return share(all.count, onGpus, onCores, report);
  devices_.empty() ? onCores(all, report) : onGpus(all, report);
}

engine::u32 Backend::width() const {
  constexpr engine::u32 segmentsOnAGpu = 1024;
  if (!isShared()) return threads_ + segmentsOnAGpu * static_cast<engine::u32>(devices_.size());
  engine::u32 sum = 0;
  for (const Cluster::Member& member : members_) sum += member.width;
  return sum;
}

std::string Backend::hardware() const {
  if (usesBoth()) return describe(devices_) + " and " + counted(threads_, "thread");
  if (!isShared()) return devices_.empty() ? counted(threads_, "thread") : describe(devices_);
  std::map<std::string, std::uint64_t> ranks;
  for (const Cluster::Member& member : members_) ++ranks[member.hardware];
  std::vector<std::string> parts;
  parts.reserve(ranks.size());
  for (const auto& [own, count] : ranks) parts.push_back(fmt::format("{} with {}", counted(count, "MPI rank"), own));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace coevo
