// A sort that one lane of either back end can do.
#pragma once

#include "coevo/core/portability.hpp"

namespace coevo::engine {

/// Shell sort: it needs no memory, is an insertion sort on short lists, and copes with hubs.
COEVO_FN void sortAscending(u32* list, u32 count) {
  u32 gap = 1;
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (u32 i = gap; i < count; ++i) {
      const u32 entry = list[i];
      u32 place = i;
      for (; place >= gap && list[place - gap] > entry; place -= gap) list[place] = list[place - gap];
      list[place] = entry;
    }
  }
}

}  // namespace coevo::engine
