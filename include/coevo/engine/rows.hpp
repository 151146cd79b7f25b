// The neighbour lists of `pools` and `direct`, and which end keeps a link.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/short_search.hpp"

namespace coevo::engine {

/// What a link keeps when it moves.
struct KindAndWeight {
  LinkKind kind = 0;
  double weight = weightOfNewLinks;
};

/// Unsorted lists in an arena, each a whole number of rows. A list that is full moves to the arena's end, and leaves
/// empty cells behind. Every function is for one lane.
///
/// Beside each cell are the kind and the weight of its link, if links have those.
///
/// Under plain rules, a list may name nodes that are no longer neighbours: the dead, and owners in the list of a node
/// that is none. Both show by their states, and are passed over until they are cleared out.
class NeighbourRows {
 public:
  COEVO_FN explicit NeighbourRows(const Realization& realization)
      : r_(realization),
        cells_(realization.work()),
        records_(realization.records()),
        recordWords_(realization.poolTable().recordWords),
        widthBits_(realization.poolTable().plan.widthBits),
        owners_(realization.poolTable().plan.owners) {}

  COEVO_FN u32* cells() const { return cells_; }
  COEVO_FN NodeRecord& record(u32 node) const {
    return *reinterpret_cast<NodeRecord*>(records_ + u64{node} * recordWords_);
  }
  /// In a pool of links or of lengths.
  COEVO_FN u32& entriesHeld(u32 node, u32 pool) const {
    COEVO_EXPECT(sizeof(NodeRecord) / 4 + pool < recordWords_);
    return records_[u64{node} * recordWords_ + sizeof(NodeRecord) / 4 + pool];
  }
  COEVO_FN void holdNoEntries(u32 node) const {
    entriesHeld(node, 0) = 0;
    for (u32 pool = 1; sizeof(NodeRecord) / 4 + pool < recordWords_; ++pool) entriesHeld(node, pool) = 0;
  }

  COEVO_FN u32 widthBits() const { return widthBits_; }
  COEVO_FN u32 rowsFor(u32 neighbours) const { return (neighbours + (1U << widthBits_) - 1) >> widthBits_; }
  /// Whole rows, and whole vectors of four cells.
  COEVO_FN u32 roomFor(u32 neighbours) const {
    const u32 unit = greater(1U << widthBits_, 4U);
    return (neighbours + unit - 1) & ~(unit - 1);
  }
  /// With some cells to spare if lists can grow.
  COEVO_FN u32 startingRoom(u32 neighbours) const {
    if (r_.rules->birthLinks > 0) return roomFor(neighbours + 6);
    return roomFor(neighbours + (r_.rules->needsLinkSet ? 2 : 0));
  }

  /// Whether a list that was full, and has been cleared out, must move. A long one that has gained only a few cells
  /// would soon be cleared out again.
  static COEVO_FN bool mustMove(NodeRecord list) { return list.size + list.size / 8 >= list.room; }
  COEVO_FN u32 roomAfterMoving(NodeRecord list) const { return roomFor(list.room + list.room / 2 + 4); }
  /// Whether a list can name nodes that are no longer neighbours.
  COEVO_FN bool goesStale() const { return (r_.rules->hasDeaths && r_.rules->arePlain) || isOneSided(); }

  COEVO_FN bool isOneSided() const { return !owners_.empty(); }
  COEVO_FN bool owns(u32 node) const { return isOneSided() && owners_.has(r_.states[node]); }

  /// The states of the nodes that are true neighbours, among those that the list of a node in state `own` names.
  COEVO_FN StateSet linkedStates(State own) const {
    constexpr u32 live = (1U << vacant) - 1;
    return {owners_.has(own) ? live : live & ~owners_.bits};
  }
  COEVO_FN bool isLink(State own, State other) const { return linkedStates(own).has(other); }

  struct Keepers {
    bool first, second;
  };
  /// The ends in whose lists a new link goes. Of two owners, the first keeps it.
  static COEVO_FN Keepers keepersIf(bool firstOwns, bool secondOwns) { return {firstOwns || !secondOwns, !firstOwns}; }
  COEVO_FN Keepers keepersOf(Link link) const { return keepersIf(owns(link.first), owns(link.second)); }

  /// The cell in which a node's list names `other`, or `none`.
  COEVO_FN u32 find(u32 node, u32 other) const {
    const NodeRecord list = record(node);
    const u32 place = firstMatch(cells_ + list.start, list.size, other);
    return place < list.size ? list.start + place : none;
  }

  /// Calls visit(cell, the node in it, fetch(that node)) along a list. A GPU fetches for eight cells at a time.
  template <class Fetch, class Visit>
  COEVO_FN void forEachCell(NodeRecord list, const Fetch& fetch, const Visit& visit) const {
#ifdef __CUDA_ARCH__
    COEVO_NOT_UNROLLED
    for (u32 first = 0; first < list.size; first += 8) {
      const auto* vectors = reinterpret_cast<const FourCells*>(cells_ + list.start + first);
      const std::array<FourCells, 2> some{vectors[0], vectors[first + 4 < list.size ? 1 : 0]};
      std::array<decltype(fetch(0U)), 8> fetched;
      COEVO_UNROLLED
      for (u32 i = 0; i < 8; ++i)
        fetched[i] = fetch(first + i < list.size ? some[i / 4].cells[i % 4] : some[0].cells[0]);
      COEVO_UNROLLED
      for (u32 i = 0; i < 8; ++i) {
        if (first + i < list.size) visit(list.start + first + i, some[i / 4].cells[i % 4], fetched[i]);
      }
    }
#else
    for (u32 cell = list.start; cell < list.start + list.size; ++cell) visit(cell, cells_[cell], fetch(cells_[cell]));
#endif
  }

  /// The nodes of a list that are in these states.
  COEVO_FN u32 countIn(NodeRecord list, StateSet states) const {
    u32 count = 0;
    const auto stateOf = [all = r_.states](u32 node) -> u32 { return all[node]; };
    forEachCell(list, stateOf, [&](u32 /*cell*/, u32 /*node*/, u32 state) { count += states.bits >> state & 1; });
    return count;
  }

  /// Of two live nodes.
  COEVO_FN bool linked(u32 node, u32 other) const {
    constexpr u32 longList = 64;
    const u32 size = record(node).size;
    const bool asksOther = !owns(node) && (owns(other) || (size > longList && record(other).size < size));
    // Of two owners, either may keep it.
    COEVO_NOT_UNROLLED
    for (u32 asked = asksOther ? other : node; find(asked, node ^ other ^ asked) == none; asked = other) {
      if (asked == other || !owns(other)) return false;
    }
    return true;
  }

  COEVO_FN LinkKind* kinds() const { return r_.at<LinkKind>(r_.layout->cellKinds); }
  COEVO_FN double* weights() const { return r_.at<double>(r_.layout->cellWeights); }
  COEVO_FN bool haveTraits() const { return r_.layout->traits.ofLinks(); }
  COEVO_FN LinkKind kindAt(u32 cell) const { return r_.layout->traits.linkKinds > 0 ? kinds()[cell] : 0; }
  COEVO_FN double weightAt(u32 cell) const { return weights()[cell]; }
  COEVO_FN KindAndWeight traitsAt(u32 cell) const {
    return {kindAt(cell), r_.layout->traits.hasWeights ? weightAt(cell) : double{weightOfNewLinks}};
  }
  // After either, the caller adds the lengths up again.
  COEVO_FN void setKind(u32 cell, LinkKind kind) const { kinds()[cell] = kind; }
  COEVO_FN void setTraits(u32 cell, KindAndWeight traits) const {
    if (r_.layout->traits.linkKinds > 0) kinds()[cell] = traits.kind;
    if (r_.layout->traits.hasWeights) weights()[cell] = traits.weight;
  }

  // With a pool of lengths, a node's links are laid end to end, in units of that pool's entries. The place where each
  // ends is kept as a float. That is rounded up, so a tiny gap follows each link.

  COEVO_FN float* lengthsUpTo() const { return r_.at<float>(r_.layout->lengthsUpTo); }

  COEVO_FN float lengthOfLinks(u32 node) const {
    const NodeRecord& list = record(node);
    return list.size == 0 ? 0 : lengthsUpTo()[list.start + list.size - 1];
  }

  /// Into the cache: both ends of a node's lengths and of its list, which a search reads one after the other.
  COEVO_FN void fetchLengths(u32 node) const {
    const NodeRecord& list = record(node);
    for (const u32 cell : {list.start, list.start + list.size}) {
      prefetch(cells_ + cell);
      prefetch(lengthsUpTo() + cell);
    }
  }

  /// The cell of the link at this position, or `emptyRow` if there is none.
  COEVO_FN u32 cellByLength(const NodeRecord& list, double position) const {
    const float* ends = lengthsUpTo();
    u32 first = list.start;
    u32 size = list.size;
    while (size > shortList) {
      const u32 half = size / 8 * 4;
      const u32 isLater = ends[first + half - 1] <= position ? 1 : 0;
      first += isLater * half;
      size = half + isLater * (size - 2 * half);
    }
    const u32 place = firstMatch(ends + first, size, roundedDown(position));
    static_assert(emptyRow == 0, "so that a mask can choose it, with no branch");
    const u32 isWithin = 0 - u32{place < size};
    const u32 cell = (first + place) & isWithin;
    const bool mayBeInGap = bitsOf(position) * (isWithin & 1) > bitsOf(ends[cell] * (1 - 0x1p-21));
    if (!mayBeInGap) return cell;
    const double start = cell > list.start ? ends[cell - 1] : 0;
    return position < start + lengthAt(cell) ? cell : u32{emptyRow};
  }

  /// After a change at this cell of the node's list.
  COEVO_FN void addUpLengths(u32 node, u32 from) const {
    if (!r_.poolTable().addsUpLengths) return;
    const NodeRecord list = record(node);
    double end = from > list.start ? lengthsUpTo()[from - 1] : 0;
    COEVO_NOT_UNROLLED
    for (u32 cell = from; cell < list.start + list.size; ++cell) {
      end = (end + lengthAt(cell)) * (1 + 0x1p-22);  // which outweighs the rounding of both ends
      lengthsUpTo()[cell] = static_cast<float>(end);
    }
  }

  /// A list that moves leaves its entries in the pools behind, so the caller enrols the node afterwards.
  template <class Team>
  COEVO_FN void append(const Team& team, u32 node, u32 other, KindAndWeight traits = {}) const {
    team.beforeEditing(node);
    NodeRecord& list = record(node);
    if (list.size == list.room && !makeRoom(team, node)) return;
    const u32 cell = list.start + list.size++;
    cells_[cell] = other;
    if (!Team::takesAnyRule || !haveTraits()) return;
    setTraits(cell, traits);
    addUpLengths(node, cell);
  }

  template <class Team>
  COEVO_FN void replace(const Team& team, u32 node, u32 cell, u32 other) const {
    COEVO_EXPECT(cell - record(node).start < record(node).size);
    team.beforeEditing(node);
    cells_[cell] = other;
  }

  /// The list's last neighbour fills the gap.
  template <class Team>
  COEVO_FN void erase(const Team& team, u32 node, u32 cell) const {
    NodeRecord& list = record(node);
    COEVO_EXPECT(cell - list.start < list.size);
    team.beforeEditing(node);
    const u32 last = list.start + --list.size;
    cells_[cell] = cells_[last];
    cells_[last] = none;
    if (!Team::takesAnyRule || !haveTraits()) return;
    setTraits(cell, traitsAt(last));
    addUpLengths(node, cell);
  }

  /// Leaves only true neighbours in a node's list.
  template <class Team>
  COEVO_FN void clearOut(const Team& team, u32 node) const {
    team.beforeEditing(node);
    NodeRecord& list = record(node);
    u32* cell = cells_ + list.start;
    const State* states = r_.states;
    const u32 linked = linkedStates(states[node]).bits;
    const u32 size = list.size;
    u32 kept = 0;
    for (u32 i = 0; i < size; ++i) {
      const u32 other = cell[i];
      const u32 keeps = linked >> states[other] & 1;
      cell[i] = none;
      cell[kept] = other | (keeps - 1);  // or `none`, without a branch
      kept += keeps;
    }
    list.size = kept;
  }

  /// Gives a newborn an empty list, and no entries.
  template <class Team>
  COEVO_FN void create(const Team& team, u32 node, u32 neighbours) const {
    team.beforeEditing(node);
    holdNoEntries(node);
    r_.listings()[node] = 0;
    const u32 room = startingRoom(neighbours);
    const u32 start = allocate(team, room);
    record(node) = start == none ? NodeRecord{emptyRow, 0, 0} : NodeRecord{start, 0, room};
    for (u32 i = 0; start != none && i < room; ++i) cells_[start + i] = none;
  }

  /// A window has made sure of the room, and where its lists come to lie changes no result.
  template <class Team>
  COEVO_FN u32 allocate(const Team& team, u32 words) const {
    return Team::isInWindow ? team.add(r_.status->arenaUsed, words) : allocate(words);
  }

  /// No other lane at once. Gives the first of the words, or `none` if the realization has outgrown its slab.
  COEVO_FN u32 allocate(u32 words) const {
    COEVO_EXPECT(words % 4 == 0);
    Status& status = *r_.status;
    PoolTable& table = r_.poolTable();
    if (u64{status.arenaUsed} + words > r_.layout->workWords) {
      status.outgrown = table.leapMustEnd = true;
      return none;
    }
    status.arenaUsed += words;
    table.leapMustEnd = table.leapMustEnd || status.arenaUsed > table.arenaLimit;
    return status.arenaUsed - words;
  }

  /// Of any link, now or later.
  COEVO_FN double mostLength() const {
    const GeneralRules& rules = r_.rules->general;
    return (rules.lengths.areWeights ? greater(rules.mostWeight, double{weightOfNewLinks}) : 1) /
           rules.lengths.ofAnEntry;
  }

 private:
  COEVO_FN double lengthAt(u32 cell) const {
    const Lengths& lengths = r_.rules->general.lengths;
    if (lengths.areWeights) return weights()[cell] / lengths.ofAnEntry;
    return (hasKind(lengths.kinds, kinds()[cell]) ? 1 : 0) / lengths.ofAnEntry;
  }

  /// It drops the bits that a float does not have.
  static COEVO_FN float roundedDown(double positive) {
    return static_cast<float>(fromBits(bitsOf(positive) >> 29 << 29));
  }

  /// Gives false if the realization has outgrown its slab.
  template <class Team>
  COEVO_RARELY bool makeRoom(const Team& team, u32 node) const {
    NodeRecord& list = record(node);
    if (goesStale()) clearOut(team, node);
    if (!mustMove(list)) return true;

    const u32 room = roomAfterMoving(list);
    const u32 start = allocate(team, room);
    if (start == none) return false;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < room; ++i) {
      cells_[start + i] = i < list.size ? std::exchange(cells_[list.start + i], u32{none}) : u32{none};
      if (Team::takesAnyRule && haveTraits() && i < list.size) setTraits(start + i, traitsAt(list.start + i));
    }
    list.start = start;
    list.room = room;
    if (Team::takesAnyRule) addUpLengths(node, start);
    COEVO_NOT_UNROLLED
    for (u32 pool = 0; pool < r_.poolTable().linkPools; ++pool) entriesHeld(node, pool) = 0;
    return true;
  }

  const Realization& r_;
  u32* cells_;
  u32* records_;
  u32 recordWords_, widthBits_;
  StateSet owners_;
};

}  // namespace coevo::engine
