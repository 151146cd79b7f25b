// The neighbour lists of `direct`.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/sort.hpp"

namespace coevo::engine {

/// Sorted lists in an arena, so the order of a node's neighbours does not depend on its history. A dead node
/// stays in its neighbours' lists until one is full; if that frees nothing, the list moves to the arena's
/// end. Every function is for one lane.
class Neighbours {
 public:
  COEVO_FN explicit Neighbours(const Realization& realization) : r_(realization) {}

  static COEVO_FN u32 startingRoom(u32 degree) { return degree + degree / 4 + 2; }

  /// Dead neighbours included.
  COEVO_FN u32 size(u32 node) const { return r_.lists()[node].size; }
  COEVO_FN u32* of(u32 node) const { return r_.work() + r_.lists()[node].start; }

  /// How many of a node's neighbours are below `other`.
  COEVO_FN u32 countBelow(u32 node, u32 other) const {
    const u32* list = of(node);
    u32 first = 0;
    u32 left = size(node);
    while (left > 1) {
      first += (list[first + left / 2 - 1] < other ? 1 : 0) * (left / 2);
      left -= left / 2;
    }
    return left == 1 && list[first] < other ? first + 1 : first;
  }

  COEVO_FN bool linked(u32 node, u32 other) const {
    const u32 place = countBelow(node, other);
    return place < size(node) && of(node)[place] == other;
  }

  /// The words of the arena that one more neighbour might take.
  COEVO_FN u32 wordsToGrow(u32 node) const {
    const NeighbourList& list = r_.lists()[node];
    return list.size < list.room ? 0 : list.size + list.size / 2 + 4;
  }
  COEVO_FN bool arenaHas(u64 words) const { return r_.status->arenaUsed + words <= r_.layout->workWords; }

  template <class Team>
  COEVO_FN void create(const Team& team, u32 node, u32 degree) const {
    r_.lists()[node] = {team.add(r_.status->arenaUsed, startingRoom(degree)), degree, startingRoom(degree)};
  }

  template <class Team>
  COEVO_FN void insert(const Team& team, u32 node, u32 other) const {
    COEVO_EXPECT(other != node && !linked(node, other));
    NeighbourList& list = r_.lists()[node];
    if (list.size == list.room) dropDead(node);
    const u32 count = list.size;
    if (const u32 room = wordsToGrow(node); room != 0) {
      const u32* old = of(node);
      list.start = team.add(r_.status->arenaUsed, room);
      list.room = room;
      shift(of(node), old, count);
    }
    u32* entries = of(node);
    const u32 place = count == 0 || entries[count - 1] < other ? count : countBelow(node, other);
    if (place < count) shift(entries + place + 1, entries + place, count - place);
    entries[place] = other;
    list.size = count + 1;
  }

  COEVO_FN void erase(u32 node, u32 other) const {
    COEVO_EXPECT(linked(node, other));
    const u32 place = countBelow(node, other);
    shift(of(node) + place, of(node) + place + 1, --r_.lists()[node].size - place);
  }

  COEVO_FN void sort(u32 node) const { sortAscending(of(node), size(node)); }

  /// The two ranges may overlap.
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

 private:
  COEVO_FN void dropDead(u32 node) const {
    u32* list = of(node);
    const u32 count = size(node);
    u32 kept = 0;
    for (u32 i = 0; i < count; ++i) {
      list[kept] = list[i];
      kept += r_.states[list[i]] != vacant ? 1 : 0;
    }
    r_.lists()[node].size = kept;
  }

  const Realization& r_;
};

}  // namespace coevo::engine
