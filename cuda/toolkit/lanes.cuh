// What kernels use beyond the language's own built-ins.
#pragma once

#include <cstddef>
#include <cub/warp/warp_reduce.cuh>
#include <cub/warp/warp_scan.cuh>

namespace coevo::gpu {

/// The emulator uses the place to check that all lanes meet at the same barrier.
__device__ inline void blockBarrier(const char* /*file*/, int /*line*/) { __syncthreads(); }

__device__ inline std::byte* sharedMemory() {
  extern __shared__ __align__(16) std::byte bytes[];
  return bytes;
}

}  // namespace coevo::gpu
