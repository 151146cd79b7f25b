// When a realization is over. It has **died out** once no node is in an active state, and no rule can bring one back.
// It has **stopped** once it has died out, or no node can change again. Links may still move after either.
//
// Both are judged from which states and which kinds of link there are. So a rewiring counts as possible even where its
// node is already linked to every target. That errs on the safe side: what has stopped by these tests has truly
// stopped.
#pragma once

#include "coevo/core/rules.hpp"

namespace coevo {

/// A bit for each rule of a table.
using RuleSet = u64;
static_assert(maxRules <= 64);

/// The states that have a node. `nodes` is by state.
template <class Counts>
COEVO_FN StateSet statesPresent(const Counts& nodes, u32 stateCount) {
  return {bitsWhere<u32>(stateCount, [&](u32 state) { return nodes[state] > 0; })};
}

/// Whether all the states that the rule needs are there.
COEVO_FN bool canApply(const Rule& rule, StateSet present) {
  const bool hasActor = rule.actor == vacant || present.has(rule.actor);
  const bool hasPartner = rule.partner == vacant || present.has(rule.partner);
  const bool hasTarget = rule.targets.empty() || rule.targets.meets(present);
  const bool hasRate = rule.scaledBy.empty() || rule.scaledBy.meets(present);
  const bool hasNeighbour = rule.outline.neighbours.empty() || rule.outline.neighbours.meets(present);
  return hasActor && hasPartner && hasTarget && hasRate && hasNeighbour && present.hasAll(rule.outline.needs);
}

/// These states, and all that the rules can make from them.
COEVO_FN StateSet statesWithinReach(const Rule* rules, u32 count, StateSet reached) {
  for (StateSet before{none}; before.bits != reached.bits;) {
    before = reached;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < count; ++i) {
      if (canApply(rules[i], reached)) reached.add(rules[i].statesMade());
    }
  }
  return reached;
}

COEVO_FN bool hasDiedOut(const Rules& rules, StateSet present) {
  return !rules.active.empty() && !statesWithinReach(rules.list.data(), rules.count, present).meets(rules.active);
}

/// Whether one of some rules acts on the links between `end` and one of `otherEnds`.
COEVO_FN bool actOnLinks(const Rules& rules, RuleSet some, State end, StateSet otherEnds) {
  return anyOf(rules.count, [&](u32 i) {
    const Rule& rule = rules.list[i];
    if ((some >> i) % 2 == 0 || !rule.actsOnLink()) return false;
    return (rule.actor == end && otherEnds.has(rule.partner)) || (rule.partner == end && otherEnds.has(rule.actor));
  });
}

/// The rules that change a node, those that make the links which these need, and those that take such links away. No
/// node can change again if and only if none of them has a place to fire.
COEVO_FN RuleSet rulesThatBearOnNodes(const Rules& rules, StateSet present) {
  RuleSet leading = 0;  // to a change of a node
  RuleSet removing = 0;
  for (RuleSet before = 1; before != leading;) {
    before = leading;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < rules.count; ++i) {
      const Rule& rule = rules.list[i];
      if (!canApply(rule, present)) continue;
      const StateSet oldEnd = StateSet::of(rule.partner);
      const StateSet newEnds = rule.createsLink() ? oldEnd : rule.targets;
      if (rule.changesNode() || actOnLinks(rules, leading, rule.actor, newEnds)) {
        leading |= RuleSet{1} << i;
      } else if (rule.actsOnLink() && actOnLinks(rules, leading, rule.actor, oldEnd)) {
        removing |= RuleSet{1} << i;
      }
    }
  }
  return leading | removing;
}

/// Under general rules a rate may depend on any link. So while one rule can change a node, all that can apply bear on
/// that.
COEVO_FN RuleSet generalRulesThatBearOnNodes(const Rules& rules, StateSet present) {
  const auto applying = bitsWhere<RuleSet>(rules.count, [&](u32 i) { return canApply(rules.list[i], present); });
  const bool nodesCanChange =
      anyOf(rules.count, [&](u32 i) { return (applying >> i) % 2 == 1 && rules.list[i].changesNode(); });
  return nodesCanChange ? applying : 0;
}

/// Those that decide whether a realization has stopped. So the last event of one of them is the one that stops it.
COEVO_FN RuleSet rulesThatMatter(const Rules& rules, StateSet present) {
  if (hasDiedOut(rules, present)) return 0;
  return rules.hasTimeline ? generalRulesThatBearOnNodes(rules, present) : rulesThatBearOnNodes(rules, present);
}

/// Whether an intervention may yet set it going again. So many scheduled ones are over, and the triggers with these
/// bits.
COEVO_FN bool mayRevive(const Rules& rules, StateSet present, u32 scheduledDone, u32 fired) {
  const Schedule& schedule = rules.general.schedule;
  StateSet made;
  const auto expect = [&](const Measure& measure) {
    made.add(measure.movesNodes() ? StateSet::of(measure.to) : StateSet());
  };
  for (u32 i = scheduledDone; i < schedule.scheduledCount; ++i) expect(schedule.scheduled[i].measure);
  const bool countsMayChange = !made.empty() || generalRulesThatBearOnNodes(rules, present) != 0;
  for (u32 i = 0; countsMayChange && i < schedule.triggeredCount; ++i) {
    if ((fired >> i) % 2 == 0) expect(schedule.triggered[i].measure);
  }
  return !made.empty() && !hasDiedOut(rules, {present.bits | made.bits});
}

/// A sample's counts begin with the nodes by state, and go on with the links in this order.
COEVO_FN u32 placeOfLinkCount(u32 a, u32 b, u32 stateCount) {
  const u32 later = greater(a, b);
  return stateCount + later * (later + 1) / 2 + lesser(a, b);
}

/// Whether one of some rules has a place to fire, in a sample with these counts.
template <class Counts>
COEVO_FN bool anyCanFire(const Rules& rules, RuleSet some, const Counts& counts) {
  const StateSet present = statesPresent(counts, rules.states);
  return anyOf(rules.count, [&](u32 i) {
    const Rule& rule = rules.list[i];
    if ((some >> i) % 2 == 0 || !canApply(rule, present)) return false;
    const StateSet others =
        rule.actsOnLink() && rule.partner != vacant ? StateSet::of(rule.partner) : rule.outline.neighbours;
    const auto hasLinksTo = [&](u32 other) {
      return others.has(other) && counts[placeOfLinkCount(rule.actor, other, rules.states)] > 0;
    };
    return others.empty() || rule.outline.usesUncountedLinks || anyOf(rules.states, hasLinksTo);
  });
}

template <class Counts>
COEVO_FN bool hasStopped(const Rules& rules, const Counts& counts) {
  return !anyCanFire(rules, rulesThatMatter(rules, statesPresent(counts, rules.states)), counts);
}

}  // namespace coevo
