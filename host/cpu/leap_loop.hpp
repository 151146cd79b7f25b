// Takes a leap's candidates in order on one core.
#pragma once

#include <vector>

#include "coevo/engine/leap.hpp"
#include "cpu/event_recorder.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// An Action in one word, so that it is one load: from the lowest byte, the states of the first and second end
/// and the kind, and from bit 32 what it adds to the events (16 bits) and to the target nodes (16 bits).
/// Adding up a chunk's steps adds up those two.
using LoopStep = u64;

/// By band, then link type.
std::vector<LoopStep> loopSteps(const Rules& rules);

/// Two things make it fast, and neither changes a result.
///
/// Changes of state stay within one short loop, which takes no branch on them when they are frequent.
///
/// A rewiring does not wait for the link set, which is a cache miss and nearly always allows it. The link
/// moves at once, and several such moves are checked together. If one is in doubt, all that followed it is
/// undone and it is taken again with the set.
class LeapLoop {
 public:
  LeapLoop(const Realization& realization, const std::vector<LoopStep>& steps, CandidateChunk& chunk)
      : r_(realization), leap_(realization), steps_(steps.data()), chunk_(chunk) {}

  void run();
  /// With the same result, but one event at a time, for a Witness and for the recorder unless that is null.
  void runWatched(EventRecorder* recorder);

 private:
  struct UncheckedMove {
    u32 candidate;  ///< in the chunk
    u32 shortlistSize;
    Link before, after;
  };
  static constexpr u32 mostUnchecked = 32;

  template <bool Branchless>
  void takeChunk();
  /// Goes from candidate `i` to the first that needs more than a change of state, or to the chunk's end.
  template <bool Branchless>
  u32 changeStates(u32 i);

  bool isScreenedOut(u32 i) const;
  /// Gives false if candidate `i` is no rewiring with a target close at hand.
  bool moveUnchecked(u32 i);
  /// The first node among the next search's probes that passes the test but for the link set, or `none`.
  u32 likelyTarget(const TargetTest& test);
  /// Checks the moves made before candidate `i`. Gives `i`, or the one in doubt, with all from it on undone.
  u32 checkMoves(u32 i);
  void undo(u32 from, u32 to);
  /// Gives whether it fired.
  bool fireChecked(u32 i);
  void takeWatched(u32 i, EventRecorder* recorder);
  void makeRoomInSet() const;

  u32 slotOf(u32 i) const { return chunk_.place[i] - chunk_.placeOfSlot(r_, 0); }
  Link& endsOf(u32 i) const { return chunk_.ends()[chunk_.place[i]]; }
  Action actionOf(u32 i) const { return r_.rules->bands.actions[chunk_.row[i] + r_.typeOf(endsOf(i))]; }
  void addTally(LoopStep tally, i32 sign) const;

  const Realization& r_;
  Leap leap_;
  const LoopStep* steps_;
  CandidateChunk& chunk_;
  u32 count_ = 0;    ///< of the chunk's candidates
  u32 changes_ = 0;  ///< of state, in this chunk

  std::array<u32, CandidateChunk::size> stepTaken_;  ///< by each candidate, for undoing
  std::array<UncheckedMove, mostUnchecked> moves_;
  BlockBatch firstProbes_{};  ///< a block for each search from `firstSearch_` on, drawn ahead
  u64 firstSearch_ = u64{1} << 63;
  u32 moveCount_ = 0;
  u32 moveLimit_ = mostUnchecked;  ///< lowered where doubts are common, as in a dense network
};

}  // namespace coevo::cpu
