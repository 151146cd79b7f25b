// Finds out whether any rule can still fire. The counts cannot show that: a node may have infected neighbours,
// but too few for its threshold.
#pragma once

#include "coevo/core/stopping.hpp"
#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/rules/effects.hpp"
#include "coevo/engine/rules/formulas.hpp"

namespace coevo::engine {

/// Tries each way to name a rule's nodes, until one would fire now or later. It errs on the safe side where the ways
/// are far more than the links, and where a formula reads the clock.
template <class View>
class SearchForAnEvent {
 public:
  /// Among the sites of a rule's lower source.
  COEVO_FN SearchForAnEvent(View& network, u32 index)
      : network_(network),
        table_(network.realization().poolTable()),
        source_(table_.sources[index]),
        pool_(table_.ofSource[index]),
        rule_(network.realization().rules->general.list[index]),
        outline_(network.realization().rules->list[index].outline),
        steps_(32 * (u64{network.nodeSlots()} + network.realization().status->liveLinks) + (1 << 16)) {
    nodes_[rule_.nodes] = network.nodeSlots();
  }

  COEVO_FN bool succeeds() {
    if (source_.sites == Source::Network) return succeedsFrom(0);
    const u32 places = pool_ == noPool ? network_.nodeSlots() : table_.pools[pool_].size;
    return anyOf(places, [&](u32 place) {
      const PoolEntry entry =
          pool_ == noPool ? PoolEntry{place, emptyRow} : network_.pools().entries(table_.pools[pool_])[place];
      return network_.state(entry.node) == source_.own && succeedsAt(entry);
    });
  }

 private:
  COEVO_FN bool succeedsAt(PoolEntry entry) {
    nodes_[0] = entry.node;
    if (!source_.isOnLinks()) return succeedsFrom(1);
    const NodeRecord list = network_.rows().record(entry.node);
    const bool isOneRow = entry.firstCell != emptyRow;
    const Span cells = isOneRow ? Span{entry.firstCell, entry.firstCell + table_.plan.width()}
                                : Span{list.start, list.start + list.size};
    for (u32 cell = cells.begin; cell < cells.end; ++cell) {
      const u32 other = network_.rows().cells()[cell];
      if (other == none || !source_.others.has(network_.state(other))) continue;
      network_.standOn({entry.node, other, cell});
      nodes_[0] = source_.otherActs ? other : entry.node;
      if (rule_.per == RatePer::Link) nodes_[1] = source_.otherActs ? entry.node : other;
      if (hasKind(rule_.linkKinds, network_.rows().kindAt(cell)) && succeedsFrom(rule_.siteNodes())) return true;
    }
    return false;
  }

  /// The nodes before `first` are named.
  COEVO_FN bool succeedsFrom(u32 first) {
    NamedNodes tried{};
    bool allFit = true;  // of those that are named
    COEVO_NOT_UNROLLED
    for (u32 named = first;; --steps_) {
      if (allFit && isWorthGoingOn(named)) {
        if (named == rule_.nodes) return true;
        tried[named++] = 0;
      }
      if (named == first) return false;
      if (steps_ == 0) return true;
      const u32 last = named - 1;
      const Picking picking(network_, rule_.picks[last], nodes_);
      allFit = false;
      if (tried[last] == picking.options()) {
        named -= 1;
      } else {
        nodes_[last] = picking.option(tried[last]++);
        allFit = picking.weightOf(nodes_[last]) > 0 && rule_.picks[last].mustBe.has(network_.state(nodes_[last]));
      }
    }
  }

  COEVO_FN bool isWorthGoingOn(u32 named) const {
    if (named == rule_.earlyNodes && !mayHaveARate()) return false;
    return named < rule_.nodes || Effects(network_, rule_, nodes_).wouldChange();
  }

  COEVO_FN bool mayHaveARate() const {
    const u32 fixedParts = rule_.conditionReadsTheClock ? 0 : rule_.rateReadsTheClock ? 1 : 2;
    COEVO_NOT_UNROLLED
    for (u32 part = rule_.conditionLength > 0 ? 0 : 1; part < fixedParts; ++part) {
      if (valueAt(network_, nodes_, rule_.stepsOf(part), rule_.lengthOf(part)) == 0) return false;
    }
    if (fixedParts == 2) return true;
    if (rule_.per != RatePer::Node || outline_.neighbours.empty()) return true;
    return network_.neighboursIn(nodes_[0], outline_.neighbours) > 0;
  }

  View& network_;
  const PoolTable& table_;
  const Source& source_;
  u8 pool_;
  const GeneralRule& rule_;
  const Outline& outline_;
  u64 steps_;
  NamedNodes nodes_{};
};

/// Until a stay ends, or an intervention comes.
template <class View>
COEVO_APART bool noCandidateCanFire(View& network) {
  const Realization& r = network.realization();
  const StateSet present = statesPresent(r.population().inState, r.rules->states);
  return !anyOf(r.rules->count, [&](u32 i) {
    const GeneralRule& rule = r.rules->general.list[i];
    const bool mayApply = !rule.isTimed && r.status->time <= rule.lastTime && canApply(r.rules->list[i], present);
    return mayApply && SearchForAnEvent<View>(network, i).succeeds();
  });
}

}  // namespace coevo::engine
