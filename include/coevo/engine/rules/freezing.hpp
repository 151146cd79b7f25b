// Finds out whether any rule can still fire. The counts cannot show that: a node may have infected neighbours,
// but too few for its threshold.
#pragma once

#include "coevo/core/stopping.hpp"
#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/portion.hpp"
#include "coevo/engine/rules/effects.hpp"
#include "coevo/engine/rules/formulas.hpp"

namespace coevo::engine {

/// For one lane. It tries each way to name a rule's nodes, until one would fire now or later. It errs on the safe side
/// where a formula reads the clock.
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
        outline_(network.realization().rules->list[index].outline) {
    nodes_[rule_.nodes] = network.nodeSlots();
  }

  COEVO_FN u32 places() const {
    if (source_.sites == Source::Network) return 1;
    return pool_ == noPool ? network_.nodeSlots() : table_.pools[pool_].size;
  }

  /// The steps that it takes to show that nothing can fire at a place. If that is not so, or takes too many, `most`.
  COEVO_FN u64 stepsToRuleOut(u32 place, u64 most) {
    stepsLeft_ = most;
    const PoolEntry entry =
        pool_ == noPool ? PoolEntry{place, emptyRow} : network_.pools().entries(table_.pools[pool_])[place];
    const bool suits = source_.sites == Source::Network || network_.state(entry.node) == source_.own;
    return suits && succeedsAt(entry) ? most : most - stepsLeft_;
  }

 private:
  COEVO_FN bool succeedsAt(PoolEntry entry) {
    const Span cells = cellsOf(entry);
    COEVO_NOT_UNROLLED
    for (u32 cell = cells.begin; cell < cells.end; ++cell) {
      if (namesSite(entry.node, cell) && succeedsFrom(source_.sites == Source::Pairs ? 1 : rule_.siteNodes()))
        return true;
    }
    return false;
  }

  /// A site that is no link has one, in the empty row.
  COEVO_FN Span cellsOf(PoolEntry entry) const {
    if (!source_.isOnLinks()) return {emptyRow, emptyRow + 1};
    if (entry.firstCell != emptyRow) return {entry.firstCell, entry.firstCell + table_.plan.width()};
    const NodeRecord list = network_.rows().record(entry.node);
    return {list.start, list.start + list.size};
  }

  /// Gives false if the link in the cell does not suit the rule.
  COEVO_FN bool namesSite(u32 node, u32 cell) {
    if (source_.sites != Source::Network) nodes_[0] = node;
    if (!source_.isOnLinks()) return true;
    const u32 other = network_.rows().cells()[cell];
    if (other == none || !source_.others.has(network_.state(other))) return false;
    network_.standOn({node, other, cell});
    nodes_[0] = source_.otherActs ? other : node;
    if (rule_.per == RatePer::Link) nodes_[1] = source_.otherActs ? node : other;
    return hasKind(rule_.linkKinds, network_.rows().kindAt(cell));
  }

  /// The nodes before `first` are named.
  COEVO_FN bool succeedsFrom(u32 first) {
    NamedNodes tried{};
    bool allFit = true;  // of those that are named
    COEVO_NOT_UNROLLED
    for (u32 named = first;; --stepsLeft_) {
      if (allFit && isWorthGoingOn(named)) {
        if (named == rule_.nodes) return true;
        tried[named++] = 0;
      }
      if (named == first) return false;
      if (stepsLeft_ == 0) return true;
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
  u64 stepsLeft_ = 0;
  NamedNodes nodes_{};
};

/// Carries out Task::Search, or a portion of it. Each lane has its own view. If no candidate can fire, the realization
/// is frozen until a stay ends or an intervention comes. A rule whose ways are far more than the links is taken to
/// fire.
template <class Team, class View>
COEVO_FN void searchForAnEvent(Team& team, View& network, u32 allowance) {
  const Realization& r = network.realization();
  Status& status = *r.status;
  const StateSet present = statesPresent(r.population().inState, r.rules->states);
  const u64 mostSteps = 32 * (u64{status.nodeSlots} + status.liveLinks) + (1 << 16);
  Portion portion(team, status.bookmark, allowance);
  u64& steps = portion.sums().draws;  // of the present rule; `mostSteps` or more once any may fire

  COEVO_NOT_UNROLLED
  for (u32 index = 0; index < r.rules->count; ++index) {
    const GeneralRule& rule = r.rules->general.list[index];
    if (rule.isTimed || status.time > rule.lastTime || !canApply(r.rules->list[index], present)) continue;
    SearchForAnEvent<View> search(network, index);
    portion.pass(search.places(), [&](Span span) {
      if (span.begin == 0 && steps < mostSteps) steps = 0;
      for (u32 first = span.begin; first < span.end && steps < mostSteps; first += team.size()) {
        const u32 place = first + team.rank();
        steps += team.sum(place < span.end ? search.stepsToRuleOut(place, mostSteps - steps) : 0);
      }
    });
  }
  portion.passEach(0, [](u32 /*item*/) {});  // so that all lanes have read the status

  if (!portion.finish(status)) return;
  status.idleCandidates = 0;
  status.searchedAt = status.time;
  status.frozen = steps < mostSteps;
  if (status.frozen && r.rules->hasTimeline) status.dueAt = 0;  // which finds what will come next
}

}  // namespace coevo::engine
