// The lanes that serve one realization: one thread on the CPU, one or more blocks on the GPU.
//
// Every lane of a team calls a function that takes the team, with the same arguments, unless its comment
// says "one lane". Results never depend on the team's size. A team offers:
//
//   rank(), size(), leads()       the lane's number, the number of lanes, and whether it is lane 0
//   hasOneLane                    a constant. Such a team may write where it would otherwise have to branch.
//   sync()                        a barrier, after which all earlier writes are visible
//   add(place, n)                 one lane: atomic addition, giving the earlier value
//   fillIfZero(place, value)      one lane: atomic, giving whether it did
//   filledCells(bucket)           one lane: how many cells of a link set's bucket can be passed over as not zero
//   sum(n), min(n), max(n), scan(n)  over the lanes; each is a barrier too
//   takeFirst(seed, source, ordinals, from)  takes the first available draws of a random sequence, one for each
//                                 ordinal, and gives a `from` for a call that is to go on with the sequence
//   firstProbe(probes, from, to, accept)  the first accepted node of those blocks of probes, or `none`
//
// OneLane has what events need besides. A source of draws makes two items from each Philox block, with counter(block)
// and item(64 bits). It also has prefetch(item), available(item), take(team, item, ordinal) and key(item). Taking an
// item makes those with its key unavailable, and no others.
#pragma once

#include "coevo/core/general_rules.hpp"

namespace coevo::engine {

struct Scan {
  u32 before, total;
};

struct Pick {
  u32 item, offset;
};

/// One lane: where `position` falls when items are laid end to end, each as long as its weight.
template <class Weight>
COEVO_FN Pick layOver(u32 position, const Weight& weightOf) {
  for (u32 item = 0;; ++item) {
    const u32 weight = weightOf(item);
    if (position < weight) return {item, position};
    position -= weight;
  }
}

/// The nodes of a list, or else the slots 0 .. count - 1.
struct SomeNodes {
  u32 count;
  const u32* list = nullptr;

  COEVO_FN u32 operator[](u32 i) const { return list == nullptr ? i : list[i]; }
};

/// An endless sequence of uniform picks from a pool of nodes, four to a block.
struct Probes {
  Random random;
  Purpose purpose;
  u64 search;
  SomeNodes pool;
  bool mostlySucceed = pool.list != nullptr;  ///< a hint that it is not worth drawing many ahead

  COEVO_FN Block counter(u32 part) const { return random.counter(purpose, search, part); }
  COEVO_FN Block block(u32 part) const { return philox(counter(part), random.seed); }

  /// Under `pools` and `direct`, one probe comes before those. Four searches share a block for it.
  COEVO_FN Block openingCounter() const { return random.counter(Purpose::OpeningProbe, search / 4); }
  COEVO_FN u32 openingWord() const { return philox(openingCounter(), random.seed).word(search % 4); }

  COEVO_FN u32 slot(u32 word) const { return scaled(word, pool.count); }
  COEVO_FN bool isFair(u32 word) const { return scalesFairly(word, pool.count); }

  /// One lane: the first accepted node of one block, or `none`.
  template <class Accept>
  COEVO_FN u32 firstIn(Block bits, const Accept& accept) const {
    for (u32 i = 0; i < 4; ++i) {
      const u32 word = bits.word(i);
      const u32 node = pool[slot(word)];
      if (accept(node) && isFair(word)) return node;
    }
    return none;
  }
};

/// The items begin .. end - 1.
struct Span {
  u32 begin, end;
};

/// Shares the items out among the lanes.
template <class Team, class Visit>
COEVO_FN void forEach(const Team& team, Span span, const Visit& visit) {
  COEVO_NOT_UNROLLED
  for (u32 i = span.begin + team.rank(); i < span.end; i += team.size()) visit(i);
}

template <class Team, class Visit>
COEVO_FN void forEach(const Team& team, u32 count, const Visit& visit) {
  forEach(team, Span{0, count}, visit);
}

/// As forEach(), in steps: visit(item, fetchMore(item, fetch(item))). A GPU's lane takes each step for several items
/// before the next, so that their delays overlap.
template <u32 AtOnce, class Team, class Fetch, class FetchMore, class Visit>
COEVO_FN void forEachFetched(const Team& team, Span span, const Fetch& fetch, const FetchMore& fetchMore,
                             const Visit& visit) {
  constexpr u32 atOnce = Team::hasOneLane ? 1 : AtOnce;
  COEVO_NOT_UNROLLED
  for (u32 first = span.begin + team.rank(); first < span.end; first += atOnce * team.size()) {
    const auto forEachOwn = [&](const auto& step) {
      COEVO_UNROLLED
      for (u32 i = 0; i < atOnce; ++i) {
        if (i == 0 || first + i * team.size() < span.end) step(i, first + i * team.size());
      }
    };
    std::array<decltype(fetch(first)), atOnce> fetched{};
    std::array<decltype(fetchMore(first, fetched[0])), atOnce> more{};
    forEachOwn([&](u32 i, u32 item) { fetched[i] = fetch(item); });
    forEachOwn([&](u32 i, u32 item) { more[i] = fetchMore(item, fetched[i]); });
    forEachOwn([&](u32 i, u32 item) { visit(item, more[i]); });
  }
}

/// Likewise visit(item, fetch(item)).
template <u32 AtOnce, class Team, class Fetch, class Visit>
COEVO_FN void forEachFetched(const Team& team, Span span, const Fetch& fetch, const Visit& visit) {
  const auto asItIs = [](u32 /*item*/, const auto& fetched) { return fetched; };
  forEachFetched<AtOnce>(team, span, fetch, asItIs, visit);
}

/// Lays the items end to end from the place `total`: calls visit(item, its place, its size) and gives where
/// they end. An item's size is taken before any later item is visited.
template <class Team, class Size, class Visit>
COEVO_FN u32 layOut(Team& team, Span span, u32 total, const Size& sizeOf, const Visit& visit) {
  COEVO_NOT_UNROLLED
  for (u32 base = span.begin; base < span.end; base += team.size()) {
    const u32 item = base + team.rank();
    const u32 size = item < span.end ? sizeOf(item) : 0;
    const Scan scan = team.scan(size);
    if (item < span.end) visit(item, total + scan.before, size);
    total += scan.total;
  }
  return total;
}

/// Likewise, where write(item, its place) gives the place after it. A lane that is alone needs no sizes then, and may
/// write past that place.
template <class Team, class Size, class Write>
COEVO_FN u32 writeOut(Team& team, Span span, u32 total, const Size& sizeOf, const Write& write) {
  if constexpr (Team::hasOneLane) {
    for (u32 item = span.begin; item < span.end; ++item) total = write(item, total);
    return total;
  } else {
    return layOut(team, span, total, sizeOf, [&](u32 item, u32 place, u32 /*size*/) { write(item, place); });
  }
}

/// Closes up the items for which stays(item, its place) gives 1, from the place `kept` on, and gives where they end.
/// stays() may change the item. Alone, a lane writes in any case, which is quicker than a branch that it cannot
/// predict.
template <class Team, class Item, class Stays>
COEVO_FN u32 closeUp(Team& team, Item* items, Span span, u32 kept, const Stays& stays) {
  Item item{};
  const auto read = [&](u32 place) { return stays(item = items[place], place); };
  return layOut(team, span, kept, read, [&](u32 /*place*/, u32 newPlace, u32 wanted) {
    if (Team::hasOneLane || wanted != 0) items[newPlace] = item;
  });
}

/// What an event can read or change of a node, as a bit for each.
enum Aspect : u32 {
  ItsState = 1,
  ItsList = 2,  ///< of neighbours, with the traits of those links, and its entries in the pools
  StatesOfNeighbours = 4,
};

/// A team of one lane, which any back end can run.
struct OneLane {
  /// True for a lane that takes its candidate side by side with others, in a GPU's window. It leaves some steps to
  /// its team, and has giveUp() for those that cannot be taken so.
  static constexpr bool isInWindow = false;
  /// False in a team that is given only rules which can leap. The rest of an attempt is then not compiled for it.
  static constexpr bool takesAnyRule = true;
  static constexpr bool hasOneLane = true;

  static COEVO_FN constexpr u32 rank() { return 0; }
  static COEVO_FN constexpr u32 size() { return 1; }
  static COEVO_FN constexpr bool leads() { return true; }
  static COEVO_FN void sync() {}
  static COEVO_FN u32 filledCells(const u32* /*bucket*/) { return 0; }

  static COEVO_FN u64 sum(u64 value) { return value; }
  static COEVO_FN u32 min(u32 value) { return value; }
  static COEVO_FN u32 max(u32 value) { return value; }
  static COEVO_FN Scan scan(u32 value) { return {0, value}; }

  template <class T>
  static COEVO_FN T add(T& place, T amount) {
    const T before = place;
    place += amount;
    return before;
  }

  static COEVO_FN bool fillIfZero(u32& place, u32 value) {
    if (place != 0) return false;
    place = value;
    return true;
  }

  template <class Draws>
  COEVO_FN u64 takeFirst(u64 seed, const Draws& source, Span ordinals, u64 from) const {
    for (u32 taken = ordinals.begin; taken < ordinals.end; ++from) {
      const Block bits = philox(source.counter(from / 2), seed);
      const auto item = source.item(from % 2 == 0 ? bits.front() : bits.back());
      if (source.available(item)) source.take(*this, item, taken++);
    }
    return from;
  }

  template <class Accept>
  static COEVO_FN u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    u32 node = none;
    for (u32 part = from; part < to && node == none; ++part) node = probes.firstIn(probes.block(part), accept);
    return node;
  }

  // A back end may want to be told these. See network_view.hpp and rules/effects.hpp.
  static COEVO_FN void reads(u32 /*node*/, u32 /*aspects*/) {}
  static COEVO_FN void readsEntry(u32 /*pool*/, u32 /*place*/) {}
  static COEVO_FN void readsEverything() {}
  static COEVO_FN void beforeEditing(u32 /*node*/) {}
  static COEVO_FN void afterChanging(u32 /*node*/) {}
  static COEVO_FN void afterEffect(u32 /*rule*/, const EffectRecord& /*effect*/) {}

  /// Their first parts are asked for in the order of their numbers, so a back end may draw them ahead.
  static COEVO_FN Arrival arrival(const Random& random, Purpose purpose, u64 number, u32 part = 0) {
    return Arrival::of(random, purpose, number, part);
  }

  /// A rule's rate, as workOut() gives it. A back end may remember it by the values of the formula's quantities.
  template <class Quantities, class Rate>
  static COEVO_FN double recallRate(u32 /*rule*/, const Quantities& /*valueOf*/, const Rate& workOut) {
    return workOut();
  }
};

}  // namespace coevo::engine
