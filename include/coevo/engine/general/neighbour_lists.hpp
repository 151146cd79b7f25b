// Each node's neighbours, and its counts of them by state, as general rules keep them.
#pragma once

#include "coevo/engine/general/sorted_lists.hpp"

namespace coevo::engine {

/// For one lane. The lists are sorted and hold no dead node, so they follow from the network alone and not from its
/// history. If the rules need that, beside each entry is the slot of its link.
class NeighbourLists {
 public:
  COEVO_FN explicit NeighbourLists(const Realization& r)
      : r_(r),
        lists_(r.lists()),
        entries_(r.work()),
        slots_(r.rules->general.needsSlots ? r.at<u32>(r.layout->linkSlots) : nullptr),
        tracksStates_(r.rules->channels.trackedStates > 0),
        countsClasses_(r.rules->general.countsDegrees) {}

  COEVO_FN u32 degree(u32 node) const { return lists_[node].size; }
  COEVO_FN bool isFull(u32 node) const { return lists_[node].size == lists_[node].room; }
  COEVO_FN const u32* of(u32 node) const { return entries_ + lists_[node].start; }
  COEVO_FN const u32* slotsOf(u32 node) const { return slots_ + lists_[node].start; }
  COEVO_FN u32 placeOf(u32 node, u32 other) const { return placeInList(of(node), degree(node), other); }

  COEVO_FN bool has(u32 node, u32 other) const {
    const u32 place = placeOf(node, other);
    return place < degree(node) && of(node)[place] == other;
  }

  /// By node. Null unless the state is tracked.
  COEVO_FN u32* countsOf(u32 state) const {
    const u32 row = tracksStates_ ? r_.rules->channels.trackRow[state] : none;
    return row == none ? nullptr : r_.trackedCounts(row);
  }

  COEVO_FN void prefetchNode(u32 node) const { prefetch(lists_ + node); }
  COEVO_FN void prefetchList(u32 node) const { prefetchWindow(of(node)); }
  /// All that a change of its links needs.
  COEVO_FN void prefetchForEditing(u32 node) const {
    prefetchList(node);
    if (slots_ != nullptr) prefetchWindow(slotsOf(node));
    for (u32 row = 0; row < r_.rules->channels.trackedStates; ++row) prefetch(r_.trackedCounts(row) + node);
  }

  /// A node has entered (sign 1) or left (sign -1) a state.
  COEVO_FN void tellNeighbours(u32 node, State state, i32 sign) const {
    u32* counts = countsOf(state);
    if (counts == nullptr) return;
    const u32* list = of(node);
    for (u32 i = 0, count = degree(node); i < count; ++i) counts[list[i]] += sign;
  }

  COEVO_FN void insert(u32 node, u32 other, u32 slot) const {
    NeighbourList& list = lists_[node];
    if (list.size == list.room) grow(list);
    const u32 place = placeOf(node, other);
    insertInList(entries_ + list.start, list.size, place, other);
    if (slots_ != nullptr) insertInList(slots_ + list.start, list.size, place, slot);
    count(node, other, 1);
  }

  COEVO_FN void erase(u32 node, u32 other) const {
    const u32 place = placeOf(node, other);
    const NeighbourList list = lists_[node];
    eraseInList(entries_ + list.start, list.size, place);
    if (slots_ != nullptr) eraseInList(slots_ + list.start, list.size, place);
    count(node, other, -1);
  }

  COEVO_FN void enterSlot(Link link, u32 slot) const {
    if (slots_ == nullptr) return;
    slots_[lists_[link.first].start + placeOf(link.first, link.second)] = slot;
    slots_[lists_[link.second].start + placeOf(link.second, link.first)] = slot;
  }

  /// An empty one, for a newborn.
  COEVO_FN void open(u32 node, u32 room) const {
    room = r_.layout->inWholeGrains(room);
    lists_[node] = {takeWords(room), 0, room};
    enterClass(0);
  }

  COEVO_FN void enterClass(u32 degree) const {
    if (!countsClasses_) return;
    Population& population = r_.population();
    population.inClass[classOfDegree(degree)] += 1;
    population.topClass = greater(population.topClass, classOfDegree(degree));
  }

  COEVO_FN void leaveClass(u32 degree) const {
    if (!countsClasses_) return;
    Population& population = r_.population();
    population.inClass[classOfDegree(degree)] -= 1;
    while (population.topClass > 0 && population.inClass[population.topClass] == 0) population.topClass -= 1;
  }

  COEVO_FN bool haveRoomForAnEvent() const {
    return r_.status->arenaUsed + mostWordsOfAnEvent(r_.layout->capacity.links, r_.rules->birthLinks) <=
           r_.layout->workWords;
  }

 private:
  static COEVO_FN void prefetchWindow(const u32* list) {
    prefetch(list);
    prefetch(list + listWindow - 1);
  }

  COEVO_APART void grow(NeighbourList& list) const {
    list.room = r_.layout->inWholeGrains(list.room + list.room / 2 + maxEffects + 2);
    const u32 start = takeWords(list.room);
    Neighbours::shift(entries_ + start, entries_ + list.start, list.size);
    if (slots_ != nullptr) Neighbours::shift(slots_ + start, slots_ + list.start, list.size);
    list.start = start;
  }

  /// A node has gained (sign 1) or lost (sign -1) a neighbour.
  COEVO_FN void count(u32 node, u32 other, i32 sign) const {
    const u32 before = degree(node);
    lists_[node].size += sign;
    if (u32* counts = countsOf(r_.states[other])) counts[node] += sign;
    enterClass(before + sign);
    leaveClass(before);
  }

  COEVO_FN u32 takeWords(u32 count) const {
    Status& status = *r_.status;
    COEVO_EXPECT(u64{status.arenaUsed} + count <= r_.layout->workWords);
    status.arenaUsed += count;
    return status.arenaUsed - count;
  }

  const Realization& r_;
  NeighbourList* lists_;
  u32* entries_;
  u32* slots_;  ///< or null
  bool tracksStates_, countsClasses_;
};

}  // namespace coevo::engine
