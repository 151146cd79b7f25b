// Ends an attempt: its edits are to be published if they differ from those of the candidate's last.
#pragma once

#include "pools/node_versions.cuh"

namespace coevo::gpu {

class Drafts {
 public:
  __device__ Drafts(const Realization& realization, const Workspace& space, Attempt& attempt)
      : space_(space), log_(space), attempt_(attempt), recordWords_(realization.poolTable().recordWords) {}

  /// One lane.
  __device__ void finish() const {
    attempt_.storeReads();
    const Span own = attempt_.reserved();
    const Draft now = Draft::of(own.begin, attempt_.hasGivenUp() ? 0 : own.end - own.begin);
    bool stands = !attempt_.hasGivenUp();
    if (attempt_.pass() == 0) {
      log_.draft(attempt_.candidate()) = now;
    } else if (stands) {
      const Draft old = log_.draft(attempt_.candidate());
      stands = old.count() != now.count();
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < greater(old.count(), now.count()); ++i) stands = differs(old, now, i) || stands;
      if (stands) askForRevision(now);
    }
    if (!stands) attempt_.edits().discard(own);
  }

  /// A whole warp, whose lane i has made edit i of the draft.
  __device__ void finishTogether(Draft now) const {
    attempt_.storeReads();
    const Draft old = log_.draft(attempt_.candidate());
    COEVO_EXPECT(attempt_.pass() > 0 && old.count() <= warpLanes);
    const bool isWhole = __ballot_sync(allLanes, attempt_.hasGivenUp()) == 0;
    const bool stands = __ballot_sync(allLanes, isWhole && differs(old, now, laneInWarp())) != 0;
    if (!stands) return attempt_.edits().discard(attempt_.reserved());
    if (laneInWarp() == 0) askForRevision(now);
  }

 private:
  __device__ void askForRevision(Draft now) const {
    const u32 place = atomicAdd(&space_.control().used.revisions, 1U) & (space_.shape().window - 1);
    space_.at<Revision>(space_.shape().revisions)[place] = {attempt_.candidate(), now};
  }

  /// Compares edit i of two drafts, and notes which counters' places change.
  __device__ bool differs(Draft old, Draft now, u32 i) const {
    const Filing blank{none, 0, 0, vacant, 0, 0, 0};
    const Filing was = i < old.count() ? log_.filing(old.first() + i) : blank;
    const Filing is = i < now.count() ? log_.filing(now.first() + i) : blank;
    bool fillsAlike = was.key == is.key && was.has(Filing::HasVersion) == is.has(Filing::HasVersion);
    bool found = !fillsAlike || was.state != is.state || was.rule != is.rule;
    if (fillsAlike && is.has(Filing::HasVersion)) {
      const Version before = log_.version(old.first() + i);
      const Version after = log_.version(now.first() + i);
      fillsAlike = before.detail == after.detail;
      found = found || !fillsAlike || !areAlike(before, after);
    }
    if (!was.has(Filing::HasClaims) && !is.has(Filing::HasClaims)) return found;
    const Claims claimed = was.has(Filing::HasClaims) ? log_.claims(old.first() + i) : Claims();
    const Claims claims = is.has(Filing::HasClaims) ? log_.claims(now.first() + i) : Claims();
    COEVO_UNROLLED
    for (u32 j = 0; j < claims.list.size(); ++j) {
      if (claimed.list[j].bits == claims.list[j].bits && (fillsAlike || j < Claims::firstFilled)) continue;
      found = found || claimed.list[j].bits != claims.list[j].bits;
      Counters(space_).noteChange(claimed.list[j], attempt_.candidate(), attempt_.pass());
      Counters(space_).noteChange(claims.list[j], attempt_.candidate(), attempt_.pass());
    }
    return found;
  }

  __device__ bool areAlike(const Version& a, const Version& b) const {
    if (a.listing != b.listing || a.flags != b.flags || !haveSameWords(a.recordAt, b.recordAt, recordWords_))
      return false;
    if (a.listAt == none || b.listAt == none) return a.listAt == b.listAt;
    return haveSameWords(a.listAt, b.listAt, log_.recordOf(a).size);
  }

  __device__ bool haveSameWords(u32 first, u32 second, u32 count) const {
    u32 differences = 0;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < count; i += 4) {
      const FourWords some = *reinterpret_cast<const FourWords*>(log_.words() + first + i);
      const FourWords others = *reinterpret_cast<const FourWords*>(log_.words() + second + i);
      for (u32 j = 0; j < 4; ++j) differences |= some.words[j] ^ others.words[j];
    }
    return differences == 0;
  }

  Workspace space_;
  EditLog log_;
  Attempt& attempt_;
  u32 recordWords_;
};

}  // namespace coevo::gpu
