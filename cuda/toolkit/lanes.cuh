// What kernels use beyond the language's own built-ins.
#pragma once

#include <array>
#include <cstddef>
#include <cub/warp/warp_reduce.cuh>
#include <cub/warp/warp_scan.cuh>
#include <cuda/atomic>

/// Before a function that is never inlined.
#define COEVO_DEVICE_CALL __device__ __noinline__ inline

namespace coevo::gpu {

// The emulator uses the file and line to check that all lanes meet at the same barrier.

__device__ inline void warpBarrier(const char* /*file*/, int /*line*/) { __syncwarp(); }
__device__ inline void blockBarrier(const char* /*file*/, int /*line*/) { __syncthreads(); }

/// For the blocks that share a `blockIdx.x`, in a cooperative launch. Their arrivals add up to 2^31, so the last flips
/// the word's top bit and leaves the others 0, as they must be at first. Only a block's first lane uses the word.
__device__ inline void teamBarrier(unsigned& arrivals, const char* /*file*/, int /*line*/) {
  constexpr unsigned topBit = 1U << 31;
  __syncthreads();
  if (threadIdx.x == 0) {
    const cuda::atomic_ref<unsigned, cuda::thread_scope_device> word(arrivals);
    const unsigned before = word.fetch_add(blockIdx.y == 0 ? topBit - (gridDim.y - 1) : 1, cuda::memory_order_acq_rel);
    while (((word.load(cuda::memory_order_acquire) ^ before) & topBit) == 0) {
    }
  }
  __syncthreads();
}

/// Reads four aligned words of global memory that other lanes may be changing with atomics. Passing by the first cache
/// is only a hint, and no caller needs more: a value from any time since the last barrier will do.
__device__ inline std::array<unsigned, 4> glimpse(const unsigned* words) {
  const uint4 found = __ldcg(reinterpret_cast<const uint4*>(words));
  return {found.x, found.y, found.z, found.w};
}

/// Likewise one word, of either kind of memory.
template <bool InSharedMemory>
__device__ unsigned glimpse(const unsigned& word) {
  if constexpr (InSharedMemory) return static_cast<const volatile unsigned&>(word);
  return __ldcg(&word);
}

/// Brings global memory into the caches, and does not wait for it.
__device__ inline void fetchAhead(const void* address) { asm volatile("prefetch.L1 [%0];" ::"l"(address)); }

/// Has the words all be fetched before any is used. Otherwise nvcc moves each fetch to its use, and their delays add up
/// unless the assembler moves them back.
template <std::size_t Count>
__device__ void fetchTogether(std::array<unsigned, Count>& w) {
  static_assert(Count == 2 || Count == 4 || Count % 8 == 0);
  if constexpr (Count == 2) {
    asm("" : "+r"(w[0]), "+r"(w[1]));
  } else if constexpr (Count == 4) {
    asm("" : "+r"(w[0]), "+r"(w[1]), "+r"(w[2]), "+r"(w[3]));
  } else {
#pragma unroll
    for (std::size_t i = 0; i < Count; i += 8) {
      asm(""
          : "+r"(w[i]), "+r"(w[i + 1]), "+r"(w[i + 2]), "+r"(w[i + 3]), "+r"(w[i + 4]), "+r"(w[i + 5]), "+r"(w[i + 6]),
            "+r"(w[i + 7]));
    }
  }
}

/// What follows from the value is worked out here. Otherwise nvcc does it at the start of the kernel, and holds a
/// register for each result throughout.
__device__ inline unsigned afresh(unsigned value) {
  asm volatile("" : "+r"(value));
  return value;
}
__device__ inline std::byte* afresh(std::byte* address) {
  asm volatile("" : "+l"(address));
  return address;
}

__device__ inline std::byte* sharedMemory() {
  extern __shared__ __align__(16) std::byte bytes[];
  return bytes;
}

}  // namespace coevo::gpu
