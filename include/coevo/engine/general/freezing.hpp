// Finds out whether any general rule can still fire. The counts cannot show that: a node may have infected neighbours,
// but too few for its threshold.
#pragma once

#include "coevo/core/stopping.hpp"
#include "coevo/engine/general/effects.hpp"

namespace coevo::engine {

/// Tries each way to name a rule's nodes, until one would fire now or later. It errs on the safe side where the ways
/// are far more than the links, and where a formula reads the clock.
class SearchForAnEvent {
 public:
  COEVO_FN SearchForAnEvent(ListedNetwork& network, u32 index)
      : network_(network),
        rule_(network.realization().rules->general.list[index]),
        outline_(network.realization().rules->list[index].outline),
        steps_(32 * (u64{network.nodeSlots()} + network.links()) + (1 << 16)) {
    nodes_[rule_.nodes] = network.nodeSlots();
  }

  COEVO_FN bool succeeds() {
    const bool isOnLinks = rule_.per == RatePer::Link;
    COEVO_NOT_UNROLLED
    for (u32 end = 0; end < (isOnLinks ? 2 * network_.links() : 1); ++end) {
      if ((!isOnLinks || fitsLinkFrom(end)) && succeedsFrom(isOnLinks ? 2 : 0)) return true;
    }
    return false;
  }

 private:
  COEVO_FN bool fitsLinkFrom(u32 end) {
    nodes_[0] = network_.nodeAtEnd(end);
    nodes_[1] = network_.nodeAtEnd(end ^ 1);
    network_.standOn(end / 2);
    return fits(0) && fits(1) && hasKind(rule_.linkKinds, network_.kindAt(end / 2));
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
        allFit = picking.weightOf(nodes_[last]) > 0 && fits(last);
      }
    }
  }

  COEVO_FN bool fits(u32 named) const { return rule_.picks[named].mustBe.has(network_.state(nodes_[named])); }

  COEVO_FN bool isWorthGoingOn(u32 named) const {
    if (named == rule_.earlyNodes && !mayHaveARate()) return false;
    return named < rule_.nodes || Effects(network_, rule_, nodes_).changeSomething();
  }

  COEVO_FN bool mayHaveARate() const {
    const u32 fixedParts = rule_.conditionReadsTheClock ? 0 : rule_.rateReadsTheClock ? 1 : 2;
    COEVO_NOT_UNROLLED
    for (u32 part = rule_.conditionLength > 0 ? 0 : 1; part < fixedParts; ++part) {
      if (valueAt(network_, nodes_, rule_.stepsOf(part), rule_.lengthOf(part)) == 0) return false;
    }
    if (fixedParts == 2) return true;
    if (rule_.per != RatePer::Node || outline_.neighbours.empty()) return true;
    for (u32 i = 0; i < network_.degree(nodes_[0]); ++i) {
      if (outline_.neighbours.has(network_.state(network_.neighbours(nodes_[0])[i]))) return true;
    }
    return false;
  }

  ListedNetwork& network_;
  const GeneralRule& rule_;
  const Outline& outline_;
  u64 steps_;
  NamedNodes nodes_{};
};

/// Until a stay ends, or an intervention comes.
COEVO_APART bool noCandidateCanFire(ListedNetwork& network) {
  const Realization& r = network.realization();
  const StateSet present = statesPresent(r.population().inState, r.rules->states);
  for (u32 i = 0; i < r.rules->count; ++i) {
    const GeneralRule& rule = r.rules->general.list[i];
    if (rule.isTimed || r.status->time > rule.lastTime || !canApply(r.rules->list[i], present)) continue;
    if (SearchForAnEvent(network, i).succeeds()) return false;
  }
  return true;
}

}  // namespace coevo::engine
