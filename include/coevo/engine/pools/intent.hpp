// What a candidate of `pools` would read and change, so that many lanes can take candidates at once.
#pragma once

#include "coevo/engine/pools/events.hpp"

namespace coevo::engine {

/// One lane's candidate, worked out against the present state without changing it. Lanes may commit together if none
/// has read a node that an earlier one changes, or a reserved place that an earlier one fills.
class PoolIntent {
 public:
  /// A rewiring changes the lists of the link's two ends and of its target.
  static constexpr u32 mostChanged = 3;

  /// It does nothing until workOut() is called.
  COEVO_FN explicit PoolIntent(const Realization& realization) : r_(realization) {}

  COEVO_FN void workOut(u64 index) {
    const PoolCandidates candidates(r_);
    const Candidate candidate = candidates.draw(index);
    firing_ = {index, candidate.band, candidates.siteOf(candidate)};
    if (firing_.site.node == none) {
      const u32 pool = table().ofRule[candidate.band];
      noteBlank(u64{1} << pool, (candidate.slot >> candidates.cellBits(candidate.band)) - table().pools[pool].size);
      return;
    }
    switch (events().screenedVerdict(firing_, [&](u32 /*node*/) { wasScreened_ = true; })) {
      case Verdict::Nothing:
        return;
      case Verdict::Forgets:
        return intendEdit(Step::Forget, none);
      case Verdict::Retires:
        return intendEdit(Step::Retire, none);
      case Verdict::Fires:
        return intendEvent();
    }
  }

  /// Then PoolEvents::take() must have the candidate, with no other at once.
  COEVO_FN bool needsTeam() const { return step_ == Step::WithTeam; }
  COEVO_FN bool fires() const { return step_ == Step::Change || step_ == Step::Cut || step_ == Step::Rewire; }
  COEVO_FN bool retires() const { return step_ == Step::Retire; }

  /// A node whose state or list it changes, or `none`.
  COEVO_FN u32 changed(u32 i) const { return changed_[i]; }

  /// The entries that it adds to a pool.
  COEVO_FN u32 entriesFor(u32 pool) const {
    return pool == ofNode_.pool ? ofNode_.count : pool == ofRows_.pool ? ofRows_.count : 0;
  }

  /// Of the reserved places of a pool that it read, how many come before the first. `none` if it read none.
  COEVO_FN u32 firstBlankReadIn(u32 pool) const {
    return (poolsWithBlanks_ >> pool) % 2 == 1 ? firstBlank_ : u32{none};
  }

  /// Whether test(node) holds for a node whose state or list it read.
  template <class Test>
  COEVO_FN bool readAny(const Test& test) const {
    if (firing_.site.node == none) return false;
    bool holds = false;
    const auto read = [&](u32 node) { holds = holds || (node != none && test(node)); };
    read(firing_.site.node);
    read(firing_.site.other);
    if (wasScreened_) passesShare(r_, firing_.candidate, rule(), read);
    if (step_ == Step::Change && clearsOut()) forEachNeighbour(changed_[0], read);
    if (step_ == Step::FailToLink) read(events().partnerOf(firing_.candidate, rule()).node);
    if (step_ == Step::Rewire) search([&](NodesOfStates::Found found) { read(found.node); });
    return holds;
  }

  /// The first half of a commit, during which no state may change.
  template <class Team>
  COEVO_FN void editLists(const Team& team, u32 slotOfRetiredLink) const {
    switch (step_) {
      case Step::Forget:
        return events().forget(team, firing_.site);
      case Step::Retire:
        team.add(r_.status->inertLinks, 1U);
        return events().retire(team, firing_.site, slotOfRetiredLink);
      case Step::Cut:
        return events().cut(team, firing_.site);
      case Step::Rewire:
        events().noteSearch(team, NodesOfStates(r_, rule().targets));
        return events().moveLink(team, firing_, target_);
      case Step::Change:
        return events().prepareChange(team, changed_[0], rule().result);
      case Step::Nothing:
      case Step::FailToLink:
        return;
      case Step::WithTeam:
        COEVO_UNREACHABLE();
    }
  }

  /// The second half, with the places of its first new entries.
  template <class Team>
  COEVO_FN void changeStateAndEnrol(const Team& team, u32 placeOfNode, u32 placeOfRows) const {
    if (step_ == Step::Change) r_.states[changed_[0]] = rule().result;
    const auto enter = [&](Entries entries, u32 place) {
      if (entries.count == 0) return;
      Pools(r_).enter(entries.pool, step_ == Step::Change ? changed_[0] : target_, place, entries.count);
      team.add(table().pools[entries.pool].size, entries.count);
    };
    enter(ofNode_, placeOfNode);
    enter(ofRows_, placeOfRows);
  }

 private:
  enum class Step : u8 { Nothing, Forget, Retire, Change, Cut, Rewire, FailToLink, WithTeam };

  struct Entries {
    u32 pool = noPool, count = 0;
  };

  COEVO_FN PoolTable& table() const { return r_.poolTable(); }
  COEVO_FN PoolEvents events() const { return PoolEvents(r_); }
  COEVO_FN const Rule& rule() const { return r_.rules->list[firing_.rule]; }
  COEVO_FN bool clearsOut() const { return events().becomesOwner(rule().actor, rule().result); }

  template <class Visit>
  COEVO_FN void forEachNeighbour(u32 node, const Visit& visit) const {
    const NodeRecord list = NeighbourRows(r_).record(node);
    for (u32 cell = list.start; cell < list.start + list.size; ++cell) visit(r_.work()[cell]);
  }

  /// `pools` has a bit for each pool that the place may be in.
  COEVO_FN void noteBlank(u64 pools, u32 blanksBefore) {
    poolsWithBlanks_ |= pools;
    firstBlank_ = lesser(firstBlank_, blanksBefore);
  }

  COEVO_FN void noteIfBlank(NodesOfStates::Found found, const NodesOfStates& nodes) {
    if (found.reserved == none) return;
    nodes.forEachPool([&](const Pool& pool) { noteBlank(u64{1} << (&pool - table().pools.data()), found.reserved); });
  }

  COEVO_FN Entries entriesLacking(u32 pool, u32 node, u32 neighbours) const {
    return {pool, pool == noPool ? 0 : Pools(r_).shortfall(pool, node, neighbours)};
  }

  COEVO_FN void intendEdit(Step step, u32 otherEnd) {
    step_ = step;
    changed_[0] = firing_.site.node;
    changed_[1] = otherEnd;
  }

  COEVO_FN void intendEvent() {
    switch (rule().kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Death:
        return intendChange();
      case RuleKind::Cut:
        return intendEdit(Step::Cut, NeighbourRows(r_).isOneSided() ? u32{none} : firing_.site.other);
      case RuleKind::Rewire:
        return intendRewiring();
      case RuleKind::Create: {
        const NodesOfStates::Found partner = events().partnerOf(firing_.candidate, rule());
        noteIfBlank(partner, NodesOfStates(r_, StateSet::of(rule().partner)));
        step_ = events().canTake(firing_.site.node, partner) ? Step::WithTeam : Step::FailToLink;
        return;
      }
      case RuleKind::Birth:
        step_ = Step::WithTeam;
        return;
    }
  }

  COEVO_FN void intendChange() {
    const NeighbourRows rows(r_);
    const u32 node = changed_[0] = events().actorOf(firing_);
    step_ = Step::Change;
    u32 neighbours = rows.record(node).size;
    if (clearsOut()) {
      forEachNeighbour(node, [&](u32 other) { neighbours -= rows.isLink(rule().actor, r_.states[other]) ? 0 : 1; });
    }
    ofNode_ = entriesLacking(table().ofNodesIn[rule().result], node, neighbours);
    ofRows_ = entriesLacking(table().ofLinksOf[rule().result], node, neighbours);
  }

  /// The target that a short search finds, or `none`. Calls look(found) for each probe.
  template <class Look>
  COEVO_FN u32 search(const Look& look) const {
    const NodesOfStates targets(r_, rule().targets);
    if (targets.areSurelyNone()) return none;
    const Probes probes = events().probesFor(firing_.candidate, targets);
    const auto takes = [&](NodesOfStates::Found found) {
      look(found);
      return events().canTake(events().actorOf(firing_), found);
    };
    if (const auto opening = events().openingProbe(firing_.candidate, targets); takes(opening)) return opening.node;
    const auto accepts = [&](u32 place) { return takes(targets.at(place)); };
    for (u32 part = 0; part < shortSearch; ++part) {
      if (const u32 place = probes.firstIn(part, accepts); place != none) return targets.at(place).node;
    }
    return none;
  }

  COEVO_FN void intendRewiring() {
    const NeighbourRows rows(r_);
    const u32 keeper = events().actorOf(firing_);
    step_ = Step::WithTeam;
    target_ = search([&](NodesOfStates::Found found) { noteIfBlank(found, NodesOfStates(r_, rule().targets)); });
    if (target_ == none) return;
    const NeighbourRows::Keepers grows = events().listsThatGrow(firing_, target_);
    if ((grows.first && rows.isFull(keeper)) || (grows.second && rows.isFull(target_))) return;

    intendEdit(Step::Rewire, grows.first || !rows.isOneSided() ? firing_.site.other : u32{none});
    if (!grows.second) return;
    changed_[2] = target_;
    ofRows_ = entriesLacking(table().ofLinksOf[r_.states[target_]], target_, rows.record(target_).size + 1);
  }

  const Realization& r_;
  Firing firing_{0, 0, {none, none, emptyRow}};
  Step step_ = Step::Nothing;
  bool wasScreened_ = false;
  u32 target_ = none;
  std::array<u32, mostChanged> changed_{none, none, none};
  Entries ofNode_, ofRows_;
  u64 poolsWithBlanks_ = 0;
  u32 firstBlank_ = none;
};

}  // namespace coevo::engine
