// Finds the GPUs.
#include "coevo/engine/gpu_backend.hpp"
#include "runtime.hpp"

namespace coevo::gpu {

DeviceSearch findDevices() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess) {
    static_cast<void>(cudaGetLastError());
    const bool noDriver = status == cudaErrorInsufficientDriver;
    return {
        {},
        std::string("no GPU: ") + (noDriver ? "the NVIDIA driver is missing or too old" : cudaGetErrorString(status))};
  }
  DeviceSearch search;
  if (count == 0) search.obstacle = "no GPU: the driver lists none";
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, index), "cudaGetDeviceProperties");
    const std::string name = properties.name;
    if (10 * properties.major + properties.minor >= 75) {
      search.usable.push_back({index, name});
    } else {
      search.obstacle = "GPU " + std::to_string(index) + ", " + name + ", is older than sm_75";
    }
  }
  return search;
}

}  // namespace coevo::gpu
