#include "ensemble/backend_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cpu/backend.hpp"
#include "scenario/scenario.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {

Backend::Backend(const engine::Job& job, const Options& options, const Observer& observer)
    : job_(job), memory_(availableMemory()) {
  const std::vector<std::string> names = {"auto", "cpu", "cuda"};
  if (std::ranges::count(names, options.backend) == 0) {
    throw InputError("--backend: " + unknownName("back end", options.backend, names));
  }
  const auto wanted = static_cast<engine::u32>(inRange("--threads", options.threads.value_or(availableCores()), 1, 4096));

  std::string remarks;
  if (options.backend != "cpu") {
    const gpu::DeviceSearch search = gpu::findDevices();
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

std::string Backend::hardware() const {
  if (devices_.empty()) return fmt::format("{} thread{}", threads_, threads_ == 1 ? "" : "s");
  std::vector<std::string> names;
  for (const gpu::Device& device : devices_) names.push_back(fmt::format("GPU {} ({})", device.index, device.name));
  return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace coevo
