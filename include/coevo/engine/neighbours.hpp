// The neighbour lists of `direct`.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// Sorted lists in an arena, so the same network always has the same lists. A list that is full moves to
/// the arena's end. Every function is for one lane.
class Neighbours {
 public:
  COEVO_FN explicit Neighbours(const Realization& realization) : r_(realization) {}

  static COEVO_FN u32 startingRoom(u32 size) { return size + size / 4 + 2; }

  COEVO_FN u32 degree(u32 node) const { return r_.lists()[node].size; }
  COEVO_FN u32* of(u32 node) const { return r_.work() + r_.lists()[node].start; }

  /// How many of a node's neighbours are below `other`.
  COEVO_FN u32 countBelow(u32 node, u32 other) const {
    const u32* list = of(node);
    u32 first = 0;
    u32 size = degree(node);
    while (size > 1) {
      first += list[first + size / 2 - 1] < other ? size / 2 : 0;
      size -= size / 2;
    }
    return size == 1 && list[first] < other ? first + 1 : first;
  }

  COEVO_FN bool linked(u32 node, u32 other) const {
    const u32 place = countBelow(node, other);
    return place < degree(node) && of(node)[place] == other;
  }

  /// The words of the arena that one more neighbour would take.
  COEVO_FN u32 wordsToGrow(u32 node) const {
    const NeighbourList& list = r_.lists()[node];
    return list.size < list.room ? 0 : list.size + list.size / 2 + 4;
  }
  COEVO_FN bool arenaHas(u64 words) const { return r_.status->arenaUsed + words <= r_.layout->workWords; }

  template <class Team>
  COEVO_FN void create(const Team& team, u32 node, u32 size) const {
    r_.lists()[node] = {team.add(r_.status->arenaUsed, startingRoom(size)), size, startingRoom(size)};
  }

  template <class Team>
  COEVO_FN void insert(const Team& team, u32 node, u32 other) const {
    NeighbourList& list = r_.lists()[node];
    const u32 size = list.size;
    if (const u32 room = wordsToGrow(node); room != 0) {
      const u32* old = of(node);
      list.start = team.add(r_.status->arenaUsed, room);
      list.room = room;
      shift(of(node), old, size);
    }
    u32* entries = of(node);
    const u32 place = size == 0 || entries[size - 1] < other ? size : countBelow(node, other);
    shift(entries + place + 1, entries + place, size - place);
    entries[place] = other;
    list.size = size + 1;
  }

  COEVO_FN void erase(u32 node, u32 other) const {
    const u32 place = countBelow(node, other);
    shift(of(node) + place, of(node) + place + 1, --r_.lists()[node].size - place);
  }

  /// Shell sort: it needs no memory, is an insertion sort on short lists, and copes with hubs.
  COEVO_FN void sort(u32 node) const {
    u32* list = of(node);
    const u32 size = degree(node);
    u32 gap = 1;
    while (gap < size / 9) gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
      for (u32 i = gap; i < size; ++i) {
        const u32 entry = list[i];
        u32 place = i;
        for (; place >= gap && list[place - gap] > entry; place -= gap) list[place] = list[place - gap];
        list[place] = entry;
      }
    }
  }

 private:
  static COEVO_FN void shift(u32* to, const u32* from, u32 count) {
#ifdef __CUDA_ARCH__
    for (u32 i = 0; i < count; ++i) {
      const u32 at = to < from ? i : count - 1 - i;
      to[at] = from[at];
    }
#else
    memmove(to, from, count * sizeof(u32));
#endif
  }

  const Realization& r_;
};

}  // namespace coevo::engine
