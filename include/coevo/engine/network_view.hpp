// The network as rules read and change it, under `pools` and `direct`. Each change of it is written here, once.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/rate_trees.hpp"
#include "coevo/engine/targets.hpp"

namespace coevo::engine {

/// For one lane. A change edits the states and the neighbour lists, and then updates the numbers of nodes, the pools or
/// the trees, and the largest degree. This is the view through which Attempt reads the network and Effects changes it.
///
/// It tells its team what it reads, so that a GPU can see which candidates depend on one another.
template <class Team>
class NetworkView {
 public:
  static constexpr bool isForAnyRule = Team::takesAnyRule;
  static constexpr bool isInWindow = Team::isInWindow;

  COEVO_FN NetworkView(const Realization& r, const Givens& givens, Team& team)
      : r_(r),
        givens_(givens),
        team_(team),
        status_(*r.status),
        table_(r.poolTable()),
        inState_(r.population().inState),
        states_(r.states),
        pools_(r) {}

  COEVO_FN const Realization& realization() const { return r_; }
  COEVO_FN const Givens& givens() const { return givens_; }
  COEVO_FN Team& team() const { return team_; }
  COEVO_FN bool hasTrees() const { return isForAnyRule && !isInWindow && table_.plan.hasTrees; }
  COEVO_FN const Pools& pools() const { return pools_; }
  COEVO_FN const NeighbourRows& rows() const { return pools_.rows(); }

  COEVO_FN double now() const {
    if constexpr (isInWindow) {
      return team_.now();
    } else {
      return status_.time;
    }
  }

  // Nodes.

  COEVO_FN State state(u32 node) const {
    team_.reads(node, ItsState);
    return states_[node];
  }
  COEVO_FN u32 nodeSlots() const { return status_.nodeSlots; }
  COEVO_FN u32 nodesIn(StateSet states) const {
    states.bits &= r_.rules->allStates().bits;
    if constexpr (isInWindow) {
      return team_.nodesIn(states);
    } else {
      return r_.population().nodesIn(states);
    }
  }
  COEVO_FN double shareOf(StateSet states) const {
    const u32 all = isInWindow ? nodesIn(r_.rules->allStates()) : status_.liveNodes;
    return static_cast<double>(nodesIn(states)) / greater(all, 1U);
  }

  // Neighbours. Plain rules ask none of this, so their lists may go stale.

  COEVO_FN const NodeRecord& listOf(u32 node) const {
    team_.reads(node, ItsList);
    return rows().record(node);
  }
  COEVO_FN u32 degree(u32 node) const { return listOf(node).size; }
  COEVO_FN const u32* neighbours(u32 node) const { return rows().cells() + listOf(node).start; }
  COEVO_FN u32 neighbour(u32 node, u32 i) const { return neighbours(node)[i]; }

  /// By node, of which only its neighbours may be asked for.
  COEVO_FN const State* statesAround(u32 node) const {
    team_.reads(node, ItsList | StatesOfNeighbours);
    return states_;
  }

  COEVO_FN u32 neighboursIn(u32 node, StateSet states) const {
    team_.reads(node, ItsList | StatesOfNeighbours);
    const u32 count = keepsCounts() ? r_.rules->channels.countOf(states) : none;
    return count != none ? r_.neighbourCounts(count)[node] : rows().countIn(rows().record(node), states);
  }

  COEVO_FN u32 neighboursByKind(u32 node, StateSet states, KindSet kinds) const {
    team_.reads(node, ItsList | StatesOfNeighbours);
    const NodeRecord list = rows().record(node);
    const auto counts = [&](u32 cell) {
      return states.has(states_[rows().cells()[cell]]) && hasKind(kinds, rows().kindAt(cell));
    };
    return sumOver(list.size, [&](u32 i) { return counts(list.start + i) ? 1U : 0U; });
  }

  COEVO_FN u32 commonNeighbours(u32 a, u32 b, StateSet states) const {
    const u32 fewer = degree(a) <= degree(b) ? a : b;
    const u32 more = fewer == a ? b : a;
    const auto counts = [&](u32 node) { return rows().linked(more, node) && states.has(state(node)); };
    return sumOver(degree(fewer), [&, all = neighbours(fewer)](u32 i) { return counts(all[i]) ? 1U : 0U; });
  }

  // Links.

  /// Says where a candidate has fallen, which saves looking for that link.
  COEVO_FN void standOn(Site site) { site_ = site; }
  COEVO_FN Site site() const { return site_; }

  /// A change of their link edits the list of one end at least, and of both unless there are owners.
  COEVO_FN bool linked(u32 a, u32 b) const {
    team_.reads(a, ItsList);
    if (rows().isOneSided()) team_.reads(b, ItsList);
    return rows().linked(a, b);
  }

  /// Where the kind and the weight of a link are, or `none` if there is no link.
  COEVO_FN u32 cellOfLink(u32 a, u32 b) const {
    team_.reads(a, ItsList);
    const bool asksSecond = b == site_.node || (a != site_.node && degree(b) < degree(a));
    return asksSecond ? cellOf(b, a) : cellOf(a, b);
  }

  // Nodes anywhere in the network.

  /// Each node in some states is at one of so many places. The others hold no such node.
  COEVO_FN u32 placesOf(StateSet states) const {
    return hasTrees() ? nodesIn(states) : NodesOfStates(r_, states).room();
  }
  /// Or `none`.
  COEVO_FN u32 nodeAt(StateSet states, u32 place) const {
    return hasTrees() ? RateTrees(r_).findNode(states, place) : NodesOfStates(r_, states).at(team_, place);
  }

  /// A uniform one of those that are accepted, or `none`. It is the first to be found by uniform probes. The
  /// opening probe nearly always finds it, and can be drawn ahead.
  template <class Accept>
  COEVO_FN u32 findNode(StateSet states, u64 search, const Accept& accept, bool firstProbeHasFailed = false) const {
    const NodesOfStates nodes(r_, states);
    const u32 places = placesOf(states);
    const bool areCounted = isForAnyRule && !r_.rules->arePlain && (table_.isInTurn || r_.rules->needWitness());
    const bool areAbsent = areCounted && r_.population().nodesIn({states.bits & r_.rules->allStates().bits}) == 0;
    if (areAbsent || places == 0 || nodes.placesInUse() == 0) {
      nodes.forEachPool([&](const Pool& pool) { team_.readsEntry(table_.ofNodesIn[pool.state], 0); });
      if (areAbsent || !nodes.arePooled()) team_.readsEverything();
      return none;
    }
    u32 found = none;
    const auto holdsOne = [&](u32 place) { return (found = nodeAt(states, place)) != none && accept(found); };
    Probes probes = nodes.probesFor(search);
    probes.pool.count = places;
    if constexpr (isInWindow) {
      return team_.search(states, probes, holdsOne) ? found : none;
    } else {
      nodes.noteSearch(team_);
      if (!firstProbeHasFailed) {
        const u32 word = probes.openingWord();
        if (probes.isFair(word) && holdsOne(probes.slot(word))) return found;
      }
      probes.mostlySucceed = probes.mostlySucceed || hasTrees();
      const Search result = searchForTarget(team_, probes, holdsOne);
      if (result.wasLong) noteThatTheyAreRare(nodes, places);
      return result.target == none ? none : nodeAt(states, result.target);
    }
  }

  /// Reads a random cell of the memory that holds all lists, and gives the node in it, or `none`. A node is in as many
  /// cells as it has neighbours, so its chance goes with its degree.
  COEVO_FN u32 probeByDegree(u64 bits) const {
    team_.readsEverything();
    const u32 word = below(bits, status_.arenaUsed);
    const auto isIn = [&](u32 pool) { return word - 2 * table_.pools[pool].start < 2 * table_.pools[pool].capacity; };
    return anyOf(table_.count, isIn) ? u32{none} : rows().cells()[word];
  }

  // Changes.

  COEVO_FN void setState(u32 node, State to) {
    const State from = states_[node];
    COEVO_EXPECT(from != vacant && from != to);
    if (!isInWindow && status_.workArea != WorkArea::Pools)
      return writeState(node, from, to);  // an intervention under `leap`
    if (table_.plan.makesOwner(from, to)) {
      rows().clearOut(team_, node);
      count(table_.linkEdits, 1);
    }
    if (keepsCounts()) tellNeighbours(node, from, to);
    if (isInTurn()) pools_.noteStale(node, from);
    writeState(node, from, to);
    if (isForAnyRule && isInTurn() && table_.ofLengthsOf[to] != noPool) rows().fetchLengths(node);
    enrol(node, to);
  }

  COEVO_FN void cut(u32 a, u32 b) {
    if (rows().isOneSided()) {
      rows().erase(team_, site_.node, site_.cell);
    } else {
      eraseEnd(a, b);
      eraseEnd(b, a);
    }
    count(status_.liveLinks, -1);
    count(table_.linkEdits, 1);
  }

  COEVO_FN void join(u32 a, u32 b) {
    addLink(a, b, {});
    enrolRows(a);
    count(status_.liveLinks, 1);
  }

  /// The link keeps its kind and its weight.
  COEVO_FN void move(u32 keeper, u32 dropped, u32 target) {
    if (rows().isOneSided() && site_.node != keeper) {
      rows().erase(team_, site_.node, site_.cell);
      return addLink(keeper, target, {});
    }
    const u32 cell = cellOf(keeper, dropped);
    rows().replace(team_, keeper, cell, target);
    count(table_.linkEdits, 1);
    if (rows().isOneSided()) return;
    if (keepsCounts()) RateTrees(r_).countNeighbour(team_, &keeper, 1, states_[dropped], states_[target]);
    eraseEnd(dropped, keeper);
    appendEnd(target, keeper, isForAnyRule && rows().haveTraits() ? rows().traitsAt(cell) : KindAndWeight());
    enrolRows(target);
    if (measuresTriangles()) measureTriangles(keeper, target);
  }

  COEVO_FN void setKind(u32 a, u32 b, LinkKind kind) {
    COEVO_NOT_UNROLLED
    for (u32 end = 0; end < 2; ++end) {
      const Link ends = end == 0 ? Link{a, b} : Link{b, a};
      team_.beforeEditing(ends.first);
      const u32 cell = cellOf(ends.first, ends.second);
      rows().setKind(cell, kind);
      rows().addUpLengths(ends.first, cell);
      enrolRows(ends.first);
    }
    count(table_.linkEdits, 1);
  }

  /// It takes the next slot, and has room for so many links. It enters its pools with finishBirth().
  COEVO_FN void addNode(u32 node, State state, u32 links) {
    COEVO_EXPECT((isInWindow || node == status_.nodeSlots) && node < r_.layout->capacity.nodes);
    rows().create(team_, node, links);
    states_[node] = state;
    count(status_.nodeSlots, 1);
    count(status_.liveNodes, 1);
    count(inState_[state], 1);
    team_.afterChanging(node);
    count(table_.linkEdits, 1);
    // Its reserve of slots is used up.
    if (node + 1 >= status_.leap.nodeEnd) table_.leapMustEnd = true;
    if (!keepsCounts()) return;
    COEVO_NOT_UNROLLED
    for (u32 one = 0; one < r_.rules->channels.counts; ++one) r_.neighbourCounts(one)[node] = 0;
    if (hasTrees()) RateTrees(r_).countNode(team_, node, state, 1);
  }

  /// Links the newborn to so many uniform strangers, or to all if they are too few. Calls see(partner) for each.
  template <class See>
  COEVO_FN void attach(u32 newborn, u32 wanted, u64 event, const See& see) {
    const Link* links = nullptr;
    if constexpr (isInWindow) {
      links = team_.newbornLinks();  // which has chosen them, from plenty
    } else {
      wanted = lesser(wanted, status_.liveNodes - 1 - degree(newborn));
      links = chooseStrangers(newborn, wanted, event);
    }
    for (u32 i = 0; i < wanted; ++i) prefetch(neighbours(links[i].second) + degree(links[i].second));
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < wanted; ++i) {
      addLink(newborn, links[i].second, {});
      see(links[i].second);
    }
    count(status_.liveLinks, static_cast<i32>(wanted));
  }

  COEVO_FN void finishBirth(u32 newborn) {
    if (states_[newborn] != vacant) enrol(newborn, states_[newborn]);
  }

  /// Where lists may go stale, its neighbours find out only when they next meet it.
  COEVO_FN void removeNode(u32 node) {
    while (!rows().goesStale() && degree(node) > 0) cut(node, neighbour(node, degree(node) - 1));
    setState(node, vacant);
    count(status_.liveNodes, -1);
    count(table_.linkEdits, 1);
  }

  /// A dead neighbour leaves the list. An inert link does too, for the front of the link array.
  COEVO_FN void dropFromList(Site site) {
    if (states_[site.other] != vacant) {
      if (status_.inertLinks == r_.layout->linkRoom) {
        status_.outgrown = table_.leapMustEnd = true;
        return;
      }
      r_.links()[status_.inertLinks++] = {site.node, site.other};
    }
    eraseAt(site);
  }

  COEVO_FN void eraseAt(Site site) {
    rows().erase(team_, site.node, site.cell);
    count(table_.linkEdits, 1);
  }

 private:
  COEVO_FN bool keepsCounts() const { return isForAnyRule && status_.hasNeighbourCounts; }
  COEVO_FN bool isInTurn() const { return !isInWindow && table_.isInTurn; }
  /// A window takes only links that close no triangle.
  COEVO_FN bool measuresTriangles() const {
    return isForAnyRule && !isInWindow && r_.rules->general.measuresCommonNeighbours;
  }

  COEVO_FN void count(u32& total, i32 gain) const { team_.add(total, static_cast<u32>(gain)); }

  // The entries of a window's lanes get their places later, in the order of the candidates.
  COEVO_FN void enrol(u32 node, State state) const {
    if constexpr (isInWindow) {
      team_.enrol(node, state, true);
    } else {
      pools_.enrol(node, state);
    }
  }
  COEVO_FN void enrolRows(u32 node) const {
    if constexpr (isInWindow) {
      team_.enrol(node, states_[node], false);
    } else {
      pools_.enrolRows(node, states_[node]);
    }
  }

  /// Their pools need sifting, or else the plan needs a pool for them.
  COEVO_FN void noteThatTheyAreRare(const NodesOfStates& nodes, u32 places) const {
    nodes.forEachPool([](Pool& pool) { pool.siftingDue = 0; });
    if (!nodes.arePooled()) status_.budget -= places;
    table_.leapMustEnd = true;
  }

  COEVO_FN const Link* chooseStrangers(u32 newborn, u32 wanted, u64 event) const {
    const auto flagKnown = [&] {
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < degree(newborn); ++i) states_[neighbour(newborn, i)] ^= PartnerSource::chosen;
    };
    flagKnown();
    choosePartners(team_, r_, newborn, wanted, event, r_.newbornLinks());
    flagKnown();
    return r_.newbornLinks();
  }

  /// In which the list of `end` names `other`, or `none`.
  COEVO_FN u32 cellOf(u32 end, u32 other) const {
    return end == site_.node && rows().cells()[site_.cell] == other ? site_.cell : rows().find(end, other);
  }

  COEVO_FN void writeState(u32 node, State from, State to) {
    states_[node] = to;
    count(inState_[from], -1);
    count(inState_[to], 1);
    team_.afterChanging(node);
  }

  COEVO_RARELY void tellNeighbours(u32 node, State from, State to) const {
    const RateTrees trees(r_);
    if (hasTrees()) {
      trees.countNode(team_, node, from, -1);
      trees.countNode(team_, node, to, 1);
    }
    trees.countNeighbour(team_, neighbours(node), degree(node), from, to);
  }

  COEVO_FN void eraseEnd(u32 end, u32 other) {
    rows().erase(team_, end, cellOf(end, other));
    if (keepsCounts()) RateTrees(r_).countNeighbour(team_, &end, 1, states_[other], vacant);
  }

  COEVO_FN void appendEnd(u32 end, u32 other, KindAndWeight traits) {
    rows().append(team_, end, other, traits);
    if (keepsCounts()) RateTrees(r_).countNeighbour(team_, &end, 1, vacant, states_[other]);
    if (isForAnyRule && !isInWindow) raise(status_.mostDegree, degree(end));
  }

  /// The caller enrols the first node's rows, if they may be in a pool.
  COEVO_FN void addLink(u32 a, u32 b, KindAndWeight traits) {
    const NeighbourRows::Keepers keepers = rows().keepersOf({a, b});
    if (keepers.first) appendEnd(a, b, traits);
    if (keepers.second) {
      appendEnd(b, a, traits);
      enrolRows(b);
    }
    count(table_.linkEdits, 1);
    if (measuresTriangles()) measureTriangles(a, b);
  }

  /// A new link closes a triangle with each common neighbour, whose links then have one more in common too.
  COEVO_APART void measureTriangles(u32 a, u32 b) {
    const StateSet all = StateSet::first(maxStates);
    const u32 common = commonNeighbours(a, b, all);
    constexpr u32 worthCounting = 4;  // with more, any of those links is taken to have had the most
    if (common > worthCounting)
      raise(status_.mostCommon, lesser(status_.mostCommon + 1, greater(degree(a), degree(b))));
    raise(status_.mostCommon, common);
    const u32 fewer = degree(a) <= degree(b) ? a : b;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; common > 0 && common <= worthCounting && i < degree(fewer); ++i) {
      const u32 third = neighbour(fewer, i);
      if (!linked(fewer == a ? b : a, third)) continue;
      COEVO_NOT_UNROLLED
      for (u32 end = 0; end < 2; ++end) raise(status_.mostCommon, commonNeighbours(end == 0 ? a : b, third, all));
    }
  }

  /// Bounds on rates hold within a class of such a measure.
  COEVO_FN void raise(u32& most, u32 found) {
    if (found <= most) return;
    if (classOfDegree(found) > classOfDegree(most)) {
      status_.dueAt = 0;
      table_.leapMustEnd = true;
    }
    most = found;
  }

  const Realization& r_;
  const Givens& givens_;
  Team& team_;
  Status& status_;
  PoolTable& table_;
  std::array<u32, stateCodes>& inState_;
  State* states_;
  Pools pools_;
  Site site_{none, none, emptyRow};
};

}  // namespace coevo::engine
