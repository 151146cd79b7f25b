// Takes thousands of the candidates of `pools` at once, with the result of taking them one by one.
#pragma once

#include "pools/commit.cuh"
#include "pools/pool_attempt.cuh"
#include "team/window_witness.cuh"

namespace coevo::gpu {

/// A window is worked out in passes, and the realization does not change meanwhile.
///
///  1. Each candidate in the queue, at first all, is tried against the published edits of the candidates before it.
///  2. The edits that have changed are published.
///  3. A candidate is queued again if it has read something whose earlier edits have changed.
///
/// The first candidate in the queue gives its final edits, by induction. So the queue runs empty, and the edits are
/// then those of the serial order. Few candidates depend on one another, so that takes few passes. Then all commit.
///
/// The candidates are dealt out to the team's blocks. Each has its own queue, so it goes from step 3 to step 1 without
/// waiting for the others.
class Windows {
 public:
  __device__ explicit Windows(const BlockTeam& team) : space_(team.space()) {}

  /// At the start of a launch. The caller syncs.
  __device__ void clear(const BlockTeam& team) const {
    const TeamShape& shape = space_.shape();
    Counters(space_).clear(team, (1U << shape.counters) - 1);
    forEach(team, shape.window, [&](u32 candidate) { space_.at<u32>(shape.queuedIn)[candidate] = 0; });
    forgetUse(team);
    if (!BlockTeam::leadsBlock()) return;
    Workspace::ofBlock().poolWindow = greater(shape.window / 2, u32{leastSize});
    Workspace::ofBlock().poolPasses = Workspace::ofBlock().poolEvents = 0;
  }

  /// Takes some of the leap's next candidates. Gives whether the one after them must be taken by itself.
  __device__ __forceinline__ bool take(BlockTeam& team, const Realization& r) const {
    const u64 left = r.status->leap.end - r.status->leap.next;
    BlockScratch& ofBlock = Workspace::ofBlock();
    const u32 most = ofBlock.isWitnessed ? OwnEvents::mostCandidates * team.size() : none;
    workOut(team, r, static_cast<u32>(lesser<u64>(lesser(ofBlock.poolWindow, most), left)));

    const WindowUse used = space_.control().used;
    const u32 size = ofBlock.candidates;
    const u32 unfit = lesser(maxWindow - used.unfit, firstOverLimit(PoolCommit(r, space_.shape())));
    const u32 settled = lesser(ofBlock.keptUpToDate, lesser(unfit, maxWindow - used.unsettled));
    if (BlockTeam::leadsBlock()) adaptSize(size, settled, ofBlock.passes, used);
    const u32 end = unanimous(ofBlock.isWitnessed) ? showToWitness(team, r, settled) : settled;
    commit(team, r, end, lesser(used.edits, space_.shape().edits));
    return end < settled || (end < size && end == unfit);
  }

 private:
  static constexpr u32 leastSize = 16;
  /// Past this, the window ends at its first stale candidate.
  static constexpr u32 mostPasses = 16;

  __device__ u32& queued(u32 place) const { return space_.at<u32>(space_.shape().queue)[BlockTeam::dealtItem(place)]; }

  /// The caller syncs.
  __device__ void forgetUse(const BlockTeam& team) const {
    TeamControl& control = space_.control();
    forEach(team, maxCounters, [&](u32 counter) {
      control.totals[counter] = 0;
      control.lastChanges[counter] = {};
    });
    if (team.leads()) control.used = {};
    if (!BlockTeam::leadsBlock()) return;
    BlockScratch& ofBlock = Workspace::ofBlock();
    ofBlock.queued = ofBlock.furtherReadGroups = ofBlock.publishedEdits = ofBlock.publishedRevisions = 0;
  }

  __device__ __forceinline__ void workOut(const BlockTeam& team, const Realization& r, u32 size) const {
    BlockScratch& ofBlock = Workspace::ofBlock();
    const u32 dealt = BlockTeam::dealtCount(size);
    u32 queueLength = dealt;
    if (BlockTeam::leadsBlock()) ofBlock.candidates = size;
    for (u32 pass = 0;; ++pass) {
      if (BlockTeam::leadsBlock()) ofBlock.passes = pass + 1;
      ChangeFilter(space_, pass).clear(team);
      tryAll(r, dealt, queueLength, pass);
      team.sync();

      WindowUse& used = space_.anew().control().used;
      const Span edits{ofBlock.publishedEdits, lesser(used.edits, space_.shape().edits)};
      const Span revisions{ofBlock.publishedRevisions, used.revisions};
      const bool hasPostponed = pass < Attempt::firstFullPass && used.postponed != 0;
      if (pass > 0 && revisions.begin == revisions.end && !hasPostponed) return;
      const u32 unfit = maxWindow - used.unfit;
      if (BlockTeam::leadsBlock()) {
        ofBlock.queued = 0;
        ofBlock.poolPasses += 1;
        atomicMax(&used.readGroups, ofBlock.furtherReadGroups * gridDim.y);
      }
      publish(team, edits, revisions, pass);
      team.sync();

      if (BlockTeam::leadsBlock()) {
        ofBlock.publishedEdits = edits.end;
        ofBlock.publishedRevisions = revisions.end;
      }
      const u32 end = pass == 0 ? worthSettling(r, ofBlock.candidates) : ofBlock.keptUpToDate;
      if (pass == 0 && BlockTeam::leadsBlock()) ofBlock.keptUpToDate = end;
      queueStale(dealt, lesser(end, unfit), pass);
      BlockTeam::syncBlock();
      queueLength = ofBlock.queued;
      const bool awaitsFullPass = hasPostponed && pass + 1 < Attempt::firstFullPass;
      if (BlockTeam::isOneBlock() && queueLength == 0 && !awaitsFullPass) return;
    }
  }

  /// The leap will end at about the first candidate that is over a limit, so those well past it need not settle.
  __device__ u32 worthSettling(const Realization& r, u32 size) const {
    const u32 overLimit = lesser(size, firstOverLimit(PoolCommit(r, space_.shape())));
    return lesser(size, overLimit + overLimit / 8 + 64);
  }

  __device__ __forceinline__ void tryAll(const Realization& r, u32 dealt, u32 queueLength, u32 pass) const {
    // A warp takes its lanes' ways one after another, so a short queue is spread over all warps.
    const u32 lane = afresh(threadIdx.x);
    const u32 spread = lane % warpLanes * (blockDim.x / warpLanes) + lane / warpLanes;
    u32 place = 2 * queueLength > blockDim.x ? lane : spread;
    COEVO_NOT_UNROLLED
    for (; __ballot_sync(allLanes, place < queueLength) != 0; place += blockDim.x) {
      Birth birth{0, 0, none};
      if (place < queueLength) {
        Attempt attempt(space_, dealt, pass == 0 ? BlockTeam::dealtItem(place) : queued(place), pass);
        birth = PoolAttempt(r, space_.shape(), attempt).run();
        birth.newborn == none ? Drafts(r, space_, attempt).finish() : attempt.storeReads();
      }
      for (u32 births = __ballot_sync(allLanes, birth.newborn != none); births != 0; births &= births - 1) {
        const auto ofOwner = [&](u32 own) { return __shfl_sync(allLanes, own, static_cast<int>(lowestBit(births))); };
        attemptBirth(r, space_, dealt, pass, {ofOwner(birth.candidate), ofOwner(birth.rule), ofOwner(birth.newborn)});
      }
    }
  }

  __device__ void publish(const BlockTeam& team, Span edits, Span revisions, u32 pass) const {
    const EditLog log(space_);
    forEach(team, edits, [&](u32 edit) {
      if (const Filing filing = log.filing(edit); filing.changedIn == pass) log.publish(edit, filing);
    });
    // The last lanes have had the fewest of those.
    COEVO_NOT_UNROLLED
    for (u32 i = revisions.begin + (team.size() - 1 - team.rank()); i < revisions.end; i += team.size()) {
      const Revision revision = space_.at<Revision>(space_.shape().revisions)[i & (space_.shape().window - 1)];
      const Draft old = log.draft(revision.candidate);
      COEVO_NOT_UNROLLED
      for (u32 edit = old.first(); edit < old.first() + old.count(); ++edit) log.withdraw(edit, pass);
      log.draft(revision.candidate) = revision.draft;
    }
  }

  __device__ bool isStale(u32 key, u32 candidate, u32 pass) const {
    if (Key::isOfNode(key)) {
      bool stale = false;
      EditLog(space_).forEachEdit(
          key, candidate, [&](u32 /*edit*/, const Filing& filing) { stale = stale || filing.changedIn == pass; });
      return stale;
    }
    if (key == Key::postponed) return pass + 1 == Attempt::firstFullPass;
    const Counters counters(space_);
    const u32 counter = Key::counterIn(key);
    // A place that no one claims is as blank as it was, but the first may have been taken before.
    const bool mayMatter = Key::positionIn(key) < counters.total(counter) + (pass > 0 ? 1 : 0);
    return mayMatter && counters.changedBefore(counter, candidate, pass);
  }

  /// A lane sifts the reads of several groups through the filter, and then looks closely at the few that remain.
  __device__ void queueStale(u32 dealt, u32 end, u32 pass) const {
    constexpr u32 batch = 4;
    const EditLog log(space_);
    const ChangeFilter filter(space_, pass);
    const u32 groups =
        lesser(dealt + Workspace::ofBlock().furtherReadGroups, BlockTeam::dealtCount(space_.shape().readGroups));
    for (u32 first = threadIdx.x; first < groups; first += batch * blockDim.x) {
      std::array<ReadGroup, batch> some;
      COEVO_UNROLLED
      for (u32 i = 0; i < batch; ++i)
        some[i] = log.reads(BlockTeam::dealtItem(lesser(first + i * blockDim.x, groups - 1)));
      u32 suspects = 0;  // four bits a group
      COEVO_UNROLLED
      for (u32 i = 0; i < batch; ++i) {
        COEVO_UNROLLED
        for (u32 j = 0; j < 3; ++j) {
          const u32 key = some[i].keys[j];
          const u32 isCounter = Key::isOfNode(key) ? 0 : 1;
          const u32 isRead = key != none && first + i * blockDim.x < groups ? 1 : 0;
          suspects |= ((filter.mayHave(key) | isCounter) & isRead) << (4 * i + j);
        }
      }
      for (; suspects != 0; suspects &= suspects - 1) {
        const u32 ofBlock = first + lowestBit(suspects) / 4 * blockDim.x;
        const u32 group = BlockTeam::dealtItem(ofBlock);
        const u32 candidate = ofBlock < dealt ? group : log.reads(group).candidate;
        if (candidate < end && isStale(log.reads(group).keys[lowestBit(suspects) % 4], candidate, pass))
          enqueue(candidate, pass);
      }
    }
  }

  __device__ void enqueue(u32 candidate, u32 pass) const {
    WindowUse& used = space_.control().used;
    const u32 mark = Workspace::ofBlock().poolPasses;
    if (pass + 1 == mostPasses) {
      atomicMax(&used.unsettled, maxWindow - candidate);
    } else if (atomicExch(space_.at<u32>(space_.shape().queuedIn) + candidate, mark) != mark) {
      queued(atomicAdd(&Workspace::ofBlock().queued, 1U)) = candidate;
    }
  }

  /// The first candidate whose claims go past a counter's limit, or `none`. Each warp finds it by itself.
  __device__ u32 firstOverLimit(const PoolCommit& changes) const {
    static_assert(maxCounters <= warpLanes);
    const Counters counters(space_);
    const u32 counter = laneInWarp();
    u32 first = none;
    if (counter < changes.counters() && counters.total(counter) > 0) {
      const u32 limit = changes.limit(counter);
      if (counters.total(counter) > limit) first = counters.claimant(counter, limit).item;
    }
    return overWarp<Lesser>(first);
  }

  /// Gives the window's end, moved to the first turning point if there is one.
  __device__ __forceinline__ u32 showToWitness(BlockTeam& team, const Realization& r, u32 end) const {
    const EditLog log(space_);
    const u32 each = (end + team.size() - 1) / team.size();
    const u32 first = team.rank() * each;
    OwnEvents own(first);
    COEVO_NOT_UNROLLED
    for (u32 candidate = first; candidate < lesser(first + each, end); ++candidate) {
      const Draft draft = log.draft(candidate);
      COEVO_NOT_UNROLLED
      for (u32 edit = draft.first(); edit < draft.first() + draft.count(); ++edit) {
        if ((log.version(edit).flags & Version::Fires) != 0) own.add(candidate, log.filing(edit).rule);
      }
    }
    return WindowWitness(team, r, r.status->leap.next, own).noteUpTo(end);
  }

  __device__ __forceinline__ void commit(const BlockTeam& team, const Realization& r, u32 end, u32 edits) const {
    PoolCommit changes(r, space_.shape());
    const EditLog log(space_);
    const Counters counters(space_);
    const u32 counter = team.rank();
    const u32 inUse = __ballot_sync(allLanes, laneInWarp() < changes.counters() && counters.total(laneInWarp()) > 0);
    u32 claimed = 0;
    if (counter < changes.counters() && counters.total(counter) > 0) {
      claimed = end == space_.shape().window ? counters.total(counter) : counters.before(counter, end);
    }
    forEach(team, edits, [&](u32 edit) {
      const Filing filing = log.filing(edit);
      if (!filing.has(Filing::IsLive) || filing.candidate >= end) return;
      COEVO_ASSERT(filing.key != none);
      changes.make(team, log, edit, log.latest(filing.key, end).edit);
    });
    team.sync();

    Buckets(space_).clear(team);
    counters.clear(team, inUse);
    changes.settle();
    if (claimed > 0) changes.advance(counter, claimed);
    forgetUse(team);
    if (team.leads()) {
      r.status->leap.next += end;
      r.status->rounds += 1;
      r.status->roundCandidates += end;
    }
    team.sync();
  }

  /// A pass has a fixed cost, which a large window shares among more candidates. But it also needs more passes.
  __device__ void adaptSize(u32 size, u32 committed, u32 passes, const WindowUse& used) const {
    u32& next = Workspace::ofBlock().poolWindow;
    const TeamShape& shape = space_.shape();
    const auto fillsLogsTo = [&](u32 eighths) {
      return used.edits > shape.edits / 8 * eighths || used.words > shape.words / 8 * eighths ||
             used.readGroups > (shape.readGroups - size) / 8 * eighths;
    };
    if (committed < size) {
      next = (next + lesser(next, 3 * committed)) / 2;
      next -= fillsLogsTo(8) ? next / 4 : 0;
    } else if (passes > 8 || fillsLogsTo(7)) {
      next -= next / 8;
    } else if (passes < 7 && !fillsLogsTo(6) && size + 4 > next) {
      next += fillsLogsTo(3) ? next / 8 + 4 : next / 2;
    }
    next = lesser(greater(next / 4 * 4, u32{leastSize}), shape.window);
  }

  Workspace space_;
};

}  // namespace coevo::gpu
