// Thrust's own algorithms run on its host system, with device memory opened to them.
#pragma once

#include <thrust/execution_policy.h>

#include "cuda_api.hpp"

namespace coevo::gpu {

template <class Algorithm>
auto withThrust(const Algorithm& algorithm) {
  const emulator::DeviceAccess access;
  return algorithm(thrust::host);
}

}  // namespace coevo::gpu
