// Thrust's own algorithms run on its host system, with device memory opened to them.
#pragma once

#include <thrust/execution_policy.h>

#include "cuda_api.hpp"

namespace coevo::gpu {

template <class Algorithm>
auto withThrust(const Algorithm& algorithm) {
  // Thrust begins by asking for scratch memory, and turns any failure of that into this exception.
  emulator::beginLibraryCall();
  if (cudaDeviceSynchronize() != cudaSuccess) throw std::bad_alloc();
  const emulator::DeviceAccess access;
  return algorithm(thrust::host);
}

}  // namespace coevo::gpu
