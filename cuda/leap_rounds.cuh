// Takes a leap's candidates a block at a time, with the result of taking them one by one.
#pragma once

#include "coevo/engine/leap.hpp"
#include "prefix.cuh"

namespace coevo::gpu {

/// In a round, each lane works out one candidate against the present state, and claims the node that would
/// act. The lanes before the first that read a node claimed by an earlier one then commit at once; the rest
/// are drawn again. Claiming the keeper covers a rewiring, and claiming either end a cut: whoever reads that link, or
/// asks the link set about the old or the new one, has read that node too.
class LeapRounds {
 public:
  __device__ explicit LeapRounds(const Realization& realization) : r_(realization), leap_(realization) {}

  /// Stops after `maxRounds` or when the link set must be rebuilt, and can go on from there.
  __device__ void run(BlockTeam& team, u32 maxRounds) const {
    LeapPlan& plan = r_.status->leap;
    leap_.begin(team);
    // The position stays in shared memory, and not in a register.
    u32 fired = 0;
    for (u32 left = maxRounds; left > 0 && plan.next < plan.end && setHasRoom(); --left) {
      if (commitPrefix(team, fired).nextNeedsTeam) fireTogether(team, fired);
    }
    const u64 events = BlockTeam::sum(fired);
    if (BlockTeam::leads()) {
      if (plan.next < plan.end && !setHasRoom()) r_.status->index = WorkArea::LinkSetDue;
      r_.status->events += events;
    }
  }

 private:
  /// Claimed, like a node, by a lane that lengthens the shortlist.
  static constexpr u32 shortlistKey = none - 1;

  struct Intent {
    Candidate candidate{};
    Link ends{};
    Action action{};
    u32 actor = none;
    bool screened = false;  ///< if it failed, the action's kind is Nothing
  };

  __device__ bool setHasRoom() const {
    return !r_.rules->needsLinkSet || LinkSet(r_).hasRoom(LinkSet(r_).roundEntries());
  }

  __device__ const Rule& ruleOf(const Intent& intent) const { return r_.rules->list[intent.action.rule]; }

  __device__ Intent intentOf(u64 index) const {
    const FlatCandidates candidates(r_);
    Intent intent{candidates.draw(index)};
    intent.ends = candidates.ends(intent.candidate);
    intent.action = candidates.action(intent.candidate.band, intent.ends);
    if (intent.action.kind == Action::Nothing) return intent;
    intent.actor = leap_.actor(intent.ends, intent.action);
    intent.screened = r_.rules->screens && ruleOf(intent).isScreened();
    if (intent.screened && !leap_.passesScreen(index, intent.actor, ruleOf(intent), [](u32 /*node*/) {})) {
      intent.action.kind = Action::Nothing;
    }
    return intent;
  }

  /// One lane.
  __device__ void passCandidates(u32 count) const {
    r_.status->leap.next += count;
    r_.status->roundCandidates += count;
  }

  __device__ Prefix commitPrefix(const BlockTeam& team, u32& fired) const {
    const u32 rank = BlockTeam::rank();
    const auto index = [&] { return r_.status->leap.next + rank; };
    const bool pastEnd = index() >= r_.status->leap.end;
    const Intent intent = pastEnd ? Intent() : intentOf(index());
    const bool rewires = intent.action.rewires();

    const u32 searchesBefore = r_.rules->rewires ? BlockTeam::scan(rewires ? 1 : 0).before : 0;
    const Shortlist shortlist(r_);
    const auto probes = [&] { return shortlist.probes(r_.status->searches + searchesBefore); };
    u32 target = none;
    u32 probeBlocks = 0;
    while (rewires && r_.status->targetNodes != 0 && target == none && probeBlocks < shortSearch) {
      target = probes().firstIn(probeBlocks++, leap_.targetTest(intent.actor, intent.action));
    }
    const bool needsTeam =
        intent.action.kind == Action::Birth || intent.action.kind == Action::Create || (rewires && target == none);
    const Claims claims = BlockTeam::claims();
    const bool fires = intent.action.kind != Action::Nothing && !needsTeam;
    const u32 cell = fires ? claims.stake(intent.actor) : none;
    const bool admits = fires && !rewires && shortlist.needs(intent.actor, ruleOf(intent).result);
    const u32 listCell = admits ? claims.stake(shortlistKey) : none;
    BlockTeam::sync();

    const auto isStale = [&](u32 node) { return claims.heldByEarlierLane(node); };
    bool waits = pastEnd || isStale(intent.ends.first) || isStale(intent.ends.second);
    if (admits || (rewires && shortlist.inUse())) waits = waits || isStale(shortlistKey);
    if (intent.screened)
      leap_.passesScreen(index(), intent.actor, ruleOf(intent), [&](u32 node) { waits = waits || isStale(node); });
    for (u32 part = 0; part < probeBlocks && !waits && !needsTeam; ++part) {
      waits = probes().firstIn(part, isStale) != none;
    }
    const Prefix prefix = Prefix::agreeOn(waits, needsTeam);

    claims.release(cell);
    claims.release(listCell);
    if (rank + 1 == prefix.committed) r_.status->searches += searchesBefore + (rewires ? 1 : 0);
    if (BlockTeam::leads()) {
      passCandidates(prefix.committed);
      r_.status->rounds += 1;
    }
    if (fires && rank < prefix.committed) {
      if (rewires) {
        leap_.moveLink(team, intent.candidate.slot, {intent.actor, target});
      } else if (intent.action.kind == Action::Cut) {
        leap_.cut(intent.candidate.slot);
      } else {
        leap_.change(team, intent.actor, intent.action);
      }
      ++fired;
    }
    BlockTeam::sync();
    return prefix;
  }

  __device__ void fireTogether(BlockTeam& team, u32& fired) const {
    const u64 index = r_.status->leap.next;
    const Intent intent = intentOf(index);  // the lanes before it may have changed what it does
    BlockTeam::sync();
    if (BlockTeam::leads()) passCandidates(1);
    const bool hasFired = intent.action.kind != Action::Nothing &&
                          leap_.fireTogether(team, index, intent.candidate.slot, intent.actor, intent.action);
    if (hasFired && BlockTeam::leads()) ++fired;
    BlockTeam::sync();
  }

  const Realization& r_;
  Leap leap_;
};

}  // namespace coevo::gpu
