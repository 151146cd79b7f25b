// Stand-ins for CUDA's built-in variables and functions, and for CUB's warp collectives.
#pragma once
// NOLINTBEGIN(readability-identifier-naming,bugprone-reserved-identifier): the names are CUDA's

#include <array>
#include <cstdint>

#include "cuda_api.hpp"

#define __device__
#define __forceinline__ inline
#define __global__
#define __grid_constant__
#define __launch_bounds__(...)
#define COEVO_DEVICE_CALL inline

extern thread_local constinit emulator::dim3 threadIdx, blockIdx, blockDim, gridDim;

unsigned atomicAdd(unsigned* place, unsigned amount);
unsigned long long atomicAdd(unsigned long long* place, unsigned long long amount);
unsigned atomicMax(unsigned* place, unsigned value);
unsigned atomicMin(unsigned* place, unsigned value);
unsigned atomicOr(unsigned* place, unsigned bits);
unsigned atomicXor(unsigned* place, unsigned bits);
unsigned atomicExch(unsigned* place, unsigned value);
unsigned atomicCAS(unsigned* place, unsigned expected, unsigned value);

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }

/// Every lane of the warp must be named, and take part.
unsigned __ballot_sync(unsigned lanes, bool predicate);
unsigned __shfl_sync(unsigned lanes, unsigned value, int lane);
std::uint64_t __shfl_sync(unsigned lanes, std::uint64_t value, int lane);

namespace emulator {

using WarpValues = std::array<std::uint64_t, 32>;

/// Waits for the whole warp, and gives every lane's value. Like a shuffle, it orders no memory access.
const WarpValues& exchange(std::uint64_t value);

}  // namespace emulator

namespace coevo::gpu {

void warpBarrier(const char* file, int line);
void blockBarrier(const char* file, int line);
void teamBarrier(unsigned& arrivals, const char* file, int line);
std::array<unsigned, 4> glimpse(const unsigned* words);
unsigned glimpseOne(const unsigned& word);
template <bool InSharedMemory>
unsigned glimpse(const unsigned& word) {
  return glimpseOne(word);
}
std::byte* sharedMemory();
inline void fetchAhead(const void* /*address*/) {}
inline unsigned afresh(unsigned value) { return value; }
inline std::byte* afresh(std::byte* address) { return address; }
template <std::size_t Count>
void fetchTogether(std::array<unsigned, Count>& /*words*/) {}

/// In this namespace, so as not to meet anything that Thrust declares.
namespace cub {

template <class T>
struct WarpScan {
  struct TempStorage {};
  explicit WarpScan(TempStorage& /*storage*/) {}

  void InclusiveSum(T value, T& sum) const {
    const emulator::WarpValues& values = emulator::exchange(value);
    sum = 0;
    for (unsigned lane = 0; lane <= threadIdx.x % 32; ++lane) sum += static_cast<T>(values[lane]);
  }
};

template <class T>
struct WarpReduce {
  struct TempStorage {};
  explicit WarpReduce(TempStorage& /*storage*/) {}

  /// As in CUB, only lane 0 gets the result.
  template <class Combine>
  T Reduce(T value, Combine combine) const {
    const emulator::WarpValues& values = emulator::exchange(value);
    if (threadIdx.x % 32 != 0) return static_cast<T>(0xBAD0BAD0BAD0BAD0);
    for (unsigned lane = 1; lane < 32; ++lane) value = combine(value, static_cast<T>(values[lane]));
    return value;
  }
};

}  // namespace cub
}  // namespace coevo::gpu

// NOLINTEND(readability-identifier-naming,bugprone-reserved-identifier)
