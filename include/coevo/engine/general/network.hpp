// The network as general rules see and change it.
#pragma once

#include "coevo/engine/general/neighbour_lists.hpp"
#include "coevo/engine/link_set.hpp"

namespace coevo::engine {

/// For one lane. It keeps only what the rules need: the lists of neighbours, the link array, or that with a link set.
/// The array has no gaps, and a link that moves keeps its slot, and so its kind and its weight.
class ListedNetwork {
 public:
  COEVO_FN ListedNetwork(const Realization& r, const Givens& givens)
      : r_(r),
        givens_(givens),
        status_(*r.status),
        population_(r.population()),
        states_(r.states),
        lists_(r),
        links_(r.links()),
        keepsLists_(r.rules->general.needsLists),
        keepsArray_(r.rules->general.needsLinkArray),
        keepsSet_(r.rules->general.needsLinkSet) {
    COEVO_EXPECT(keepsLists_ ? !keepsSet_ : keepsArray_);
  }

  COEVO_FN const Realization& realization() const { return r_; }
  COEVO_FN const Givens& givens() const { return givens_; }
  COEVO_FN State state(u32 node) const { return states_[node]; }
  COEVO_FN u32 nodeSlots() const { return status_.nodeSlots; }
  COEVO_FN u32 liveNodes() const { return status_.liveNodes; }
  COEVO_FN u32 links() const { return status_.liveLinks; }
  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 one) { return population_.inState[one]; });
  }

  // These need the link array.
  COEVO_FN Link linkAt(u32 slot) const { return links_[slot]; }
  COEVO_FN LinkKind kindAt(u32 slot) const { return r_.layout->traits.linkKinds > 0 ? r_.linkKinds()[slot] : 0; }
  /// There are twice as many ends as links.
  COEVO_FN u32 nodeAtEnd(u32 end) const { return end % 2 == 0 ? links_[end / 2].first : links_[end / 2].second; }
  /// In proportion to its weight, given a uniform slot and random bits.
  COEVO_FN u32 slotByWeight(u32 slot, u64 bits) const {
    const WeightAlias alias = givens_.aliases[slot];
    return slot ^ ((slot ^ alias.other) & (unit(bits) < alias.chance ? 0 : none));  // a branch would be mispredicted
  }

  // These need the lists.
  COEVO_FN const NeighbourLists& lists() const {
    COEVO_EXPECT(keepsLists_);
    return lists_;
  }
  COEVO_FN u32 degree(u32 node) const { return lists().degree(node); }
  COEVO_FN const u32* neighbours(u32 node) const { return lists().of(node); }

  COEVO_FN u32 neighboursIn(u32 node, StateSet states) const {
    u32 count = 0;
    for (u32 left = states.bits; left != 0; left &= left - 1) {
      const u32* tracked = lists().countsOf(lowestBit(left));
      if (tracked == nullptr) return countNeighbours(node, states);
      count += tracked[node];
    }
    return count;
  }

  COEVO_FN u32 neighboursByKind(u32 node, StateSet states, KindSet kinds) const {
    u32 count = 0;
    for (u32 i = 0; i < degree(node); ++i)
      count += states.has(states_[neighbours(node)[i]]) && hasKind(kinds, kindAt(lists_.slotsOf(node)[i])) ? 1 : 0;
    return count;
  }

  COEVO_FN u32 commonNeighbours(u32 a, u32 b, StateSet states) const {
    const u32 fewer = degree(a) <= degree(b) ? a : b;
    const u32 more = fewer == a ? b : a;
    u32 count = 0;
    for (u32 i = 0; i < degree(fewer); ++i) {
      const u32 node = neighbours(fewer)[i];
      count += states.has(states_[node]) && lists_.has(more, node) ? 1 : 0;
    }
    return count;
  }

  /// A rule that asks about no link but that of its site needs neither lists nor a set, once it has said which that is.
  COEVO_FN void standOn(u32 slot) { siteSlot_ = slot; }

  /// It looks in the list of the first.
  COEVO_FN bool linked(u32 a, u32 b) const { return keepsLists_ ? lists_.has(a, b) : slotOf(a, b) != none; }

  /// Or `none`.
  COEVO_FN u32 slotOf(u32 a, u32 b) const {
    COEVO_EXPECT(keepsArray_);
    if (a == b) return none;
    if (siteSlot_ < links() && LinkSet::keyOf(links_[siteSlot_]) == LinkSet::keyOf({a, b})) return siteSlot_;
    COEVO_EXPECT(keepsSet_ || r_.rules->general.needsSlots);
    if (keepsSet_) return LinkSet(r_).slotOf({a, b});
    return lists_.has(a, b) ? lists_.slotsOf(a)[lists_.placeOf(a, b)] : none;
  }

  COEVO_FN void setState(u32 node, State to) {
    const State from = states_[node];
    COEVO_EXPECT(from != vacant && to != vacant);
    states_[node] = to;
    population_.inState[from] -= 1;
    population_.inState[to] += 1;
    lists_.tellNeighbours(node, from, -1);
    lists_.tellNeighbours(node, to, 1);
  }

  COEVO_FN void setKind(u32 slot, LinkKind kind) const { r_.linkKinds()[slot] = kind; }

  COEVO_APART void join(u32 a, u32 b) {
    const u32 slot = status_.liveLinks;
    connect(a, b, slot);
    status_.liveLinks += 1;
    if (keepsArray_) status_.linkSlots = status_.liveLinks;
    if (r_.layout->traits.linkKinds > 0) setKind(slot, 0);
    if (r_.layout->traits.hasWeights) r_.weights()[slot] = weightOfNewLinks;
  }

  /// The last link takes its slot.
  COEVO_APART void cut(u32 a, u32 b) {
    const u32 slot = disconnect(a, b);
    const u32 last = --status_.liveLinks;
    if (!keepsArray_) return;
    status_.linkSlots = last;
    const Link moved = links_[slot] = links_[last];
    links_[last] = {0, 0};  // which no entry of the set matches
    if (slot == last) return;
    if (keepsLists_) lists_.enterSlot(moved, slot);
    if (keepsSet_) enterInSet(moved, slot);
    if (r_.layout->traits.linkKinds > 0) setKind(slot, kindAt(last));
    if (r_.layout->traits.hasWeights) r_.weights()[slot] = r_.weights()[last];
  }

  COEVO_FN void move(u32 keeper, u32 dropped, u32 target) { connect(keeper, target, disconnect(keeper, dropped)); }

  /// It takes the next slot, and gets room for so many links.
  COEVO_FN void addNode(State state, u32 room) {
    const u32 node = status_.nodeSlots++;
    COEVO_EXPECT(node < r_.layout->capacity.nodes);
    states_[node] = state;
    status_.liveNodes += 1;
    population_.inState[state] += 1;
    if (keepsLists_) lists_.open(node, room);
  }

  COEVO_APART void removeNode(u32 node) {
    while (degree(node) > 0) cut(node, neighbours(node)[degree(node) - 1]);
    status_.liveNodes -= 1;
    population_.inState[states_[node]] -= 1;
    lists_.leaveClass(0);
    states_[node] = vacant;
  }

  COEVO_FN bool hasRoomForAnEvent() const {
    if (keepsLists_) return lists_.haveRoomForAnEvent();
    return !keepsSet_ || status_.setEntries + setEntriesOfAnEvent() <= status_.setCells / 3 * 2;
  }

  /// Whether hasRoomForAnEvent() would surely still hold.
  COEVO_FN bool keepsItsRoomAfterAMoveTo(u32 target) const {
    if (keepsLists_) return !lists_.isFull(target);
    return !keepsSet_ || status_.setEntries + 1 + setEntriesOfAnEvent() <= status_.setCells / 3 * 2;
  }

  /// The passes that build all of it, but for what listNeighbours() has built. The team is of one lane.
  template <class Team>
  COEVO_FN void build(Portion<Team>& portion) {
    COEVO_EXPECT(status_.linksCurrent && (!keepsLists_ || status_.index == WorkArea::Neighbours));
    const u32 count = status_.liveLinks = status_.linkSlots;
    portion.passEach(maxStates, [&](u32 state) { population_.inState[state] = 0; });
    portion.passEach(degreeClasses, [&](u32 one) { population_.inClass[one] = population_.topClass = 0; });
    portion.passEach(status_.nodeSlots, [&](u32 node) {
      if (states_[node] == vacant) return;
      population_.inState[states_[node]] += 1;
      if (keepsLists_) lists_.enterClass(degree(node));
    });
    portion.passEach(r_.rules->general.needsSlots ? count : 0, [&](u32 slot) { lists_.enterSlot(links_[slot], slot); });
    if (!keepsSet_ || status_.index == WorkArea::LinkSet) return;  // a random start leaves one
    LinkSet(r_).reset(portion, 0, setCellsPerLink * (count + setEntriesOfAnEvent() + spareSetEntries));
    portion.passEach(count, [&](u32 slot) {
      constexpr u32 lookAhead = 24;
      if (slot + lookAhead < count) LinkSet(r_).prefetchFor(links_[slot + lookAhead]);
      enterInSet(links_[slot], slot);
    });
  }

 private:
  COEVO_FN u32 countNeighbours(u32 node, StateSet states) const {
    const u32* list = neighbours(node);
    u32 count = 0;
    for (u32 i = 0, size = degree(node); i < size; ++i) count += states.bits >> states_[list[i]] & 1;
    return count;
  }

  COEVO_FN u32 setEntriesOfAnEvent() const { return maxEffects + r_.rules->birthLinks; }

  COEVO_FN void enterInSet(Link link, u32 slot) const {
    LinkSet(r_).insert(OneLane(), link, slot);
    status_.setEntries += 1;
  }

  COEVO_FN void connect(u32 a, u32 b, u32 slot) {
    COEVO_EXPECT(a != b && !linked(a, b) && slot < r_.layout->capacity.links);
    if (keepsLists_) {
      lists_.insert(a, b, slot);
      lists_.insert(b, a, slot);
    }
    if (keepsArray_) links_[slot] = {a, b};
    if (keepsSet_) enterInSet({a, b}, slot);
    status_.linksCurrent = keepsArray_;
  }

  /// Gives the link's slot, if the array is kept.
  COEVO_FN u32 disconnect(u32 a, u32 b) {
    COEVO_EXPECT(linked(a, b));
    const u32 slot = keepsArray_ ? slotOf(a, b) : 0;
    status_.linksCurrent = keepsArray_;
    if (keepsLists_) {
      lists_.erase(a, b);
      lists_.erase(b, a);
    }
    return slot;
  }

  const Realization& r_;
  const Givens& givens_;
  Status& status_;
  Population& population_;
  State* states_;
  NeighbourLists lists_;
  Link* links_;
  bool keepsLists_, keepsArray_, keepsSet_;
  u32 siteSlot_ = 0;
};

}  // namespace coevo::engine
