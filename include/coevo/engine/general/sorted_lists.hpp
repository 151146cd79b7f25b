// Searching and editing a sorted list. A CPU takes a short one as a window of fixed width, in a few vector instructions
// and with no branch that it could mispredict. It then reads the words after the list, and writes them back as they
// were.
#pragma once

#include "coevo/engine/neighbours.hpp"

namespace coevo::engine {

inline constexpr u32 listWindow = wordsOfALine;

#ifndef __CUDACC__
namespace window {

using Words = i32 __attribute__((vector_size(16)));
inline constexpr u32 vectors = listWindow / 4;

COEVO_FN Words load(const u32* place) {
  Words words;
  memcpy(&words, place, sizeof words);
  return words;
}

COEVO_FN void store(u32* place, Words words) { memcpy(place, &words, sizeof words); }

/// All ones in the words of this vector whose places in the window are below `end`.
COEVO_FN Words before(u32 vector, u32 end) {
  return Words{0, 1, 2, 3} + static_cast<i32>(4 * vector) < static_cast<i32>(end);
}

COEVO_FN u32 countBelow(const u32* list, u32 size, u32 value) {
  Words counts{};
#pragma GCC unroll 4
  for (u32 vector = 0; vector < vectors; ++vector)
    counts -= before(vector, size) & (load(list + 4 * vector) < static_cast<i32>(value));
  return counts[0] + counts[1] + counts[2] + counts[3];
}

/// Where `mask` is all ones it takes the first.
COEVO_FN Words blend(Words mask, Words first, Words second) { return (first & mask) | (second & ~mask); }

// These shift within registers. A load that straddled two recent stores would have to wait for both.

COEVO_FN void insert(u32* list, u32 size, u32 place, u32 value) {
  Words earlier{};
#pragma GCC unroll 4
  for (u32 vector = 0; vector < vectors; ++vector) {
    const Words words = load(list + 4 * vector);
    const Words shifted = __builtin_shufflevector(earlier, words, 3, 4, 5, 6);
    const Words changed = blend(before(vector, place + 1), Words{} + static_cast<i32>(value), shifted);
    store(list + 4 * vector, blend(before(vector, size + 1) & ~before(vector, place), changed, words));
    earlier = words;
  }
}

COEVO_FN void erase(u32* list, u32 size, u32 place) {
  Words words = load(list);
#pragma GCC unroll 4
  for (u32 vector = 0; vector < vectors; ++vector) {
    const Words later = vector + 1 < vectors ? load(list + 4 * vector + 4) : Words{};
    const Words shifted = __builtin_shufflevector(words, later, 1, 2, 3, 4);
    store(list + 4 * vector, blend(before(vector, size - 1) & ~before(vector, place), shifted, words));
    words = later;
  }
}

}  // namespace window
#endif

/// Where `value` is, or would be. Nodes are numbered below 2^31.
COEVO_FN u32 placeInList(const u32* list, u32 size, u32 value) {
#ifndef __CUDACC__
  if (size <= listWindow) return window::countBelow(list, size, value);
#endif
  u32 place = 0;
  for (; size > 1; size -= size / 2) place += list[place + size / 2 - 1] < value ? size / 2 : 0;
  return size == 1 && list[place] < value ? place + 1 : place;
}

/// The list must have room.
COEVO_FN void insertInList(u32* list, u32 size, u32 place, u32 value) {
#ifndef __CUDACC__
  if (size < listWindow) return window::insert(list, size, place, value);
#endif
  Neighbours::shift(list + place + 1, list + place, size - place);
  list[place] = value;
}

COEVO_FN void eraseInList(u32* list, u32 size, u32 place) {
#ifndef __CUDACC__
  if (size <= listWindow) return window::erase(list, size, place);
#endif
  Neighbours::shift(list + place, list + place + 1, size - 1 - place);
}

}  // namespace coevo::engine
