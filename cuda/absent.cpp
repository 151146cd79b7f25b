// Takes the CUDA back end's place in a build without nvcc.
#include "coevo/engine/gpu_backend.hpp"

namespace coevo::gpu {

bool isBuiltIn() { return false; }

DeviceSearch findDevices() { return {{}, "no GPU: this program was built without the CUDA toolkit"}; }

std::string obstacleToUsing(const Device& /*device*/, const engine::Job* /*job*/) { return findDevices().obstacle; }

std::string versions() { throw InputError(findDevices().obstacle); }

engine::Totals simulate(const engine::Job& /*job*/, const std::vector<Device>& /*devices*/,
                        const engine::ProgressReport& /*report*/, const Tuning& /*tuning*/) {
  throw InputError(findDevices().obstacle);
}

void simulate(const engine::Job& /*job*/, const std::vector<engine::Segment*>& /*segments*/,
              const std::vector<Device>& /*devices*/, const engine::ProgressReport& /*report*/,
              const Tuning& /*tuning*/) {
  throw InputError(findDevices().obstacle);
}

}  // namespace coevo::gpu
