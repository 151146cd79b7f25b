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
  for (const gpu::Device& device : devices)
    text += fmt::format("{}GPU {} ({})", text.empty() ? "" : ", ", device.index, device.name);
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

Backend::Backend(const engine::Job& job, const Options& options, const Observer& observer)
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
    const gpu::DeviceSearch search = chooseDevices(options.devices);
    devices_ = search.usable;
    if (slot_.ranks > 1 && !devices_.empty()) devices_ = {search.usable[slot_.localRank % devices_.size()]};
    if (devices_.empty() && options.backend == "cuda") {
      throw InputError(fmt::format("--backend cuda: {}; use --backend cpu", search.obstacle));
    }
    if (!search.obstacle.empty()) remarks = fmt::format(" ({})", search.obstacle);
  }
  if (devices_.empty()) {
    threads_ = cpu::usableThreads(job, wanted, memory_);
    if (threads_ < std::min({wanted, job.runs, job.batch})) remarks += "; more would not fit in memory";
  }
  if (slot_.ranks > 1 && slot_.rank == 0) members_ = Cluster::current()->announce(job, {width(), hardware()});
  tell(observer, fmt::format("back end: {}, {}{}", name(), hardware(), remarks));
}

engine::Totals Backend::simulate(const engine::ProgressReport& report) const {
  return devices_.empty() ? cpu::simulate(job_, threads_, memory_, report) : gpu::simulate(job_, devices_, report);
}

void Backend::simulate(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const {
  if (!isShared()) return simulateHere(segments, report);
  Cluster::current()->simulate(
      job_, members_, segments, [this](const auto& some, const auto& own) { simulateHere(some, own); }, report);
}

void Backend::simulateHere(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const {
  if (segments.empty()) return;
  if (!devices_.empty()) return gpu::simulate(job_, segments, devices_, report);
  // Snapshots may have taken memory meanwhile.
  cpu::simulate(job_, segments, threads_, std::min(memory_, availableMemory()), report);
}

engine::u32 Backend::width() const {
  constexpr engine::u32 segmentsOnAGpu = 1024;
  if (!isShared()) return devices_.empty() ? threads_ : segmentsOnAGpu * static_cast<engine::u32>(devices_.size());
  engine::u32 sum = 0;
  for (const Cluster::Member& member : members_) sum += member.width;
  return sum;
}

std::string Backend::hardware() const {
  if (!isShared()) return devices_.empty() ? counted(threads_, "thread") : describe(devices_);
  std::map<std::string, std::uint64_t> ranks;
  for (const Cluster::Member& member : members_) ++ranks[member.hardware];
  std::vector<std::string> parts;
  parts.reserve(ranks.size());
  for (const auto& [own, count] : ranks) parts.push_back(fmt::format("{} with {}", counted(count, "MPI rank"), own));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace coevo
