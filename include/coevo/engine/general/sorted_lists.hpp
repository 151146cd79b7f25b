// Searching and editing a sorted list. A CPU takes a short one as a window of fixed width, in a few vector instructions
// and with no branch that it could mispredict. It then reads the words after the list, and writes them back as they
// were.
#pragma once

#include "coevo/engine/neighbours.hpp"

namespace coevo::engine {

inline constexpr u32 listWindow = 16;

#ifndef __CUDACC__
namespace window {

using Words = i32 __attribute__((vector_size(16)));
inline constexpr u32 vectors = listWindow / 4;

COEVO_FN Words load(const u32* place) {
  Words words;
  memcpy(&words, place, sizeof words);
  return words;
}

/// All ones in the words of this vector whose places in the window are below `end`.
COEVO_FN Words before(u32 vector, u32 end) {
  return Words{0, 1, 2, 3} + static_cast<i32>(4 * vector) < static_cast<i32>(end);
}

COEVO_FN u32 countBelow(const u32* list, u32 size, u32 value) {
  Words counts{};
  for (u32 vector = 0; vector < vectors; ++vector)
    counts -= before(vector, size) & (load(list + 4 * vector) < static_cast<i32>(value));
  return counts[0] + counts[1] + counts[2] + counts[3];
}

/// to[i] = from[i], for i from `begin` up to `end`.
COEVO_FN void copy(u32* to, const u32* from, u32 begin, u32 end) {
  std::array<Words, vectors> words;
  for (u32 vector = 0; vector < vectors; ++vector) {
    const Words moves = before(vector, end) & ~before(vector, begin);
    words[vector] = (load(from + 4 * vector) & moves) | (load(to + 4 * vector) & ~moves);
  }
  memcpy(to, words.data(), sizeof words);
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

/// to[i] = from[i], for i from `begin` up to `end`. The two are one word apart.
COEVO_FN void shiftInList(u32* to, const u32* from, u32 begin, u32 end) {
#ifndef __CUDACC__
  if (end <= listWindow) return window::copy(to, from, begin, end);
#endif
  Neighbours::shift(to + begin, from + begin, end - begin);
}

/// The list must have room.
COEVO_FN void insertInList(u32* list, u32 size, u32 place, u32 value) {
  shiftInList(list + 1, list, place, size);
  list[place] = value;
}

COEVO_FN void eraseInList(u32* list, u32 size, u32 place) { shiftInList(list, list + 1, place, size - 1); }

}  // namespace coevo::engine
