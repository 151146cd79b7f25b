// The search through a list. A CPU takes no branch in one that is short.
#pragma once

#if defined(__SSE2__) && !defined(__CUDACC__)
#include <emmintrin.h>
#endif

#include <array>
#include <type_traits>

#include "coevo/core/portability.hpp"

namespace coevo::engine {

inline constexpr u32 shortList = 16;

/// The place of the first node that equals the key, or of the first float above it. It is `size` or more if there is
/// none. The values are aligned vectors of four, and it may read up to `shortList` of them past `size`.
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
  for (u32 first = 0;; first += shortList) {
    const __m128i bytes = _mm_packs_epi16(_mm_packs_epi32(matches(first), matches(first + 4)),
                                          _mm_packs_epi32(matches(first + 8), matches(first + 12)));
    const u32 place = first + __builtin_ctz(_mm_movemask_epi8(bytes) | 1 << shortList);
    const bool isFoundOrAtTheEnd = lesser(place + 1, size) <= first + shortList;
    if (isFoundOrAtTheEnd) return place;
  }
  // NOLINTEND(portability-simd-intrinsics)
#else
  struct alignas(16) Four {
    std::array<Value, 4> values;
  };
  // Two vectors at a time, so that a GPU seldom waits for a second.
  COEVO_NOT_UNROLLED
  for (u32 first = 0; first < size; first += 8) {
    const Four* vectors = reinterpret_cast<const Four*>(values + first);
    const Four low = vectors[0];
    const Four high = vectors[first + 4 < size ? 1 : 0];
    u32 place = none;
    COEVO_UNROLLED
    for (u32 i = 8; i-- > 0;) {
      const Value value = i < 4 ? low.values[i] : high.values[i - 4];
      const bool matches = std::is_same_v<Value, float> ? value > key : value == key;
      place = matches ? first + i : place;
    }
    if (place != none) return place;
  }
  return size;
#endif
}

}  // namespace coevo::engine
