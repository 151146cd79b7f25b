// The network as rules read and change it, under `pools` and `direct`. Each change of it is written here, once.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/rate_trees.hpp"
#include "coevo/engine/targets.hpp"

namespace coevo::engine {

/// For one lane. A change edits the states and the neighbour lists, and then updates the numbers of nodes, the pools or
/// the trees, and the largest degree. This is the view through which Attempt reads the network and Effects changes it.
template <class Team>
class NetworkView {
 public:
  static constexpr bool isForAnyRule = Team::takesAnyRule;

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
  COEVO_FN bool hasTrees() const { return isForAnyRule && table_.plan.hasTrees; }
  COEVO_FN const Pools& pools() const { return pools_; }
  COEVO_FN const NeighbourRows& rows() const { return pools_.rows(); }

  // Nodes.

  COEVO_FN State state(u32 node) const { return states_[node]; }
  COEVO_FN u32 nodeSlots() const { return status_.nodeSlots; }
  COEVO_FN u32 liveNodes() const { return status_.liveNodes; }
  COEVO_FN u32 nodesIn(StateSet states) const {
    return r_.population().nodesIn({states.bits & r_.rules->allStates().bits});
  }

  // Neighbours. Plain rules ask none of this, so their lists may go stale.

  COEVO_FN u32 degree(u32 node) const { return rows().record(node).size; }
  COEVO_FN const u32* neighbours(u32 node) const { return rows().cells() + rows().record(node).start; }
  COEVO_FN u32 neighbour(u32 node, u32 i) const { return neighbours(node)[i]; }

  COEVO_FN u32 neighboursIn(u32 node, StateSet states) const {
    const u32 count = keepsCounts() ? r_.rules->channels.countOf(states) : none;
    return count != none ? r_.neighbourCounts(count)[node] : rows().countIn(rows().record(node), states);
  }

  COEVO_FN u32 neighboursByKind(u32 node, StateSet states, KindSet kinds) const {
    const auto isOfKind = [&](u32 i) { return hasKind(kinds, rows().kindAt(rows().record(node).start + i)); };
    return sumOver(degree(node),
                   [&](u32 i) { return states.has(states_[neighbour(node, i)]) && isOfKind(i) ? 1U : 0U; });
  }

  COEVO_FN u32 commonNeighbours(u32 a, u32 b, StateSet states) const {
    const u32 fewer = degree(a) <= degree(b) ? a : b;
    const u32 more = fewer == a ? b : a;
    const auto counts = [&](u32 node) { return rows().linked(more, node) && states.has(states_[node]); };
    return sumOver(degree(fewer), [&](u32 i) { return counts(neighbour(fewer, i)) ? 1U : 0U; });
  }

  // Links.

  /// Says where a candidate has fallen, which saves looking for that link.
  COEVO_FN void standOn(Site site) { site_ = site; }

  COEVO_FN bool linked(u32 a, u32 b) const { return rows().linked(a, b); }

  /// Where the kind and the weight of a link are, or `none` if there is no link.
  COEVO_FN u32 cellOfLink(u32 a, u32 b) const {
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
    return hasTrees() ? RateTrees(r_).findNode(states, place) : NodesOfStates(r_, states).at(place);
  }

  /// A uniform one of those that are accepted, or `none`. It is the first to be found by uniform probes. The first
  /// probe nearly always finds it, so four searches share a Philox block for that, and it can be drawn ahead.
  template <class Accept>
  COEVO_FN u32 findNode(StateSet states, u64 search, const Accept& accept, bool firstProbeHasFailed = false) const {
    const NodesOfStates nodes(r_, states);
    const u32 places = placesOf(states);
    const bool areCounted = isForAnyRule && !r_.rules->arePlain && (table_.isInTurn || r_.rules->needWitness());
    if (places == 0 || nodes.placesInUse() == 0 || (areCounted && nodesIn(states) == 0)) return none;
    nodes.noteSearch(team_);
    u32 found = none;
    const auto holdsOne = [&](u32 place) { return (found = nodeAt(states, place)) != none && accept(found); };
    if (!firstProbeHasFailed) {
      const u32 word = r_.random.block(Purpose::OpeningProbe, search / 4).word(search % 4);
      if (scalesFairly(word, places) && holdsOne(scaled(word, places))) return found;
    }

    Probes probes = nodes.probesFor(search);
    probes.pool.count = places;
    probes.mostlySucceed = probes.mostlySucceed || hasTrees();
    const Search result = searchForTarget(team_, probes, holdsOne);
    if (result.wasLong) {
      // They have become rare. Their pools need sifting, or else the plan needs a pool for them.
      nodes.forEachPool([](Pool& pool) { pool.siftingDue = 0; });
      if (!nodes.arePooled()) status_.budget -= places;
      table_.leapMustEnd = true;
    }
    return result.target == none ? none : nodeAt(states, result.target);
  }

  /// Reads a random cell of the memory that holds all lists, and gives the node in it, or `none`. A node is in as many
  /// cells as it has neighbours, so its chance goes with its degree.
  COEVO_FN u32 probeByDegree(u64 bits) const {
    const u32 word = below(bits, status_.arenaUsed);
    const auto isIn = [&](u32 pool) { return word - 2 * table_.pools[pool].start < 2 * table_.pools[pool].capacity; };
    return anyOf(table_.count, isIn) ? u32{none} : rows().cells()[word];
  }

  // Changes.

  COEVO_FN void setState(u32 node, State to) {
    const State from = states_[node];
    COEVO_EXPECT(from != vacant && from != to);
    if (status_.workArea != WorkArea::Pools) return writeState(node, from, to);  // an intervention under `leap`
    if (table_.plan.makesOwner(from, to)) {
      rows().clearOut(team_, node);
      table_.linkEdits += 1;
    }
    if (keepsCounts()) tellNeighbours(node, from, to);
    if (table_.isInTurn) pools_.noteStale(node, from);
    writeState(node, from, to);
    if (isForAnyRule && table_.isInTurn && table_.ofLengthsOf[to] != noPool) rows().fetchLengths(node);
    pools_.enrol(node, to);
  }

  COEVO_FN void cut(u32 a, u32 b) {
    if (rows().isOneSided()) {
      rows().erase(team_, site_.node, site_.cell);
    } else {
      eraseEnd(a, b);
      eraseEnd(b, a);
    }
    status_.liveLinks -= 1;
    table_.linkEdits += 1;
  }

  COEVO_FN void join(u32 a, u32 b) {
    addLink(a, b, {});
    pools_.enrolRows(a, states_[a]);
    status_.liveLinks += 1;
  }

  /// The link keeps its kind and its weight.
  COEVO_FN void move(u32 keeper, u32 dropped, u32 target) {
    if (rows().isOneSided() && site_.node != keeper) {
      rows().erase(team_, site_.node, site_.cell);
      return addLink(keeper, target, {});
    }
    const u32 cell = cellOf(keeper, dropped);
    rows().replace(team_, keeper, cell, target);
    table_.linkEdits += 1;
    if (rows().isOneSided()) return;
    if (keepsCounts()) RateTrees(r_).countNeighbour(&keeper, 1, states_[dropped], states_[target]);
    eraseEnd(dropped, keeper);
    appendEnd(target, keeper, isForAnyRule && rows().haveTraits() ? rows().traitsAt(cell) : KindAndWeight());
    pools_.enrolRows(target, states_[target]);
    if (measuresTriangles()) measureTriangles(keeper, target);
  }

  COEVO_FN void setKind(u32 a, u32 b, LinkKind kind) {
    for (const Link ends : {Link{a, b}, Link{b, a}}) {
      team_.beforeEditing(ends.first);
      const u32 cell = cellOf(ends.first, ends.second);
      rows().setKind(cell, kind);
      rows().addUpLengths(ends.first, cell);
      pools_.enrolRows(ends.first, states_[ends.first]);
    }
    table_.linkEdits += 1;
  }

  /// It takes the next slot, and has room for so many links. It enters its pools with finishBirth().
  COEVO_FN void addNode(State state, u32 links) {
    const u32 node = status_.nodeSlots;
    COEVO_EXPECT(node < r_.layout->capacity.nodes);
    rows().create(team_, node, links);
    states_[node] = state;
    status_.nodeSlots += 1;
    status_.liveNodes += 1;
    inState_[state] += 1;
    team_.afterChanging(node);
    table_.linkEdits += 1;
    // Its reserve of slots is used up.
    if (status_.nodeSlots >= status_.leap.nodeEnd) table_.leapMustEnd = true;
    if (!keepsCounts()) return;
    COEVO_NOT_UNROLLED
    for (u32 count = 0; count < r_.rules->channels.counts; ++count) r_.neighbourCounts(count)[node] = 0;
    RateTrees(r_).countNode(team_, node, state, 1);
  }

  /// Links the newborn to so many uniform strangers, or to all if they are too few. Calls see(partner) for each.
  template <class See>
  COEVO_FN void attach(u32 newborn, u32 wanted, u64 event, const See& see) {
    const u32 known = degree(newborn);
    const auto flagKnown = [&] {
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < known; ++i) states_[neighbour(newborn, i)] ^= PartnerSource::chosen;
    };
    const u32 count = lesser(wanted, status_.liveNodes - 1 - known);
    Link* links = r_.newbornLinks();
    flagKnown();
    choosePartners(team_, r_, newborn, count, event, links);
    flagKnown();

    for (u32 i = 0; i < count; ++i) prefetch(neighbours(links[i].second) + degree(links[i].second));
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < count; ++i) {
      addLink(newborn, links[i].second, {});
      see(links[i].second);
    }
    status_.liveLinks += count;
  }

  COEVO_FN void finishBirth(u32 newborn) {
    if (states_[newborn] != vacant) pools_.enrol(newborn, states_[newborn]);
  }

  /// Where lists may go stale, its neighbours find out only when they next meet it.
  COEVO_FN void removeNode(u32 node) {
    while (!rows().goesStale() && degree(node) > 0) cut(node, neighbour(node, degree(node) - 1));
    setState(node, vacant);
    status_.liveNodes -= 1;
    table_.linkEdits += 1;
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
    rows().erase(team_, site.node, site.cell);
    table_.linkEdits += 1;
  }

 private:
  COEVO_FN bool keepsCounts() const { return isForAnyRule && status_.hasNeighbourCounts; }
  COEVO_FN bool measuresTriangles() const { return isForAnyRule && r_.rules->general.measuresCommonNeighbours; }

  /// In which the list of `end` names `other`, or `none`.
  COEVO_FN u32 cellOf(u32 end, u32 other) const {
    return end == site_.node && rows().cells()[site_.cell] == other ? site_.cell : rows().find(end, other);
  }

  COEVO_FN void writeState(u32 node, State from, State to) {
    states_[node] = to;
    inState_[from] -= 1;
    inState_[to] += 1;
    team_.afterChanging(node);
  }

  COEVO_APART void tellNeighbours(u32 node, State from, State to) const {
    const RateTrees trees(r_);
    trees.countNode(team_, node, from, -1);
    trees.countNode(team_, node, to, 1);
    trees.countNeighbour(neighbours(node), degree(node), from, to);
  }

  COEVO_FN void eraseEnd(u32 end, u32 other) {
    rows().erase(team_, end, cellOf(end, other));
    if (keepsCounts()) RateTrees(r_).countNeighbour(&end, 1, states_[other], vacant);
  }

  COEVO_FN void appendEnd(u32 end, u32 other, KindAndWeight traits) {
    rows().append(team_, end, other, traits);
    if (keepsCounts()) RateTrees(r_).countNeighbour(&end, 1, vacant, states_[other]);
    if (isForAnyRule) raise(status_.mostDegree, degree(end));
  }

  /// The caller enrols the first node's rows, if they may be in a pool.
  COEVO_FN void addLink(u32 a, u32 b, KindAndWeight traits) {
    const NeighbourRows::Keepers keepers = rows().keepersOf({a, b});
    if (keepers.first) appendEnd(a, b, traits);
    if (keepers.second) {
      appendEnd(b, a, traits);
      pools_.enrolRows(b, states_[b]);
    }
    table_.linkEdits += 1;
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
      raise(status_.mostCommon, greater(commonNeighbours(a, third, all), commonNeighbours(b, third, all)));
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
