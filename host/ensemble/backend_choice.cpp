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
    : job_(job), memory_(availableMemory()) {
  const std::vector<std::string> names = {"auto", "cpu", "cuda"};
  if (std::ranges::count(names, options.backend) == 0) {
    throw InputError("--backend: " + unknownName("back end", options.backend, names));
  }
  const auto wanted =
      static_cast<engine::u32>(inRange("--threads", options.threads.value_or(availableCores()), 1, 4096));

  if (options.backend == "cpu" && !options.devices.empty())
    throw InputError("--devices names GPUs; drop it, or --backend cpu");

  std::string remarks;
  if (options.backend != "cpu") {
    const gpu::DeviceSearch search = chooseDevices(options.devices);
    devices_ = search.usable;
    if (devices_.empty() && options.backend == "cuda") {
      throw InputError(fmt::format("--backend cuda: {}; use --backend cpu", search.obstacle));
    }
    if (!search.obstacle.empty()) remarks = fmt::format(" ({})", search.obstacle);
  }
  if (devices_.empty()) {
    threads_ = cpu::usableThreads(job, wanted, memory_);
    if (threads_ < std::min({wanted, job.runs, job.batch})) remarks += "; more would not fit in memory";
  }
  if (observer.note) observer.note(fmt::format("back end: {}, {}{}", name(), hardware(), remarks));
}

engine::Totals Backend::simulate(const engine::ProgressReport& report) const {
  return devices_.empty() ? cpu::simulate(job_, threads_, memory_, report) : gpu::simulate(job_, devices_, report);
}

void Backend::simulate(const std::vector<engine::Leg*>& legs, const engine::ProgressReport& report) const {
  if (!devices_.empty()) return gpu::simulate(job_, legs, devices_, report);
  cpu::simulate(job_, legs, threads_, availableMemory(), report);  // less what snapshots have taken meanwhile
}

std::string Backend::hardware() const {
  if (devices_.empty()) return fmt::format("{} thread{}", threads_, threads_ == 1 ? "" : "s");
  return describe(devices_);
}

}  // namespace coevo
