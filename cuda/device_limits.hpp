// What the current device offers.
#pragma once

#include "runtime.hpp"

namespace coevo::gpu {

struct DeviceLimits {
  u32 multiprocessors;
  u32 sharedBytesPerBlock, sharedBytesPerMultiprocessor;
  u32 reservedSharedBytes;  ///< that the driver takes for each block
  bool hasCooperativeLaunch;
  bool hasWatchdog;  ///< which ends a kernel that runs for seconds, as on a device that drives a display
};

inline DeviceLimits limitsOfCurrentDevice() {
  int device = 0;
  check(cudaGetDevice(&device), "cudaGetDevice");
  const auto attribute = [device](cudaDeviceAttr which) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, which, device), "cudaDeviceGetAttribute");
    return static_cast<u32>(value);
  };
  return {.multiprocessors = attribute(cudaDevAttrMultiProcessorCount),
          .sharedBytesPerBlock = attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin),
          .sharedBytesPerMultiprocessor = attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor),
          .reservedSharedBytes = attribute(cudaDevAttrReservedSharedMemoryPerBlock),
          .hasCooperativeLaunch = attribute(cudaDevAttrCooperativeLaunch) != 0,
          .hasWatchdog = attribute(cudaDevAttrKernelExecTimeout) != 0};
}

inline u64 freeMemory() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  return free;
}

}  // namespace coevo::gpu
