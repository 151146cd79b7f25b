// Where a candidate of `pools` falls, and whether its rule applies there.
#pragma once

#include "coevo/engine/candidates.hpp"
#include "coevo/engine/pools/pools.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// A node, and for a link rule the cell of its list and the neighbour in it. Either node may be `none`.
struct Site {
  u32 node, other, cell;
};

/// Stands for the state of `none`.
inline constexpr State stateOfNone = vacant + 1;

/// As an index, `none` becomes -1. A loop that puts `stateOfNone` in that byte can read any site's states with no
/// branch.
COEVO_FN std::ptrdiff_t signedNode(u32 node) { return static_cast<i32>(node); }

enum class Verdict : u8 {
  Nothing,
  Fits,
  Forgets,  ///< the neighbour is dead, and leaves the list
  Retires,  ///< the link is inert, and leaves its owner's list for the link array
};

/// Whether a site's nodes have the states that its source asks for. On a link either test fails at random, so the two
/// share one branch.
COEVO_FN bool fits(const Source& source, State own, State other) {
  if (source.sites == Source::Links) return (u32{own == source.own} & source.others.bits >> other) != 0;
  return source.sites == Source::Network || (source.sites != Source::None && own == source.own);
}

/// What a candidate does at a site whose nodes have these states, before its rule is asked.
COEVO_FN Verdict verdictOf(const Rules& rules, const PoolPlan& plan, const Source& source, State own, State other) {
  if (fits(source, own, other)) return Verdict::Fits;
  if (source.sites != Source::Links || own != source.own || other == stateOfNone) return Verdict::Nothing;
  if (other == vacant) return Verdict::Forgets;
  return !plan.owners.empty() && rules.inert[linkType(own, other)] ? Verdict::Retires : Verdict::Nothing;
}

/// The nodes of some states, each at one of room() places: in their pools if all have one, or else among all slots.
/// In a leap the places include the reserved ones, so a draw does not depend on what has happened during it.
class NodesOfStates {
 public:
  COEVO_FN NodesOfStates(const Realization& realization, StateSet states)
      : r_(realization),
        table_(realization.poolTable()),
        states_(states),
        arePooled_(table_.plan.listed.hasAll(states)) {}

  COEVO_FN bool arePooled() const { return arePooled_; }

  COEVO_FN u32 room() const {
    if (!arePooled_) return table_.isInTurn ? r_.status->nodeSlots : r_.status->leap.nodeEnd;
    return states_.sum([&](u32 state) { return placesOf(poolOf(state)); });
  }

  /// Without the reserved ones. Some may be stale.
  COEVO_FN u32 placesInUse() const {
    return arePooled_ ? states_.sum([&](u32 state) { return poolOf(state).size; }) : r_.status->nodeSlots;
  }

  /// The node at a place, or `none` if that is blank or stale, or holds a node in another state.
  template <class Team>
  COEVO_FN u32 at(Team& team, u32 place) const {
    if (!arePooled_) {
      team.reads(place, ItsState);
      return states_.has(r_.states[place]) ? place : none;
    }
    for (u32 left = states_.bits;; left &= left - 1) {
      const Pool& pool = poolOf(lowestBit(left));
      if (place < placesOf(pool)) {
        team.readsEntry(table_.ofNodesIn[pool.state], place);
        const u32 node = reinterpret_cast<const PoolEntry*>(r_.work())[pool.start + place].node;
        if (node == none) return none;
        team.reads(node, ItsState);
        return r_.states[node] == pool.state ? node : none;
      }
      place -= placesOf(pool);
    }
  }

  /// Those of a search for one of them, after its opening probe.
  COEVO_FN Probes probesFor(u64 search) const { return {r_.random, Purpose::PoolTarget, search, {room()}, arePooled_}; }

  /// One lane.
  template <class Team>
  COEVO_FN void noteSearch(const Team& team) const {
    forEachPool([&](Pool& pool) { team.add(pool.searches, 1U); });
  }

  template <class Visit>
  COEVO_FN void forEachPool(const Visit& visit) const {
    for (u32 left = arePooled_ ? states_.bits : 0; left != 0; left &= left - 1) visit(poolOf(lowestBit(left)));
  }

 private:
  COEVO_FN Pool& poolOf(u32 state) const { return table_.pools[table_.ofNodesIn[state]]; }
  COEVO_FN u32 placesOf(const Pool& pool) const { return table_.isInTurn ? pool.size : pool.room; }

  const Realization& r_;
  PoolTable& table_;
  StateSet states_;
  bool arePooled_;
};

/// The candidates of `pools`. Each source is a band, whose slots are the cells of the rows in its pool, the places of
/// another pool, or all node slots.
class PoolCandidates {
 public:
  COEVO_FN explicit PoolCandidates(const Realization& realization) : r_(realization), table_(realization.poolTable()) {}

  /// A slot's lowest bits name the cell within its row.
  COEVO_FN u32 cellBits(u32 band) const {
    return table_.sources[band].sites == Source::Links ? table_.plan.widthBits : 0;
  }

  COEVO_FN u32 bandCount() const { return r_.rules->sources; }

  /// In a leap.
  COEVO_FN u32 slotsOf(u32 band) const {
    if (table_.ofSource[band] != noPool) return table_.pools[table_.ofSource[band]].room << cellBits(band);
    return table_.sources[band].sites <= Source::Network ? 1 : r_.status->leap.nodeEnd;
  }

  /// For each slot, and for each partner if its sites are pairs.
  COEVO_FN double rateAtASite(u32 band) const {
    const Source& source = table_.sources[band];
    return source.rate(*r_.rules, r_.rates()) *
           (source.sites == Source::Lengths ? r_.rules->general.lengths.ofAnEntry : 1);
  }

  /// For each slot of a leap. A pair is two places, of which the second is drawn when the first suits.
  COEVO_FN double rateOf(u32 band) const {
    constexpr double nearlyNever = 1e-200;  // so that a leap in which only stays end has candidates to wait for
    const Source& source = table_.sources[band];
    if (r_.rules->general.list[source.rule].isTimed) return nearlyNever;
    return rateAtASite(band) * (source.sites == Source::Pairs ? NodesOfStates(r_, source.others).room() : 1);
  }

  COEVO_FN Candidate draw(u64 index) const { return drawCandidate(r_, *this, index); }

  /// At this moment.
  template <class Team>
  COEVO_FN Site siteOf(Team& team, Candidate candidate) const {
    const Source::Sites sites = table_.sources[candidate.band].sites;
    const u8 pool = table_.ofSource[candidate.band];
    const Site site = siteIn(pool, cellBits(candidate.band), candidate.slot);
    if (pool != noPool) team.readsEntry(pool, candidate.slot >> cellBits(candidate.band));
    if (sites > Source::Network && site.node != none)
      team.reads(site.node, sites >= Source::Links ? ItsState | ItsList : u32{ItsState});
    if (site.other != none) team.reads(site.other, ItsState);
    return site;
  }

  COEVO_FN Site siteIn(u8 pool, u32 bits, u32 slot) const {
    if (pool == noPool) return {slot, none, emptyRow};
    const u32 place = table_.pools[pool].start + (slot >> bits);
    const PoolEntry entry = reinterpret_cast<const PoolEntry*>(r_.work())[place];
    const u32 cell = entry.firstCell + slot % (1U << bits);
    return {entry.node, r_.work()[cell], cell};
  }

  COEVO_FN Verdict verdictAt(u32 band, Site site) const {
    return verdictOf(*r_.rules, table_.plan, table_.sources[band], stateOf(site.node), stateOf(site.other));
  }

 private:
  COEVO_FN State stateOf(u32 node) const { return node == none ? State{stateOfNone} : r_.states[node]; }

  const Realization& r_;
  const PoolTable& table_;
};

}  // namespace coevo::engine
