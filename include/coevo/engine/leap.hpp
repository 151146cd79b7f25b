// The events of `leap`. A back end feeds it the candidates, with the effect of taking them in order.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/candidates.hpp"
#include "coevo/engine/early_stop.hpp"
#include "coevo/engine/screening.hpp"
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
    forEach(team, plan.nodeEnd + 1 - status.nodeSlots, [&](u32 i) {
      r_.states[status.nodeSlots + i] = vacant;
      if (Shortlist(r_).inUse()) r_.listings()[status.nodeSlots + i] = 0;
    });
    forEach(team, plan.linkEnd - status.linkSlots, [&](u32 i) {
      r_.links()[status.linkSlots + i] = {plan.nodeEnd, plan.nodeEnd};
    });
    if (Shortlist(r_).inUse() && plan.next == plan.first) Shortlist(r_).build(team);
    team.sync();
  }

  /// The node that acts: the one that changes, dies, or keeps the link.
  COEVO_FN u32 actor(Link ends, Action action) const { return actor(ends, action, r_.states[ends.first]); }

  static COEVO_FN u32 actor(Link ends, Action action, State ofFirstEnd) {
    const bool first =
        action.kind == Action::Change ? action.first != ofFirstEnd : action.kind != Action::RewireBySecond;
    return first ? ends.first : ends.second;
  }

  /// The node slot that a new link's candidate names as its other end.
  COEVO_FN u32 partnerOf(u64 candidate) const { return screeningDraw(r_, candidate, 0, r_.status->leap.nodeEnd); }

  /// Whether a candidate whose slot suits a screened rule is let through. It looks at nodes by stateOf(node).
  template <class StateOf>
  COEVO_FN bool passesScreen(u64 candidate, u32 actor, const Rule& rule, const StateOf& stateOf) const {
    if (rule.createsLink()) {
      const u32 partner = partnerOf(candidate);
      if (stateOf(partner) != rule.partner || partner == actor) return false;
    }
    return passesShare(r_, candidate, rule, stateOf);
  }

  COEVO_FN bool passesScreen(u64 candidate, u32 actor, const Rule& rule) const {
    return passesScreen(candidate, actor, rule, [this](u32 node) { return r_.states[node]; });
  }

  /// What a slot holds once its link is cut. The first end only spreads the void links over the link set.
  COEVO_FN Link voidLink(u32 slot) const {
    COEVO_EXPECT(r_.status->hasSentinel);
    return {slot % r_.status->nodeSlots, r_.status->sentinel};
  }

  /// The change in `Status::targetNodes` when a node goes from one state to another.
  static COEVO_FN i32 targetGain(const Rules& rules, State from, State to) {
    return static_cast<i32>(rules.targets.has(to)) - static_cast<i32>(rules.targets.has(from));
  }

  /// One lane, and no other at once: a change of state, a birth or a death.
  COEVO_FN void change(u32 node, State to) const {
    const State from = r_.states[node];
    r_.status->targetNodes += targetGain(*r_.rules, from, to);
    r_.status->liveNodes += i32{to != vacant} - i32{from != vacant};
    r_.states[node] = to;
    Shortlist(r_).admit(node, to);
  }

  COEVO_FN TargetTest targetTest(u32 keeper, Action action) const {
    return {r_, keeper, r_.rules->list[action.rule].targets};
  }

  /// One lane.
  template <class Team>
  COEVO_FN void moveLink(const Team& team, u32 slot, Link link) const {
    COEVO_EXPECT(r_.status->workArea == WorkArea::LinkSet);
    COEVO_EXPECT(link.first != link.second);
    r_.links()[slot] = link;
    LinkSet(r_).insert(team, link, slot);
    team.add(r_.status->setEntries, 1U);
  }

  /// Gives whether reserved slots are left. If not, the leap must stop here.
  template <class Team>
  COEVO_FN bool giveBirth(Team& team, u64 candidate, Action action) const {
    Status& status = *r_.status;
    const Rule& rule = r_.rules->list[action.rule];
    const u32 newborn = status.nodeSlots;
    const u32 firstSlot = status.linkSlots;
    COEVO_EXPECT(newborn < status.leap.nodeEnd);
    const u32 count = lesser(rule.links, status.liveNodes);
    COEVO_EXPECT(!r_.rules->needsLinkSet || LinkSet(r_).hasRoom(count));
    choosePartners(team, r_, newborn, count, candidate, r_.links() + firstSlot);
    if (r_.rules->needsLinkSet) {
      const LinkSet set(r_);
      forEach(team, count, [&](u32 i) { set.prefetchFor(r_.links()[firstSlot + i]); });
      forEach(team, count, [&](u32 i) { set.insert(team, r_.links()[firstSlot + i], firstSlot + i); });
    }
    if (team.leads()) {
      change(newborn, rule.result);
      status.nodeSlots += 1;
      status.linkSlots += count;
      status.setEntries += count;
    }
    return newborn + 1 < status.leap.nodeEnd;
  }

  /// Takes one candidate that has passed any screening with the whole team, and gives whether it fired. The caller
  /// syncs.
  template <class Team>
  COEVO_FN bool fireTogether(Team& team, u64 index, u32 slot, u32 node, Action action) const {
    bool fired = true;
    bool endsLeap = false;
    switch (action.kind) {
      case Action::RewireByFirst:
      case Action::RewireBySecond: {
        const Search search = rewire(team, slot, node, action);
        fired = search.target != none;
        endsLeap = search.wasLong && targetsCollapsed(*r_.status);
        break;
      }
      case Action::Birth:
        endsLeap = !giveBirth(team, index, action);
        break;
      case Action::Create: {
        const Link link{node, partnerOf(index)};
        fired = !LinkSet(r_).contains(link);
        endsLeap = fired && !addLink(team, link);
        break;
      }
      case Action::Cut:
        if (team.leads()) r_.links()[slot] = voidLink(slot);
        break;
      case Action::Change:
      case Action::Death:
        if (team.leads()) change(node, r_.rules->list[action.rule].result);
        break;
      case Action::Nothing:
        COEVO_UNREACHABLE();
    }
    if (endsLeap && team.leads()) stopLeapAt(r_.status->leap, index);
    return fired;
  }

 private:
  /// Gives whether reserved slots are left.
  template <class Team>
  COEVO_FN bool addLink(Team& team, Link link) const {
    COEVO_EXPECT(r_.status->leap.creations > 0);
    COEVO_EXPECT(LinkSet(r_).hasRoom(1));
    const u32 left = r_.status->leap.creations - 1;
    team.sync();
    if (team.leads()) {
      moveLink(team, r_.status->linkSlots++, link);
      r_.status->leap.creations = left;
    }
    return left > 0;
  }

  /// The link stays if no node can take it.
  template <class Team>
  COEVO_FN Search rewire(Team& team, u32 slot, u32 keeper, Action action) const {
    COEVO_EXPECT(LinkSet(r_).hasRoom(1));
    Search search{none, false};
    if (r_.status->targetNodes > 0) {
      search = searchForTarget(team, Shortlist(r_).probes(r_.status->searches), targetTest(keeper, action));
    }
    if (team.leads()) {
      r_.status->searches += 1;
      if (search.target != none) moveLink(team, slot, {keeper, search.target});
    }
    return search;
  }

  const Realization& r_;
};

}  // namespace coevo::engine
