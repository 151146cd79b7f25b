// Philox4x32-10 (Salmon et al. 2011): cuRAND's on the device, the same bits on the host.
#pragma once

#include "coevo/core/portability.hpp"

#ifdef __CUDACC__
#include <curand_kernel.h>
#endif

namespace coevo {

/// 128 bits: a counter, or the random bits made from it.
struct Block {
  u32 x, y, z, w;

  COEVO_FN u64 front() const { return u64{x} << 32 | y; }
  COEVO_FN u64 back() const { return u64{z} << 32 | w; }
  COEVO_FN u32 word(u32 i) const { return i == 0 ? x : i == 1 ? y : i == 2 ? z : w; }
};

inline constexpr int philoxRounds = 10;
inline constexpr u32 philoxFactor0 = 0xD2511F53;
inline constexpr u32 philoxFactor1 = 0xCD9E8D57;
inline constexpr u32 philoxKeyStep0 = 0x9E3779B9;
inline constexpr u32 philoxKeyStep1 = 0xBB67AE85;

COEVO_FN Block philox(Block counter, u64 key) {
  auto key0 = static_cast<u32>(key);
  auto key1 = static_cast<u32>(key >> 32);
#ifdef __CUDA_ARCH__
  // Otherwise the compiler works out the keys of all ten rounds once, and holds 20 registers for them throughout.
  asm volatile("" : "+r"(key0), "+r"(key1));
  const uint4 bits = curand_Philox4x32_10({counter.x, counter.y, counter.z, counter.w}, {key0, key1});
  return {bits.x, bits.y, bits.z, bits.w};
#else
#ifndef __CUDACC__
#pragma GCC unroll 10
#endif
  for (int round = 0; round < philoxRounds; ++round) {
    const u64 product0 = u64{philoxFactor0} * counter.x;
    const u64 product1 = u64{philoxFactor1} * counter.z;
    counter = {static_cast<u32>(product1 >> 32) ^ counter.y ^ key0, static_cast<u32>(product1),
               static_cast<u32>(product0 >> 32) ^ counter.w ^ key1, static_cast<u32>(product0)};
    key0 += philoxKeyStep0;
    key1 += philoxKeyStep1;
  }
  return counter;
#endif
}

}  // namespace coevo
