// One lane's try at one candidate of a window.
#pragma once

#include "pools/edit_log.cuh"

namespace coevo::gpu {

/// It sees the realization as the published edits of earlier candidates would leave it, notes what it reads, and files
/// its own edits unpublished. Until the window settles, those earlier edits may contradict one another. The candidate
/// is then tried again, so its result does not matter, but it must stay within its memory and come to an end.
class Attempt {
 public:
  /// By then the counters have mostly settled, so work that depends on them is seldom done twice.
  static constexpr u32 firstFullPass = 2;

  /// `size` of the window's candidates were dealt to this block.
  __device__ Attempt(const Workspace& space, u32 size, u32 candidate, u32 pass)
      : space_(space),
        log_(space),
        size_(size),
        candidate_(candidate),
        pass_(pass),
        edits_(space, candidate, pass, 0) {}

  /// For a further lane that works on a candidate whose own reads are stored.
  __device__ Attempt continued() {
    hasStoredReads_ = true;
    return *this;
  }

  __device__ u32 pass() const { return pass_; }
  /// Counted from the window's first.
  __device__ u32 candidate() const { return candidate_; }
  __device__ const EditLog& log() const { return log_; }
  /// After reserveEdits().
  __device__ EditWriter& edits() { return edits_; }

  /// For each round of a short loop, which would otherwise hold the addresses of all the tables in registers.
  __device__ void findTablesAnew() {
    const Workspace space = space_.anew();
    log_ = EditLog(space);
    edits_.useLog(log_);
  }

  /// Gives true in an early pass, and has the candidate tried again later. Meanwhile it should file its claims.
  __device__ bool postpones() {
    if (pass_ >= firstFullPass) return false;
    noteRead(Key::postponed);
    atomicOr(&space_.control().used.postponed, 1U);
    return true;
  }

  __device__ EditLog::Latest latest(u32 key) {
    noteRead(key);
    return pass_ == 0 ? EditLog::Latest{none, vacant} : log_.latest(key, candidate());
  }

  __device__ u32 claimedBefore(u32 counter) {
    noteRead(Key::ofCounter(counter, 0));
    return Counters(space_).total(counter) == 0 ? 0 : Counters(space_).before(counter, candidate());
  }

  /// The earlier candidate's edit that claims the counter's place, and which of its places that is. Or `none`.
  __device__ Pick claimant(u32 counter, u32 position) {
    const Counters counters(space_);
    const Pick pick = position < counters.total(counter) ? counters.claimant(counter, position) : Pick{none, 0};
    const bool isTaken = pick.item < candidate();
    noteRead(Key::ofCounter(counter, isTaken ? 0 : position));
    return isTaken ? log_.editClaiming(counter, pick) : Pick{none, 0};
  }

  /// Ends the window before this candidate, which the team's leader then takes by itself. That is always right.
  __device__ void giveUp() {
    atomicMax(&space_.control().used.unfit, maxWindow - candidate());
    hasGivenUp_ = true;
  }
  __device__ bool hasGivenUp() const { return hasGivenUp_; }

  /// Makes room for all of its edits, or gives up.
  __device__ bool reserveEdits(u32 count) { return usePlaces(takePlaces(count), count); }

  /// The two halves of that, for lanes that share the edits out.
  __device__ u32 takePlaces(u32 count) const { return atomicAdd(&space_.control().used.edits, count); }
  __device__ bool usePlaces(u32 first, u32 count) {
    COEVO_EXPECT(count_ == 0 && count <= Draft::mostEdits);
    const u32 room = space_.shape().edits;
    edits_.moveTo(lesser(first, room));
    count_ = lesser(count, room - lesser(first, room));
    if (count_ < count) giveUp();
    return count_ == count;
  }

  __device__ Span reserved() const { return {edits_.filed().begin, edits_.filed().begin + count_}; }

  /// Gives the first of them in EditLog::words(), or gives up and gives `none`.
  __device__ u32 reserveWords(u32 count) {
    const u32 room = space_.shape().words;
    constexpr u32 mostAtOnce = 1U << 16;
    const u32 first = count <= mostAtOnce ? atomicAdd(&space_.control().used.words, count) : room;
    if (u64{first} + count <= room) return first;
    giveUp();
    return none;
  }

  /// At its end. Further groups stay when the candidate is tried again, which does no harm.
  __device__ void storeReads() {
    if (!hasStoredReads_) {
      hasStoredReads_ = true;
      log_.reads(candidate()).keys = keys_;
      return;
    }
    if (keys_[0] == none) return;
    const u32 group = BlockTeam::dealtItem(size_ + atomicAdd(&Workspace::ofBlock().furtherReadGroups, 1U));
    if (group >= space_.shape().readGroups) return giveUp();
    log_.reads(group) = {{.candidate = candidate()}, keys_};
  }

 private:
  __device__ void noteRead(u32 key) {
    if (keys_[2] != none) {
      storeReads();
      keys_ = {none, none, none};
    }
    keys_ = {key, keys_[0], keys_[1]};
  }

  Workspace space_;
  EditLog log_;
  u32 size_, candidate_, pass_;
  EditWriter edits_;
  u32 count_ = 0;                              ///< of the edits that it has reserved
  std::array<u32, 3> keys_{none, none, none};  ///< that it has read, and not yet stored
  bool hasStoredReads_ = false;
  bool hasGivenUp_ = false;
};

}  // namespace coevo::gpu
