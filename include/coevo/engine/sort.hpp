// Sorts that one lane of either back end can do.
#pragma once

#include <utility>

#include "coevo/engine/pools/table.hpp"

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

/// For the cells of a list, which `none` follows up to a whole vector. A short one is sorted in a GPU's registers by
/// Batcher's bitonic network, whose steps are the same for all lanes.
COEVO_FN void sortList(u32* cells, u32 count) {
  constexpr u32 most = 32;
  if (count > most) return sortAscending(cells, count);
  auto* vectors = reinterpret_cast<FourCells*>(cells);
  std::array<FourCells, most / 4> own;
  COEVO_UNROLLED
  for (u32 i = 0; i < most / 4; ++i) own[i] = 4 * i < count ? vectors[i] : FourCells{{none, none, none, none}};

  const auto orderPairs = [&](u32 differingBits) {
    COEVO_UNROLLED
    for (u32 low = 0; low < most; ++low) {
      const u32 high = low ^ differingBits;
      if (high < low) continue;
      u32& first = own[low / 4].cells[low % 4];
      u32& second = own[high / 4].cells[high % 4];
      second = greater(std::exchange(first, lesser(first, second)), second);
    }
  };
  COEVO_UNROLLED
  for (u32 runBits = 1; 1U << runBits <= most; ++runBits) {
    orderPairs((1U << runBits) - 1);
    COEVO_UNROLLED
    for (u32 step = 2; step <= runBits; ++step) orderPairs(1U << (runBits - step));
  }
  COEVO_UNROLLED
  for (u32 i = 0; i < most / 4; ++i) {
    if (4 * i < count) vectors[i] = own[i];
  }
}

}  // namespace coevo::engine
