#include "execution/gpu_search.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace coevo {

gpu::DeviceSearch chooseDevices(const std::vector<std::int64_t>& numbers) {
  gpu::DeviceSearch all = gpu::findDevices();
  if (numbers.empty()) return all;
  gpu::DeviceSearch chosen;
  for (const std::int64_t number : numbers) {
    const auto found = std::ranges::find(all.usable, number, &gpu::Device::index);
    if (found == all.usable.end()) {
      const std::string others = all.usable.empty() ? all.obstacle : "there are " + titlesOf(all.usable);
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
    if (obstacle.empty()) {
      started.usable.push_back(device);
    } else {
      started.noteObstacle(obstacle);
    }
  }
  return started;
}

std::string whyTheDriverCompiles(const gpu::Device& device) {
  return fmt::format(
      "the driver must compile the kernels for {}, which takes about a minute unless it has them cached; to spare "
      "that, build with CUDAARCHS={}",
      device.title(), device.generation);
}

std::string titlesOf(const std::vector<gpu::Device>& devices) {
  std::vector<std::string> titles(devices.size());
  std::ranges::transform(devices, titles.begin(), &gpu::Device::title);
  return fmt::format("{}", fmt::join(titles, ", "));
}

}  // namespace coevo
