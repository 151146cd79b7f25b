// Philox on several blocks at once. It is included after <hwy/foreach_target.h>, once for each instruction set, so its
// guard goes on and off with Highway's.
#if defined(COEVO_VECTOR_PHILOX) == defined(HWY_TARGET_TOGGLE)
#ifdef COEVO_VECTOR_PHILOX
#undef COEVO_VECTOR_PHILOX
#else
#define COEVO_VECTOR_PHILOX
#endif

#include <hwy/highway.h>

#include <array>

#include "coevo/core/philox.hpp"

HWY_BEFORE_NAMESPACE();
namespace coevo::cpu::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)
namespace hn = hwy::HWY_NAMESPACE;

// A vector of SVE cannot be a member of a struct, even where Highway takes its length to be known.
#undef COEVO_HAS_FIXED_VECTORS
#define COEVO_HAS_FIXED_VECTORS \
  (HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE && HWY_TARGET != HWY_SVE_256 && HWY_TARGET != HWY_SVE2_128)

#if COEVO_HAS_FIXED_VECTORS

using Words = hn::ScalableTag<u32>;
using Pairs = hn::ScalableTag<u64>;
using WordVector = hn::Vec<Words>;
constexpr u32 wordLanes = hn::MaxLanes(Words());
constexpr u32 blockLanes = wordLanes / 2;

/// Philox blocks, each word in the lower half of a 64-bit lane, where the multiplier wants it.
struct Blocks {
  WordVector x, y, z, w;
};

HWY_INLINE WordVector lower(hn::Vec<Pairs> pairs) { return hn::BitCast(Words(), pairs); }
HWY_INLINE WordVector upper(hn::Vec<Pairs> pairs) { return lower(hn::ShiftRight<32>(pairs)); }

/// The lower halves of `even` and `odd`, in turn.
HWY_INLINE WordVector interleave(WordVector even, WordVector odd) {
  return hn::OddEven(lower(hn::ShiftLeft<32>(hn::BitCast(Pairs(), odd))), even);
}

// The next two write no vector in pieces. Reading one that was would wait for all earlier work, so calls could not
// overlap.

/// From `first` on, one in each lane.
HWY_INLINE hn::Vec<Pairs> countingFrom(u64 first) {
  alignas(64) static constexpr std::array<u64, 8> lanes = {0, 1, 2, 3, 4, 5, 6, 7};
  static_assert(blockLanes <= lanes.size());
  return hn::Add(hn::Set(Pairs(), first), hn::Load(Pairs(), lanes.data()));
}

/// The two words of each round's key, in memory, which leaves the registers to the blocks.
struct RoundKeys {
  static constexpr u32 size = (2 * philoxRounds + wordLanes - 1) / wordLanes * wordLanes;

  explicit RoundKeys(u64 seed) {
    alignas(64) static constexpr std::array<u32, size> offsets = [] {
      std::array<u32, size> all{};
      for (u32 i = 0; i < size; ++i) all[i] = i / 2 * (i % 2 == 0 ? philoxKeyStep0 : philoxKeyStep1);
      return all;
    }();
    const Words d;
    for (u32 i = 0; i < size; i += wordLanes)
      hn::Store(hn::Add(lower(hn::Set(Pairs(), seed)), hn::Load(d, &offsets[i])), d, &words[i]);
  }

  alignas(64) std::array<u32, size> words;
};

/// Several vectors go through the rounds together, to hide the multiplier's latency.
template <std::size_t Count>
HWY_INLINE void philoxRoundsOn(std::array<Blocks, Count>& vectors, const RoundKeys& schedule) {
  const Words d;
#pragma GCC unroll 2
  for (u32 round = 0; round < philoxRounds; ++round) {
    const u32 key0 = schedule.words[2 * round];
    const u32 key1 = schedule.words[2 * round + 1];
#pragma GCC unroll 4
    for (Blocks& v : vectors) {
      const auto product0 = hn::MulEven(v.x, hn::Set(d, philoxFactor0));
      const auto product1 = hn::MulEven(v.z, hn::Set(d, philoxFactor1));
      v = {hn::Xor(upper(product1), hn::Xor(v.y, hn::Set(d, key0))), lower(product1),
           hn::Xor(upper(product0), hn::Xor(v.w, hn::Set(d, key1))), lower(product0)};
    }
  }
}

/// Draws `count` blocks, and some more, whose indices count on from that of `start`. Calls take(place, blocks) for each
/// vector of them.
template <u32 Together, class Take>
HWY_INLINE void forBlocksFrom(u64 seed, Block start, u32 count, const Take& take) {
  const RoundKeys schedule(seed);
  auto index = countingFrom(u64{start.y} << 32 | start.x);
  for (u32 i = 0; i < count; i += Together * blockLanes) {
    std::array<Blocks, Together> vectors;
#pragma GCC unroll 4
    for (Blocks& v : vectors) {
      v = {lower(index), upper(index), hn::Set(Words(), start.z), hn::Set(Words(), start.w)};
      index = hn::Add(index, hn::Set(Pairs(), blockLanes));
    }
    philoxRoundsOn(vectors, schedule);
#pragma GCC unroll 4
    for (u32 k = 0; k < Together; ++k) take(i + k * blockLanes, vectors[k]);
  }
}

#endif

}  // namespace coevo::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
