// Takes the candidates of `pools` a block at a time, with the result of taking them one by one.
#pragma once

#include "coevo/engine/pools/intent.hpp"
#include "coevo/engine/pools/leap.hpp"
#include "prefix.cuh"

namespace coevo::gpu {

/// In a round, each lane works out one candidate against the present state, and claims the nodes whose state or list
/// it would change. New entries get their places in the pools by a scan, in the candidates' order. The lanes before the
/// first that read a claimed node, or a place that an earlier lane fills, then commit at once; the rest are drawn
/// again.
class PoolRounds {
 public:
  __device__ explicit PoolRounds(const Realization& realization)
      : r_(realization), table_(realization.poolTable()), leap_(realization), events_(realization) {}

  /// Takes leaps until the time `until` or until the planner is needed. It stops after `maxRounds`, and can go on.
  __device__ void run(BlockTeam& team, double until, u32 maxRounds) const {
    u32 fired = 0;
    for (u32 left = maxRounds; left > 0; --left) {
      if (leap_.isUnderWay()) {
        if (commitPrefix(team, fired).nextNeedsTeam) fireTogether(team, fired);
      } else if (leap_.isBeginning() || leap_.canBegin(until)) {
        leap_.begin(team, until, left * BlockTeam::size());
        if (leap_.isBeginning()) break;
      } else {
        break;
      }
    }
    const u64 events = BlockTeam::sum(fired);
    if (BlockTeam::leads()) {
      r_.status->events += events;
      r_.status->poolEvents += events;
    }
  }

 private:
  /// Where a lane's event puts what it adds.
  struct Places {
    u32 ofNode = 0, ofRows = 0;  ///< in their pools
    u32 ofRetiredLink = 0;
    bool overflow = false;
    bool readOneThatIsFilled = false;  ///< by an earlier lane
  };

  __device__ Places placesFor(const PoolIntent& intent) const {
    Places places;
    for (u32 index = 0; index < table_.count; ++index) {
      const Pool& pool = table_.pools[index];
      const u32 own = intent.entriesFor(index);
      const u32 before = BlockTeam::scan(own).before;
      if (own > 0) (pool.ofLinks ? places.ofRows : places.ofNode) = pool.size + before;
      places.overflow = places.overflow || pool.size + before + own > pool.room;
      places.readOneThatIsFilled = places.readOneThatIsFilled || intent.firstBlankReadIn(index) < before;
    }
    if (!table_.plan.owners.empty()) {
      const u32 own = intent.retires() ? 1 : 0;
      places.ofRetiredLink = r_.status->inertLinks + BlockTeam::scan(own).before;
      places.overflow = places.overflow || places.ofRetiredLink + own > r_.layout->linkRoom;
    }
    return places;
  }

  /// One lane.
  __device__ void passCandidates(u32 count) const {
    r_.status->leap.next += count;
    r_.status->roundCandidates += count;
  }

  __device__ Prefix commitPrefix(const BlockTeam& team, u32& fired) const {
    const u64 candidate = r_.status->leap.next + BlockTeam::rank();
    const bool pastEnd = candidate >= r_.status->leap.end;
    PoolIntent intent(r_);
    if (!pastEnd) intent.workOut(candidate);

    const Claims claims = BlockTeam::claims();
    std::array<u32, PoolIntent::mostChanged> cells{};
    for (u32 i = 0; i < PoolIntent::mostChanged; ++i) {
      cells[i] = intent.changed(i) == none ? u32{none} : claims.stake(intent.changed(i));
    }
    const Places places = placesFor(intent);  // whose scans show every lane the claims
    if (table_.count == 0) BlockTeam::sync();

    const auto isClaimed = [&](u32 node) { return claims.heldByEarlierLane(node); };
    const bool waits = pastEnd || places.readOneThatIsFilled || intent.readAny(isClaimed);
    const Prefix prefix = Prefix::agreeOn(waits, intent.needsTeam() || places.overflow);
    for (const u32 cell : cells) claims.release(cell);

    const bool commits = BlockTeam::rank() < prefix.committed;
    if (commits) intent.editLists(team, places.ofRetiredLink);
    BlockTeam::sync();  // since those edits read the states
    if (commits) intent.changeStateAndEnrol(team, places.ofNode, places.ofRows);
    fired += commits && intent.fires() ? 1 : 0;
    if (BlockTeam::leads()) {
      passCandidates(prefix.committed);
      r_.status->rounds += 1;
    }
    finishIfOver();
    return prefix;
  }

  __device__ void fireTogether(BlockTeam& team, u32& fired) const {
    const PoolCandidates candidates(r_);
    const u64 index = r_.status->leap.next;
    const Candidate candidate = candidates.draw(index);
    const Firing firing{index, candidate.band, candidates.siteOf(candidate)};
    // The lanes before it may have changed what it does.
    const Verdict verdict = events_.screenedVerdict(firing, [](u32 /*node*/) {});
    BlockTeam::sync();
    const bool hasFired = events_.take(team, verdict, firing);
    if (BlockTeam::leads()) {
      fired += hasFired ? 1 : 0;
      leap_.stopIfNeeded(index);
      passCandidates(1);
    }
    finishIfOver();
  }

  /// Ends a round.
  __device__ void finishIfOver() const {
    BlockTeam::sync();
    if (leap_.isUnderWay()) return;
    if (BlockTeam::leads()) leap_.finish();
    BlockTeam::sync();
  }

  const Realization& r_;
  PoolTable& table_;
  PoolLeap leap_;
  PoolEvents events_;
};

}  // namespace coevo::gpu
