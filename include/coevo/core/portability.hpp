// Integer types and primitives that mean the same on the host and on the device.
#pragma once

#include <cstddef>
#include <cstdint>

#include "coevo/core/assertions.hpp"

#ifdef __CUDACC__
#define COEVO_FN __host__ __device__ __forceinline__
#elif defined(COEVO_EMULATED_KERNEL)
// Other symbols than the CPU back end's, or the linker would give both the same copy: watched or not.
#define COEVO_FN __attribute__((abi_tag("watched"))) inline
#elif defined(COEVO_CHECKED)
#define COEVO_FN __attribute__((abi_tag("checked"))) inline  // likewise
#else
#define COEVO_FN inline
#endif

/// In place of COEVO_FN, for a function that is seldom called. The CPU keeps it out of its callers' loops. The other is
/// kept apart on a GPU too, which saves much compiling.
#ifdef __CUDACC__
#define COEVO_RARELY COEVO_FN
#define COEVO_APART __host__ __device__ __noinline__ inline
#else
#define COEVO_RARELY __attribute__((noinline)) COEVO_FN
#define COEVO_APART COEVO_RARELY
#endif

/// In place of COEVO_APART, for a function that is called often, but from deep within branches. Inlined there, GCC
/// would take it for rare, and make it small rather than fast.
#ifdef __CUDACC__
#define COEVO_WHOLE COEVO_APART
#else
#define COEVO_WHOLE __attribute__((noinline, flatten)) COEVO_FN
#endif

/// Before a short loop of fixed length, so that a GPU keeps its arrays in registers. The other is for a loop
/// that would take too many registers if it were unrolled.
#ifdef __CUDA_ARCH__
#define COEVO_UNROLLED _Pragma("unroll")
#define COEVO_NOT_UNROLLED _Pragma("unroll 1")
#else
#define COEVO_UNROLLED
#define COEVO_NOT_UNROLLED
#endif

namespace coevo {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i32 = std::int32_t;
using i64 = std::int64_t;

/// Stands for "no node", "no rule" or "no channel".
inline constexpr u32 none = 0xFFFFFFFF;

/// The upper 64 bits of a * b.
COEVO_FN u64 mulHigh(u64 a, u64 b) {
#ifdef __CUDA_ARCH__
  return __umul64hi(a, b);
#else
  return static_cast<u64>(static_cast<__uint128_t>(a) * b >> 64);
#endif
}

/// The place of the lowest bit that is set.
COEVO_FN u32 lowestBit(u32 bits) {
  COEVO_EXPECT(bits != 0);
#ifdef __CUDA_ARCH__
  return __ffs(static_cast<int>(bits)) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

COEVO_FN u32 lowestBit(u64 bits) {
  const auto low = static_cast<u32>(bits);
  return low != 0 ? lowestBit(low) : 32 + lowestBit(static_cast<u32>(bits >> 32));
}

/// The bits that it takes to write a number.
COEVO_FN u32 bitWidth(u32 number) {
#ifdef __CUDA_ARCH__
  return 32 - __clz(static_cast<int>(number));
#else
  return number == 0 ? 0 : 32 - __builtin_clz(number);
#endif
}

// By value, unlike std::min and std::max: device code cannot take the address of a host constant.
template <class T>
COEVO_FN T lesser(T a, T b) {
  return b < a ? b : a;
}

template <class T>
COEVO_FN T greater(T a, T b) {
  return a < b ? b : a;
}

// The loops of most formulas, over i from 0 to count - 1. A GPU has no registers to spare for unrolling them.
template <class Term>
COEVO_FN auto sumOver(u32 count, const Term& term) {
  decltype(term(0U)) sum = 0;
  COEVO_NOT_UNROLLED
  for (u32 i = 0; i < count; ++i) sum += term(i);
  return sum;
}

template <class Test>
COEVO_FN bool anyOf(u32 count, const Test& holds) {
  u32 i = 0;
  COEVO_NOT_UNROLLED
  while (i < count && !holds(i)) ++i;
  return i < count;
}

/// Bit i is set where the test holds.
template <class Bits, class Test>
COEVO_FN Bits bitsWhere(u32 count, const Test& holds) {
  return sumOver(count, [&](u32 i) { return Bits{holds(i)} << i; });
}

/// Asks the CPU to fetch a cache line. A GPU hides latency with other lanes instead.
COEVO_FN void prefetch([[maybe_unused]] const void* address) {
#ifndef __CUDA_ARCH__
  __builtin_prefetch(address);
  asm volatile("");  // or GCC finds that a function which only prefetches has no effect, and drops its calls
#endif
}

}  // namespace coevo
