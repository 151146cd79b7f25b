// The events of `direct`, on neighbour lists and rate trees.
#pragma once

#include "coevo/engine/birth.hpp"
#include "coevo/engine/neighbours.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

enum class Outcome {
  Fired,
  Nothing,  ///< as when a link has nowhere to go
  NoRoom,   ///< nothing was changed; the same event is drawn again once there is room
};

/// Each event reads and decides, syncs, and then shares the nodes that it touches out among the lanes.
class DirectEvents {
 public:
  COEVO_FN DirectEvents(const Realization& realization, u64 event)
      : r_(realization), trees_(realization), neighbours_(realization), event_(event) {}

  /// The caller syncs.
  template <class Team>
  COEVO_FN Outcome fire(Team& team, u32 ruleIndex) const {
    const Rule& rule = r_.rules->list[ruleIndex];
    team.seeRule(ruleIndex);
    if (rule.ratePer() == RatePer::Network) return giveBirth(team, rule);
    const LinkChange what = linkChangeOf(rule.kind);
    const PickedSite site = pickSite(team, ruleIndex, what.drops || (team.namesPartners() && rule.actsOnLink()));
    team.seeSite(site.actor, site.partner);
    if (what.drops || what.gains) return changeLink(team, rule, site, what);
    return change(team, site.actor, rule.actor, rule.result);
  }

 private:
  /// What the actor does with its links.
  struct LinkChange {
    bool drops, gains;
  };

  static COEVO_FN LinkChange linkChangeOf(RuleKind kind) {
    switch (kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Death:
      case RuleKind::Birth:
        return {.drops = false, .gains = false};
      case RuleKind::Cut:
        return {.drops = true, .gains = false};
      case RuleKind::Create:
        return {.drops = false, .gains = true};
      case RuleKind::Rewire:
        return {.drops = true, .gains = true};
      case RuleKind::General:  // which has a method of its own
        break;
    }
    COEVO_UNREACHABLE();
  }

  struct PickedSite {
    u32 actor, partner;
    u64 spareBits;
  };

  /// A uniform node or link at which the rule applies. The partner may be left as `none` unless it is needed.
  template <class Team>
  COEVO_FN PickedSite pickSite(Team& team, u32 ruleIndex, bool needsPartner) const {
    const u32 channel = r_.rules->channels.ofRule[ruleIndex];
    const Block bits = r_.random.block(Purpose::DirectPlace, event_);
    const Pick pick = trees_.find(team, channel, below(bits.front(), trees_.total(channel)));
    const Channel& picked = r_.rules->channels.list[channel];
    const bool centreActs = picked.centre == r_.rules->list[ruleIndex].actor;
    u32 other = none;
    if (needsPartner || !centreActs) {
      const u32* list = neighbours_.of(pick.item);
      const auto isTracked = [&](u32 i) { return r_.states[list[i]] == picked.tracked ? 1U : 0U; };
      other = list[team.pick(neighbours_.size(pick.item), pick.offset, isTracked).item];
    }
    if (centreActs) return {pick.item, other, bits.back()};
    return {other, pick.item, bits.back()};
  }

  template <class Team>
  COEVO_FN Outcome changeLink(Team& team, const Rule& rule, PickedSite site, LinkChange what) const {
    prefetch(neighbours_.of(site.actor));
    if (what.drops) prefetch(neighbours_.of(site.partner));
    const u32 target = what.gains ? chooseTarget(team, rule, site.actor, site.spareBits) : none;
    if (what.gains && target == none) return Outcome::Nothing;
    team.seeTarget(target);
    return relink(team, site.actor, site.partner, target);
  }

  /// A change of state, or a death if `to` is vacant.
  template <class Team>
  COEVO_FN Outcome change(Team& team, u32 node, State from, State to) const {
    COEVO_EXPECT(r_.states[node] == from);
    const bool dies = to == vacant;
    const bool noticed = dies || trees_.isTracked(from) || trees_.isTracked(to);
    const u32 degree = noticed ? neighbours_.size(node) : 0;
    const u32* list = noticed ? neighbours_.of(node) : nullptr;
    prefetch(list);
    team.sync();
    if (team.leads()) {
      trees_.countNode(team, node, from, -1);
      r_.states[node] = to;
      if (dies) {
        r_.lists()[node].size = 0;
        r_.status->liveNodes -= 1;
        r_.status->linksCurrent = false;
      } else {
        trees_.countNode(team, node, to, 1);
      }
    }
    if (dies) {
      u32 cut = 0;
      forEach(team, degree, [&](u32 i) { cut += r_.states[list[i]] != vacant ? 1 : 0; });
      team.add(r_.status->liveLinks, 0 - cut);
    }
    if (trees_.isTracked(from)) forEach(team, degree, [&](u32 i) { trees_.countNeighbour(team, list[i], from, -1); });
    if (trees_.isTracked(to)) forEach(team, degree, [&](u32 i) { trees_.countNeighbour(team, list[i], to, 1); });
    return Outcome::Fired;
  }

  template <class Team>
  COEVO_FN bool hasTarget(Team& team, const Rule& rule, u32 keeper) const {
    const u32 targets = trees_.nodesIn(rule.targets);
    if (targets > neighbours_.size(keeper) + 1) return true;
    u64 barred = 0;
    forEach(team, neighbours_.size(keeper),
            [&](u32 i) { barred += rule.targets.has(r_.states[neighbours_.of(keeper)[i]]) ? 1 : 0; });
    return team.sum(barred) + (rule.targets.has(rule.actor) ? 1 : 0) < targets;
  }

  /// A link's new end, or `none`. A rewiring draws until one will do, and a new link only once.
  template <class Team>
  COEVO_FN u32 chooseTarget(Team& team, const Rule& rule, u32 keeper, u64 bits) const {
    const bool drawsOnce = rule.createsLink();
    if (!drawsOnce && !hasTarget(team, rule, keeper)) return none;
    const StateSet states = drawsOnce ? StateSet::of(rule.partner) : rule.targets;
    for (u32 attempt = 1;; ++attempt) {
      const u32 target = trees_.findNode(team, states, below(bits, trees_.nodesIn(states)));
      prefetch(r_.lists() + target);
      if (target != keeper && !neighbours_.linked(keeper, target)) return target;
      if (drawsOnce) return none;
      bits = r_.random.block(Purpose::DirectPlace, event_, attempt).back();
    }
  }

  /// The keeper loses its link to `dropped` and gains one to `target`. Either may be `none`.
  template <class Team>
  COEVO_FN Outcome relink(Team& team, u32 keeper, u32 dropped, u32 target) const {
    if (target != none) {
      const u64 words = u64{neighbours_.wordsToGrow(target)} + (dropped == none ? neighbours_.wordsToGrow(keeper) : 0);
      if (!neighbours_.arenaHas(words)) return Outcome::NoRoom;
      prefetch(neighbours_.of(target));
    }
    team.sync();
    forEach(team, 3, [&](u32 role) {
      const u32 node = role == 0 ? keeper : role == 1 ? dropped : target;
      if (role != 2 && dropped != none) unlink(team, node, role == 0 ? dropped : keeper);
      if (role != 1 && target != none) link(team, node, role == 0 ? target : keeper);
    });
    if (team.leads()) {
      r_.status->linksCurrent = false;
      r_.status->liveLinks += (target != none ? 1 : 0) - (dropped != none ? 1 : 0);
    }
    return Outcome::Fired;
  }

  template <class Team>
  COEVO_FN Outcome giveBirth(Team& team, const Rule& rule) const {
    Status& status = *r_.status;
    const u32 newborn = status.nodeSlots;
    Link* links = r_.links();  // stale from here on, so free to hold the partners
    if (team.leads()) status.linksCurrent = false;
    const u32 count = choosePartners(team, r_, rule, event_, links);
    u64 words = 0;
    forEach(team, count, [&](u32 i) {
      words += neighbours_.wordsToGrow(links[i].second);
      prefetch(neighbours_.of(links[i].second) + neighbours_.size(links[i].second));
    });
    if (!neighbours_.arenaHas(team.sum(words) + Neighbours::startingRoom(count))) return Outcome::NoRoom;
    team.sync();
    if (team.leads()) {
      r_.states[newborn] = rule.result;
      trees_.countNode(team, newborn, rule.result, 1);
      neighbours_.create(team, newborn, count);
      for (u32 i = 0; i < count; ++i) {
        neighbours_.of(newborn)[i] = links[i].second;
        trees_.countNeighbour(team, newborn, r_.states[links[i].second], 1);
      }
      neighbours_.sort(newborn);
      status.nodeSlots += 1;
      status.liveNodes += 1;
      status.liveLinks += count;
    }
    forEach(team, count, [&](u32 i) {
      neighbours_.insert(team, links[i].second, newborn);
      trees_.countNeighbour(team, links[i].second, rule.result, 1);
    });
    return Outcome::Fired;
  }

  /// One lane: `node`'s half of a link.
  template <class Team>
  COEVO_FN void link(const Team& team, u32 node, u32 other) const {
    neighbours_.insert(team, node, other);
    trees_.countNeighbour(team, node, r_.states[other], 1);
  }

  template <class Team>
  COEVO_FN void unlink(const Team& team, u32 node, u32 other) const {
    neighbours_.erase(node, other);
    trees_.countNeighbour(team, node, r_.states[other], -1);
  }

  const Realization& r_;
  RateTrees trees_;
  Neighbours neighbours_;
  u64 event_;
};

}  // namespace coevo::engine
