// The events of `leap`. A back end feeds it the candidates, with the effect of taking them in order.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/candidates.hpp"
#include "coevo/engine/targets.hpp"

namespace coevo::engine {

/// Tau-leaping by thinning. Every slot gets candidates at a rate that bounds its true one, and a candidate
/// fires only if its band has a rule for the slot as it is at that moment. There is no step-size error.
class Leap {
 public:
  COEVO_FN explicit Leap(const Realization& realization) : r_(realization) {}

  /// Voids the slots reserved for births and new links. Reserved links end at the vacant slot past the pool.
  template <class Team>
  COEVO_FN void begin(Team& team) const {
    const Status& status = *r_.status;
    const LeapPlan& plan = status.leap;
    forEach(team, plan.nodePool + 1 - status.nodeSlots, [&](u32 i) { r_.states[status.nodeSlots + i] = vacant; });
    forEach(team, plan.linkEnd - status.linkSlots, [&](u32 i) {
      r_.links()[status.linkSlots + i] = {plan.nodePool, plan.nodePool};
    });
    if (Shortlist(r_).inUse() && plan.next == plan.first) Shortlist(r_).build(team);
    team.sync();
  }

  /// The node that acts: the one that changes, dies, or keeps the link.
  COEVO_FN u32 actor(Link ends, Action action) const {
    const bool first =
        action.kind == Action::Change ? action.first != r_.states[ends.first] : action.kind != Action::RewireBySecond;
    return first ? ends.first : ends.second;
  }

  /// Whether a candidate whose slot suits a screened rule is let through. Calls read(node) for each node that it
  /// looks at. A new link needs a uniform node slot to hold a partner. A rate that is scaled by a share is thinned by
  /// the chance that a uniform live node is in that share.
  template <class Read>
  COEVO_FN bool passesScreen(u64 candidate, u32 actor, const Rule& rule, const Read& read) const {
    if (rule.kind == RuleKind::Create) {
      const u32 partner = screeningNode(candidate, 0);
      read(partner);
      if (r_.states[partner] != rule.partner || partner == actor) return false;
    }
    if (rule.scaledBy.empty()) return true;
    for (u32 part = 1; r_.status->liveNodes > 0; ++part) {
      const u32 node = screeningNode(candidate, part);
      read(node);
      if (r_.states[node] != vacant) return rule.scaledBy.has(r_.states[node]);
    }
    return false;
  }

  /// One lane. The first end only spreads the void links over the link set.
  COEVO_FN void cut(u32 slot) const { r_.links()[slot] = {slot % r_.status->nodeSlots, r_.status->sentinel}; }

  /// The change in `Status::targetNodes` when a node goes from one state to another.
  static COEVO_FN i32 targetGain(const Rules& rules, State from, State to) {
    return static_cast<i32>(rules.bands.isTarget[to]) - static_cast<i32>(rules.bands.isTarget[from]);
  }

  /// One lane: a change of state, or a death.
  template <class Team>
  COEVO_FN void change(const Team& team, u32 node, Action action) const {
    const State to = r_.rules->list[action.rule].result;
    team.add(r_.status->targetNodes, static_cast<u32>(targetGain(*r_.rules, r_.states[node], to)));
    if (to == vacant) team.add(r_.status->liveNodes, 0 - 1U);
    r_.states[node] = to;
    Shortlist(r_).admit(node, to);
  }

  COEVO_FN TargetTest targetTest(u32 keeper, Action action) const {
    return {r_, keeper, r_.rules->list[action.rule].targets};
  }

  /// One lane. The link set has room.
  template <class Team>
  COEVO_FN void moveLink(const Team& team, u32 slot, Link link) const {
    r_.links()[slot] = link;
    LinkSet(r_).insert(team, link, slot);
    team.add(r_.status->setEntries, 1U);
  }

  /// A search for a target that takes more blocks of probes than this is long, and is for fireTogether().
  static constexpr u32 shortSearch = 64;

  /// Gives whether reserved slots are left. If not, the leap must stop here. The link set has room.
  template <class Team>
  COEVO_FN bool giveBirth(Team& team, u64 candidate, Action action) const {
    Status& status = *r_.status;
    const Rule& rule = r_.rules->list[action.rule];
    const u32 newborn = status.nodeSlots;
    const u32 firstSlot = status.linkSlots;
    const u32 count = choosePartners(team, r_, rule, candidate, r_.links() + firstSlot);
    if (r_.rules->needsLinkSet) {
      const LinkSet set(r_);
      forEach(team, count, [&](u32 i) { set.prefetchFor(r_.links()[firstSlot + i]); });
      forEach(team, count, [&](u32 i) { set.insert(team, r_.links()[firstSlot + i], firstSlot + i); });
    }
    team.sync();
    if (team.leads()) {
      r_.states[newborn] = rule.result;
      if (Shortlist(r_).inUse()) r_.shortlisted()[newborn] = false;
      Shortlist(r_).admit(newborn, rule.result);
      status.targetNodes += targetGain(*r_.rules, vacant, rule.result);
      status.nodeSlots += 1;
      status.liveNodes += 1;
      status.linkSlots += count;
      status.setEntries += count;
    }
    return newborn + 1 < status.leap.nodePool;
  }

  /// Ends the leap at the time of `candidate`, and drops those after it. The k-th of m uniform times is
  /// distributed as the sum of k exponentials over that of m + 1. The sums are in fixed point, so that
  /// the order of addition does not matter.
  template <class Team>
  COEVO_FN void stopAt(Team& team, u64 candidate) const {
    LeapPlan& plan = r_.status->leap;
    u64 until = 0;
    u64 after = 0;
    for (u64 gap = plan.first + team.rank(); gap <= plan.end; gap += team.size()) {
      const Block bits = r_.random.block(Purpose::CandidateTime, plan.first, static_cast<u32>(gap - plan.first));
      (gap <= candidate ? until : after) += static_cast<u64>(exponential(bits.front()) * 0x1p38) + 1;
    }
    until = team.sum(until);
    after = team.sum(after);
    if (team.leads()) {
      const double share = static_cast<double>(until) / static_cast<double>(until + after);
      plan.endTime = lesser(plan.endTime, r_.status->time + share * (plan.endTime - r_.status->time));
      plan.end = candidate + 1;
    }
  }

  /// Takes one candidate that has passed any screening with the whole team, and gives whether it fired. The caller
  /// syncs.
  template <class Team>
  COEVO_FN bool fireTogether(Team& team, u64 index, u32 slot, u32 node, Action action) const {
    bool fired = true;
    bool endsLeap = false;
    if (action.rewires()) {
      const Search search = rewire(team, slot, node, action);
      fired = search.target != none;
      endsLeap = search.wasLong && targetsCollapsed(*r_.status);
    } else if (action.kind == Action::Birth) {
      endsLeap = !giveBirth(team, index, action);
    } else if (action.kind == Action::Create) {
      const Link link{node, screeningNode(index, 0)};
      fired = !LinkSet(r_).contains(link);
      endsLeap = fired && !addLink(team, link);
    } else if (team.leads()) {
      action.kind == Action::Cut ? cut(slot) : change(team, node, action);
    }
    if (endsLeap) stopAt(team, index);
    return fired;
  }

 private:
  struct Search {
    u32 target;
    bool wasLong;
  };

  COEVO_FN u32 screeningNode(u64 candidate, u32 part) const {
    return below(r_.random.block(Purpose::Screening, candidate, part).front(), r_.status->leap.nodePool);
  }

  /// Gives whether reserved slots are left. The link set has room.
  template <class Team>
  COEVO_FN bool addLink(Team& team, Link link) const {
    const u32 left = r_.status->leap.creations - 1;
    team.sync();
    if (team.leads()) {
      moveLink(team, r_.status->linkSlots++, link);
      r_.status->leap.creations = left;
    }
    return left > 0;
  }

  /// The link stays if no node can take it. The link set has room.
  template <class Team>
  COEVO_FN Search rewire(Team& team, u32 slot, u32 keeper, Action action) const {
    const Search search =
        r_.status->targetNodes == 0 ? Search{none, false} : findTarget(team, targetTest(keeper, action));
    if (team.leads()) {
      r_.status->searches += 1;
      if (search.target != none) moveLink(team, slot, {keeper, search.target});
    }
    return search;
  }

  template <class Team>
  COEVO_FN Search findTarget(Team& team, const TargetTest& test) const {
    const Probes probes = Shortlist(r_).probes(r_.status->searches);
    if (const u32 target = team.firstProbe(probes, 0, shortSearch, test); target != none) return {target, false};
    // After as many probes as slots, a look at every slot is no dearer than probing on.
    const u32 patience = greater(probes.pool / 4, u32{shortSearch});
    if (const u32 target = team.firstProbe(probes, shortSearch, patience, test); target != none) return {target, true};
    u32 any = none;
    for (u32 i = team.rank(); i < probes.pool && any == none; i += team.size()) {
      if (test(probes.list == nullptr ? i : probes.list[i])) any = i;
    }
    return {team.min(any) == none ? none : team.firstProbe(probes, patience, none, test), true};
  }

  const Realization& r_;
};

}  // namespace coevo::engine
