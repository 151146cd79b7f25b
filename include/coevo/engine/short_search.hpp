// A search through the first few values of a list, which takes no branch on a CPU.
#pragma once

#if defined(__SSE2__) && !defined(__CUDACC__)
#include <emmintrin.h>
#endif

#include <type_traits>

#include "coevo/core/portability.hpp"

namespace coevo::engine {

inline constexpr u32 searchedAtOnce = 16;

/// The place of the first node that equals the key, or of the first float above it. It gives `searchedAtOnce` if none
/// is among so many. The values are aligned vectors of four, and it may look past `size` to the end of a vector.
template <class Value>
COEVO_FN u32 firstMatch(const Value* values, u32 size, Value key) {
#if defined(__SSE2__) && !defined(__CUDACC__)
  // NOLINTBEGIN(portability-simd-intrinsics): SSE2 is in every x86-64
  const u32 lastVector = (size - 1) & ~3U;  // which is read again if the list is short
  const auto matches = [&](u32 offset) {
    const Value* four = values + lesser(offset, lastVector);
    if constexpr (std::is_same_v<Value, float>) {
      return _mm_castps_si128(_mm_cmpgt_ps(_mm_load_ps(four), _mm_set1_ps(key)));
    } else {
      return _mm_cmpeq_epi32(_mm_load_si128(reinterpret_cast<const __m128i*>(four)),
                             _mm_set1_epi32(static_cast<int>(key)));
    }
  };
  const __m128i bytes =
      _mm_packs_epi16(_mm_packs_epi32(matches(0), matches(4)), _mm_packs_epi32(matches(8), matches(12)));
  return __builtin_ctz(_mm_movemask_epi8(bytes) | 1 << searchedAtOnce);
  // NOLINTEND(portability-simd-intrinsics)
#else
  for (u32 place = 0; place < lesser(size, u32{searchedAtOnce}); ++place) {
    if (std::is_same_v<Value, float> ? values[place] > key : values[place] == key) return place;
  }
  return searchedAtOnce;
#endif
}

}  // namespace coevo::engine
