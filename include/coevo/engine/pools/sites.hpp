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

enum class Verdict : u8 {
  Nothing,
  Fires,
  Forgets,  ///< the neighbour is dead, and leaves the list
  Retires,  ///< the link is inert, and leaves its owner's list for the link array
};

/// What a candidate of a rule does at a site whose nodes have these states, before any screening.
COEVO_FN Verdict verdictOf(const Rules& rules, const PoolPlan& plan, u32 index, State own, State other) {
  const Rule& rule = rules.list[index];
  switch (rule.kind) {
    case RuleKind::Birth:
      return Verdict::Fires;
    case RuleKind::Spontaneous:
    case RuleKind::Death:
    case RuleKind::Create:
      return own == rule.actor ? Verdict::Fires : Verdict::Nothing;
    case RuleKind::Contact:
    case RuleKind::Rewire:
    case RuleKind::Cut:
      if (own != plan.driverOf(rules, index) || other == stateOfNone) return Verdict::Nothing;
      if (other == (plan.partnerDrives(index) ? rule.actor : rule.partner)) return Verdict::Fires;
      if (other == vacant) return Verdict::Forgets;
      return !plan.owners.empty() && rules.bands.inert[linkType(own, other)] ? Verdict::Retires : Verdict::Nothing;
    case RuleKind::General:  // which has a method of its own
      break;
  }
  COEVO_UNREACHABLE();
}

/// The nodes of some states, each at one of room() places: in their pools if all have one, or else among all slots.
/// The places include the reserved ones, so a draw does not depend on what has happened during the leap.
class NodesOfStates {
 public:
  COEVO_FN NodesOfStates(const Realization& realization, StateSet states)
      : r_(realization),
        table_(realization.poolTable()),
        states_(states),
        arePooled_((states.bits & ~table_.plan.listed.bits) == 0) {}

  COEVO_FN bool arePooled() const { return arePooled_; }

  COEVO_FN u32 room() const {
    if (!arePooled_) return r_.status->leap.nodePool;
    u32 places = 0;
    forEachPool([&](const Pool& pool) { places += pool.room; });
    return places;
  }

  /// If not, there may still be none.
  COEVO_FN bool areSurelyNone() const {
    u32 entries = arePooled_ ? 0 : 1;
    forEachPool([&](const Pool& pool) { entries += pool.size; });
    return entries == 0;
  }

  struct Found {
    u32 node;         ///< that the place holds, or `none`
    bool isInStates;  ///< and not a stale entry
    u32 reserved;     ///< if it is blank, the blank places before it in its pool; else `none`
  };

  COEVO_FN Found at(u32 place) const {
    if (!arePooled_) return {place, states_.has(r_.states[place]), none};
    for (u32 left = states_.bits;; left &= left - 1) {
      const Pool& pool = table_.pools[table_.ofNodesIn[lowestBit(left)]];
      if (place < pool.room) {
        const u32 node = reinterpret_cast<const PoolEntry*>(r_.work())[pool.start + place].node;
        if (node == none) return {none, false, place - pool.size};
        return {node, r_.states[node] == pool.state, none};
      }
      place -= pool.room;
    }
  }

  template <class Visit>
  COEVO_FN void forEachPool(const Visit& visit) const {
    for (u32 left = arePooled_ ? states_.bits : 0; left != 0; left &= left - 1) {
      visit(table_.pools[table_.ofNodesIn[lowestBit(left)]]);
    }
  }

 private:
  const Realization& r_;
  PoolTable& table_;
  StateSet states_;
  bool arePooled_;
};

/// A leap's candidates. Each rule is a band, whose slots are the cells of the rows in its pool, the places of its pool
/// of nodes, or all node slots.
class PoolCandidates {
 public:
  COEVO_FN explicit PoolCandidates(const Realization& realization) : r_(realization), table_(realization.poolTable()) {}

  /// A slot's lowest bits name the cell within its row.
  COEVO_FN u32 cellBits(u32 rule) const { return r_.rules->list[rule].actsOnLink() ? table_.plan.widthBits : 0; }

  COEVO_FN u32 bandCount() const { return r_.rules->count; }

  COEVO_FN u32 slotsOf(u32 rule) const {
    if (table_.ofRule[rule] != noPool) return table_.pools[table_.ofRule[rule]].room << cellBits(rule);
    return r_.rules->list[rule].actor == vacant ? 1 : r_.status->leap.nodePool;
  }

  /// For each slot. A new link's candidate is a pair of places, of which the second is drawn when the first suits.
  COEVO_FN double rateOf(u32 index) const {
    const Rule& rule = r_.rules->list[index];
    return rule.createsLink() ? rule.rate * NodesOfStates(r_, StateSet::of(rule.partner)).room() : rule.rate;
  }

  COEVO_FN Candidate draw(u64 index) const { return drawCandidate(r_, *this, index); }

  /// At this moment.
  COEVO_FN Site siteOf(Candidate candidate) const {
    const u8 pool = table_.ofRule[candidate.band];
    if (pool == noPool) return {candidate.slot, none, emptyRow};
    const u32 bits = cellBits(candidate.band);
    const u32 place = table_.pools[pool].start + (candidate.slot >> bits);
    const PoolEntry entry = reinterpret_cast<const PoolEntry*>(r_.work())[place];
    const u32 cell = entry.firstCell + candidate.slot % (1U << bits);
    return {entry.node, r_.work()[cell], cell};
  }

  COEVO_FN Verdict verdictAt(u32 rule, Site site) const {
    return verdictOf(*r_.rules, table_.plan, rule, stateOf(site.node), stateOf(site.other));
  }

 private:
  COEVO_FN State stateOf(u32 node) const { return node == none ? State{stateOfNone} : r_.states[node]; }

  const Realization& r_;
  const PoolTable& table_;
};

}  // namespace coevo::engine
