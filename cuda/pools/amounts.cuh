// Small numbers that share a word, so that one scan over a window's lanes sums several.
#pragma once

#include "coevo/engine/pools/table.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// Three amounts. A lane's own are at most `most` each.
struct Amounts {
  static constexpr u32 count = 3, bitsEach = 21;
  static constexpr u32 most = (1U << bitsEach) / mostLanesOfAWindow - 1;

  u64 word;

  __device__ u32 operator[](u32 i) const { return static_cast<u32>(word >> bitsEach * i) % (1U << bitsEach); }
  __device__ void add(u32 i, u32 amount) { word += u64{amount} << bitsEach * i; }
};

/// An amount for each pool, and for two more things, which are numbered after the pools.
class ManyAmounts {
 public:
  __device__ void clear(u32 count) {
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i * Amounts::count < count; ++i) words_[i] = {0};
  }

  __device__ u32 operator[](u32 i) const { return words_[i / Amounts::count][i % Amounts::count]; }
  __device__ void add(u32 i, u32 amount) { words_[i / Amounts::count].add(i % Amounts::count, amount); }

  /// Replaces the first so many by the sums of those of the lanes before this one. Calls visit(which, that sum, its
  /// own) where its own is not 0. It is a barrier, unless there are none.
  template <class Visit>
  __device__ __forceinline__ void scan(BlockTeam& team, u32 count, const Visit& visit) {
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i * Amounts::count < count; ++i) {
      const Amounts own = words_[i];
      const Amounts before = words_[i] = {team.scanOf(own.word).before};
      COEVO_UNROLLED
      for (u32 j = 0; j < Amounts::count; ++j) {
        if (own[j] != 0) visit(i * Amounts::count + j, before[j], own[j]);
      }
    }
  }

 private:
  std::array<Amounts, (maxPools + 2) / Amounts::count + 1> words_;
};

}  // namespace coevo::gpu
