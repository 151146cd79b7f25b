// The events of `pools`. A back end feeds it the candidates, with the effect of taking them in order.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/screening.hpp"
#include "coevo/engine/targets.hpp"

namespace coevo::engine {

/// A candidate, with its site at this moment.
struct Firing {
  u64 candidate;
  u32 rule;
  Site site;
};

/// An event is an edit of states and lists, and then the enrolment of the nodes that it touched.
class PoolEvents {
 public:
  COEVO_FN explicit PoolEvents(const Realization& realization)
      : r_(realization), table_(realization.poolTable()), pools_(realization) {}

  COEVO_FN const Pools& pools() const { return pools_; }
  COEVO_FN const NeighbourRows& rows() const { return pools_.rows(); }

  /// The node that changes, dies, or keeps the link.
  COEVO_FN u32 actorOf(const Firing& firing) const {
    return table_.plan.partnerDrives(firing.rule) ? firing.site.other : firing.site.node;
  }

  /// A rewiring's first probe, which nearly always finds its target. Like the candidates, four share a Philox block,
  /// and they can be drawn ahead.
  COEVO_FN NodesOfStates::Found openingProbe(u64 candidate, const NodesOfStates& targets) const {
    const u32 word = r_.random.block(Purpose::OpeningProbe, candidate / 4).word(candidate % 4);
    if (!scalesFairly(word, targets.room())) return {none, false, none};
    return targets.at(scaled(word, targets.room()));
  }

  /// The probes that follow it.
  COEVO_FN Probes probesFor(u64 candidate, const NodesOfStates& targets) const {
    return {r_.random, Purpose::PoolTarget, candidate, targets.room(), nullptr, targets.arePooled()};
  }

  /// Whether the keeper may link to what a probe found.
  COEVO_FN bool canTake(u32 keeper, NodesOfStates::Found found) const {
    return found.isInStates && found.node != keeper && !rows().linked(keeper, found.node);
  }

  /// One lane: all of a change of state or a death, but for writing the new state.
  template <class Team>
  COEVO_FN void prepareChange(const Team& team, u32 node, State to) const {
    const bool clearsOut = table_.plan.makesOwner(r_.states[node], to);
    if (clearsOut) rows().clearOut(team, node);
    if (clearsOut || to == vacant) noteLinkEdit(team);
    if (to == vacant) team.add(r_.status->liveNodes, 0 - 1U);
  }

  /// One lane: a dead neighbour, or an inert link, leaves the list.
  template <class Team>
  COEVO_FN void forget(const Team& team, Site site) const {
    rows().erase(team, site.node, site.cell);
    noteLinkEdit(team);
  }

  /// One lane: an inert link goes to this slot of the link array. The caller counts it.
  template <class Team>
  COEVO_FN void retire(const Team& team, Site site, u32 slot) const {
    COEVO_EXPECT(slot < r_.layout->linkRoom);
    r_.links()[slot] = {site.node, site.other};
    forget(team, site);
  }

  /// One lane, and no other at once.
  template <class Team>
  COEVO_FN void retireToNextSlot(const Team& team, Site site) const {
    Status& status = *r_.status;
    if (status.inertLinks < r_.layout->linkRoom) return retire(team, site, status.inertLinks++);
    status.outgrown = table_.leapMustEnd = true;
  }

  /// One lane.
  template <class Team>
  COEVO_FN void cut(const Team& team, Site site) const {
    forget(team, site);
    if (!rows().isOneSided()) rows().erase(team, site.other, rows().find(site.other, site.node));
    team.add(r_.status->liveLinks, 0 - 1U);
  }

  /// The lists that grow when a link is moved to `target`: the keeper's, and the target's.
  COEVO_FN NeighbourRows::Keepers listsThatGrow(const Firing& firing, u32 target) const {
    if (!rows().isOneSided()) return {false, true};
    if (!table_.plan.partnerDrives(firing.rule)) return {false, false};
    return rows().keepersOf({firing.site.other, target});
  }

  /// One lane.
  template <class Team>
  COEVO_FN void moveLink(const Team& team, const Firing& firing, u32 target) const {
    const Site site = firing.site;
    const u32 keeper = actorOf(firing);
    const NeighbourRows::Keepers grows = listsThatGrow(firing, target);
    const auto update = [&](u32 end, u32 cell) {
      end == keeper ? rows().replace(team, end, cell, target) : rows().erase(team, end, cell);
    };
    update(site.node, site.cell);
    if (!rows().isOneSided()) update(site.other, rows().find(site.other, site.node));
    if (grows.first) rows().append(team, keeper, target);
    if (grows.second) rows().append(team, target, keeper);
    team.seeTarget(target);
    noteLinkEdit(team);
  }

  /// One lane, and no other at once.
  template <class Team>
  COEVO_FN void rewireTo(const Team& team, const Firing& firing, u32 target) const {
    moveLink(team, firing, target);
    if (listsThatGrow(firing, target).second) pools_.enrolRows(target);
  }

  /// As take(), for a rewiring whose opening probe has failed.
  template <class Team>
  COEVO_FN bool rewireBySearch(Team& team, const Firing& firing, const NodesOfStates& targets) const {
    const Probes probes = probesFor(firing.candidate, targets);
    const u32 keeper = actorOf(firing);
    const Search search = searchForTarget(team, probes, [&](u32 place) { return canTake(keeper, targets.at(place)); });
    if (!team.leads()) return false;

    noteSearch(team, targets);
    if (search.wasLong) {
      // Targets have become rare. Their pools need sifting, or else the plan needs a pool for them.
      targets.forEachPool([](Pool& pool) { pool.siftingDue = 0; });
      if (!targets.arePooled()) r_.status->budget -= probes.pool;
      table_.leapMustEnd = true;
    }
    if (search.target != none) rewireTo(team, firing, targets.at(search.target).node);
    return search.target != none;
  }

  /// One lane: what a candidate does, after any screening by a share.
  COEVO_FN Verdict screenedVerdict(const Firing& firing) const {
    const Verdict verdict = PoolCandidates(r_).verdictAt(firing.rule, firing.site);
    if (verdict != Verdict::Fires) return verdict;
    const auto stateOf = [this](u32 node) { return r_.states[node]; };
    return passesShare(r_, firing.candidate, r_.rules->list[firing.rule], stateOf) ? verdict : Verdict::Nothing;
  }

  /// Takes a candidate with the whole team, and gives on the leading lane whether it fired. Lanes must have done
  /// reading before the call. The caller syncs, and ends the leap if it must.
  template <class Team>
  COEVO_FN bool take(Team& team, Verdict verdict, const Firing& firing) const {
    switch (verdict) {
      case Verdict::Nothing:
        return false;
      case Verdict::Forgets:
        if (team.leads()) forget(team, firing.site);
        return false;
      case Verdict::Retires:
        if (team.leads()) retireToNextSlot(team, firing.site);
        return false;
      case Verdict::Fires:
        return fire(team, firing);
    }
    COEVO_UNREACHABLE();
  }

  /// One lane: the partner that a new link's candidate names.
  COEVO_FN NodesOfStates::Found partnerOf(u64 candidate, const Rule& rule) const {
    const NodesOfStates partners(r_, StateSet::of(rule.partner));
    return partners.at(screeningDraw(r_, candidate, 0, partners.room()));
  }

  /// One lane: counts a search, which tells how much a pool's stale entries cost.
  template <class Team>
  COEVO_FN void noteSearch(const Team& team, const NodesOfStates& targets) const {
    targets.forEachPool([&](Pool& pool) { team.add(pool.searches, 1U); });
  }

 private:
  template <class Team>
  COEVO_FN void noteLinkEdit(const Team& team) const {
    team.add(table_.linkEdits, 1U);
  }

  template <class Team>
  COEVO_FN bool fire(Team& team, const Firing& firing) const {
    const Rule& rule = r_.rules->list[firing.rule];
    switch (rule.kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Death:
        if (team.leads()) {
          prepareChange(team, actorOf(firing), rule.result);
          r_.states[actorOf(firing)] = rule.result;
          pools_.enrol(actorOf(firing), rule.result);
        }
        return true;
      case RuleKind::Cut:
        if (team.leads()) cut(team, firing.site);
        return true;
      case RuleKind::Rewire:
        return rewire(team, firing, rule);
      case RuleKind::Create:
        return team.leads() && create(team, firing, rule);
      case RuleKind::Birth:
        giveBirth(team, firing.candidate, rule);
        return true;
      case RuleKind::General:  // which has a method of its own
        break;
    }
    COEVO_UNREACHABLE();
  }

  /// The link stays if no node can take it.
  template <class Team>
  COEVO_FN bool rewire(Team& team, const Firing& firing, const Rule& rule) const {
    const NodesOfStates targets(r_, rule.targets);
    if (targets.areSurelyNone()) return false;
    const NodesOfStates::Found opening = openingProbe(firing.candidate, targets);
    if (!canTake(actorOf(firing), opening)) return rewireBySearch(team, firing, targets);
    team.sync();
    if (team.leads()) {
      noteSearch(team, targets);
      rewireTo(team, firing, opening.node);
    }
    return true;
  }

  /// One lane, and no other at once.
  template <class Team>
  COEVO_FN void addLink(const Team& team, Link link) const {
    const NeighbourRows::Keepers keepers = rows().keepersOf(link);
    if (keepers.first) rows().append(team, link.first, link.second);
    if (keepers.second) {
      rows().append(team, link.second, link.first);
      pools_.enrolRows(link.second);
    }
  }

  /// One lane, and no other at once.
  template <class Team>
  COEVO_FN bool create(const Team& team, const Firing& firing, const Rule& rule) const {
    const NodesOfStates::Found partner = partnerOf(firing.candidate, rule);
    if (!canTake(firing.site.node, partner)) return false;
    team.seeTarget(partner.node);
    addLink(team, {firing.site.node, partner.node});
    pools_.enrolRows(firing.site.node);
    r_.status->liveLinks += 1;
    noteLinkEdit(team);
    return true;
  }

  template <class Team>
  COEVO_FN void giveBirth(Team& team, u64 candidate, const Rule& rule) const {
    Status& status = *r_.status;
    const u32 newborn = status.nodeSlots;
    COEVO_EXPECT(newborn < status.leap.nodePool);
    Link* links = r_.newbornLinks();
    const u32 count = choosePartners(team, r_, rule, candidate, links);
    team.sync();
    if (!team.leads()) return;

    for (u32 i = 0; i < count; ++i) prefetch(&rows().record(links[i].second));
    r_.states[newborn] = rule.result;
    rows().create(team, newborn, count);
    for (u32 i = 0; i < count; ++i) {
      const NodeRecord& list = rows().record(links[i].second);
      prefetch(rows().cells() + list.start + list.size);
    }
    for (u32 i = 0; i < count; ++i) addLink(team, links[i]);
    pools_.enrol(newborn, rule.result);
    status.nodeSlots += 1;
    status.liveNodes += 1;
    status.liveLinks += count;
    noteLinkEdit(team);
    table_.leapMustEnd = table_.leapMustEnd || status.nodeSlots == status.leap.nodePool;
  }

  const Realization& r_;
  PoolTable& table_;
  Pools pools_;
};

}  // namespace coevo::engine
