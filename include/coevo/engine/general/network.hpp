// The network as general rules see and change it: each node's neighbours, and its counts of them by state.
#pragma once

#include "coevo/engine/general/sorted_lists.hpp"
#include "coevo/engine/portion.hpp"

namespace coevo::engine {

/// For one lane. The lists are sorted and hold no dead node, so they follow from the network alone and not from its
/// history. If the rules need the link array, it is kept without gaps, and beside each entry of a list is the slot of
/// its link.
class ListedNetwork {
 public:
  COEVO_FN explicit ListedNetwork(const Realization& r)
      : r_(r),
        status_(*r.status),
        population_(r.population()),
        states_(r.states),
        lists_(r.lists()),
        entries_(r.work()),
        slots_(r.rules->general.needsLinkArray ? r.at<u32>(r.layout->linkSlots) : nullptr),
        links_(r.links()),
        countsClasses_(r.rules->general.boundsGrow) {}

  COEVO_FN State state(u32 node) const { return states_[node]; }
  COEVO_FN u32 degree(u32 node) const { return lists_[node].size; }
  COEVO_FN const u32* neighbours(u32 node) const { return entries_ + lists_[node].start; }
  COEVO_FN u32 nodeSlots() const { return status_.nodeSlots; }
  COEVO_FN u32 liveNodes() const { return status_.liveNodes; }
  COEVO_FN u32 links() const { return status_.liveLinks; }
  COEVO_FN Link linkAt(u32 slot) const { return links_[slot]; }
  /// There are twice as many ends as links.
  COEVO_FN u32 nodeAtEnd(u32 end) const { return end % 2 == 0 ? links_[end / 2].first : links_[end / 2].second; }

  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 one) { return population_.inState[one]; });
  }

  /// Of states that a formula names, since only those are tracked.
  COEVO_FN u32 neighboursIn(u32 node, StateSet states) const {
    u32 count = 0;
    for (u32 left = states.bits; left != 0; left &= left - 1) count += countsOf(lowestBit(left))[node];
    return count;
  }

  COEVO_FN bool linked(u32 a, u32 b) const { return degree(a) <= degree(b) ? lists(a, b) : lists(b, a); }

  /// Whether `other` is in the list of `node`. That saves fetching the other's list.
  COEVO_FN bool lists(u32 node, u32 other) const {
    const u32 place = placeOf(node, other);
    return place < degree(node) && neighbours(node)[place] == other;
  }

  COEVO_FN u32 commonNeighbours(u32 a, u32 b, StateSet states) const {
    const u32 fewer = degree(a) <= degree(b) ? a : b;
    const u32 more = fewer == a ? b : a;
    u32 count = 0;
    for (u32 i = 0; i < degree(fewer); ++i) {
      const u32 node = neighbours(fewer)[i];
      count += states.has(states_[node]) && lists(more, node) ? 1 : 0;
    }
    return count;
  }

  COEVO_FN void prefetchNode(u32 node) const { prefetch(lists_ + node); }
  COEVO_FN void prefetchLink(u32 slot) const { prefetch(links_ + slot); }
  COEVO_FN void prefetchList(u32 node) const { prefetchWindow(neighbours(node)); }
  /// All that a change of its links needs.
  COEVO_FN void prefetchForEditing(u32 node) const {
    prefetchList(node);
    if (slots_ != nullptr) prefetchWindow(slots_ + lists_[node].start);
    for (u32 row = 0; row < r_.rules->channels.trackedStates; ++row) prefetch(r_.trackedCounts(row) + node);
  }

  COEVO_FN void setState(u32 node, State to) {
    const State from = states_[node];
    COEVO_EXPECT(from != vacant && to != vacant);
    states_[node] = to;
    population_.inState[from] -= 1;
    population_.inState[to] += 1;
    tellNeighbours(node, from, -1);
    tellNeighbours(node, to, 1);
  }

  COEVO_RARELY void join(u32 a, u32 b) {
    connect(a, b, status_.liveLinks++);
    if (slots_ != nullptr) status_.linkSlots = status_.liveLinks;
  }

  /// The last link takes its slot.
  COEVO_RARELY void cut(u32 a, u32 b) {
    const u32 slot = disconnect(a, b);
    const u32 last = --status_.liveLinks;
    if (slots_ == nullptr) return;
    status_.linkSlots = last;
    if (slot != last) enterSlot(links_[slot] = links_[last], slot);
  }

  COEVO_FN void move(u32 keeper, u32 dropped, u32 target) { connect(keeper, target, disconnect(keeper, dropped)); }

  /// It takes the next slot, and gets room for so many links.
  COEVO_FN void addNode(State state, u32 room) {
    const u32 node = status_.nodeSlots++;
    COEVO_EXPECT(node < r_.layout->capacity.nodes);
    states_[node] = state;
    lists_[node] = {takeWords(room), 0, room};
    status_.liveNodes += 1;
    population_.inState[state] += 1;
    if (countsClasses_) population_.inClass[0] += 1;
  }

  COEVO_RARELY void removeNode(u32 node) {
    while (degree(node) > 0) cut(node, neighbours(node)[degree(node) - 1]);
    status_.liveNodes -= 1;
    population_.inState[states_[node]] -= 1;
    if (countsClasses_) population_.inClass[0] -= 1;
    states_[node] = vacant;
  }

  COEVO_FN bool hasRoomForAnEvent() const {
    return status_.arenaUsed + mostWordsOfAnEvent(r_.layout->capacity.links, r_.rules->birthLinks) <=
           r_.layout->workWords;
  }

  /// Once listNeighbours() has built the lists, this adds the rest, or a portion of it. The team is of one lane.
  template <class Team>
  COEVO_FN void complete(Team& team, u32 allowance) {
    COEVO_EXPECT(status_.index == WorkArea::Neighbours && status_.linkSlots == status_.liveLinks);
    Portion portion(team, status_.bookmark, allowance);
    portion.passEach(maxStates, [&](u32 state) { population_.inState[state] = 0; });
    portion.passEach(degreeClasses, [&](u32 one) { population_.inClass[one] = population_.topClass = 0; });
    portion.passEach(status_.nodeSlots, [&](u32 node) {
      if (states_[node] == vacant) return;
      population_.inState[states_[node]] += 1;
      if (countsClasses_) enterClass(degree(node));
    });
    portion.passEach(slots_ == nullptr ? 0 : status_.linkSlots, [&](u32 slot) { enterSlot(links_[slot], slot); });
    if (portion.finish(status_)) status_.index = WorkArea::GeneralLists;
  }

 private:
  static COEVO_FN void prefetchWindow(const u32* list) {
    prefetch(list);
    prefetch(list + listWindow);
  }

  /// Null if the state is not tracked.
  COEVO_FN u32* countsOf(u32 state) const {
    const u32 row = r_.rules->channels.trackRow[state];
    return row == none ? nullptr : r_.trackedCounts(row);
  }

  COEVO_FN void tellNeighbours(u32 node, State state, i32 sign) const {
    u32* counts = countsOf(state);
    const u32* list = neighbours(node);
    for (u32 i = 0, count = counts == nullptr ? 0 : degree(node); i < count; ++i) counts[list[i]] += sign;
  }

  COEVO_FN u32 placeOf(u32 node, u32 other) const { return placeInList(neighbours(node), degree(node), other); }

  COEVO_FN void enterSlot(Link link, u32 slot) const {
    slots_[lists_[link.first].start + placeOf(link.first, link.second)] = slot;
    slots_[lists_[link.second].start + placeOf(link.second, link.first)] = slot;
  }

  COEVO_FN void connect(u32 a, u32 b, u32 slot) {
    COEVO_EXPECT(a != b && !linked(a, b) && slot < r_.layout->capacity.links);
    insert(a, b, slot);
    insert(b, a, slot);
    if (slots_ != nullptr) links_[slot] = {a, b};
    status_.linksCurrent = slots_ != nullptr;
  }

  /// Gives the link's slot, if slots are kept.
  COEVO_FN u32 disconnect(u32 a, u32 b) {
    COEVO_EXPECT(linked(a, b));
    status_.linksCurrent = slots_ != nullptr;
    erase(a, b);
    return erase(b, a);
  }

  COEVO_FN void insert(u32 node, u32 other, u32 slot) {
    NeighbourList& list = lists_[node];
    if (list.size == list.room) {
      list.room += list.room / 2 + maxEffects + 2;
      const u32 start = takeWords(list.room);
      shift(start, list.start, list.size);
      list.start = start;
    }
    const u32 place = placeOf(node, other);
    insertInList(entries_ + list.start, list.size, place, other);
    if (slots_ != nullptr) insertInList(slots_ + list.start, list.size, place, slot);
    count(node, other, 1);
  }

  COEVO_FN u32 erase(u32 node, u32 other) {
    const u32 place = placeOf(node, other);
    const NeighbourList list = lists_[node];
    const u32 slot = slots_ == nullptr ? 0 : slots_[list.start + place];
    eraseInList(entries_ + list.start, list.size, place);
    if (slots_ != nullptr) eraseInList(slots_ + list.start, list.size, place);
    count(node, other, -1);
    return slot;
  }

  /// A node has gained (sign 1) or lost (sign -1) a neighbour.
  COEVO_FN void count(u32 node, u32 other, i32 sign) {
    const u32 before = degree(node);
    lists_[node].size += sign;
    if (u32* counts = countsOf(states_[other])) counts[node] += sign;
    if (!countsClasses_) return;
    enterClass(degree(node));
    population_.inClass[classOfDegree(before)] -= 1;
    while (population_.inClass[population_.topClass] == 0) population_.topClass -= 1;
  }

  COEVO_FN void enterClass(u32 degree) {
    population_.inClass[classOfDegree(degree)] += 1;
    population_.topClass = greater(population_.topClass, classOfDegree(degree));
  }

  COEVO_FN u32 takeWords(u32 count) {
    COEVO_EXPECT(u64{status_.arenaUsed} + count <= r_.layout->workWords);
    status_.arenaUsed += count;
    return status_.arenaUsed - count;
  }

  COEVO_FN void shift(u32 to, u32 from, u32 count) const {
    Neighbours::shift(entries_ + to, entries_ + from, count);
    if (slots_ != nullptr) Neighbours::shift(slots_ + to, slots_ + from, count);
  }

  const Realization& r_;
  Status& status_;
  Population& population_;
  State* states_;
  NeighbourList* lists_;
  u32* entries_;
  u32* slots_;  ///< or null
  Link* links_;
  bool countsClasses_;
};

}  // namespace coevo::engine
