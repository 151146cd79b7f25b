// Takes a leap's candidates in order on one core.
#pragma once

#include <vector>

#include "coevo/engine/leap.hpp"
#include "cpu/event_recorder.hpp"
#include "cpu/quick_witness.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// An Action in one word, so that it is one load: from the lowest byte, the states of the first and second end
/// and the kind, and from bit 32 what it adds to the events (16 bits) and to the target nodes (16 bits).
/// Adding up a chunk's steps adds up those two.
using LoopStep = u64;

/// By band, then link type.
class LeapSteps {
 public:
  /// The fields of a word of `firings`, each of which can count a whole chunk.
  static constexpr u32 fieldBits = 11, rulesOfAWord = 5;
  static_assert(CandidateChunk::size < 1 << fieldBits);

  /// Does nothing if they are for the realization's rules and rates already.
  void prepare(const Realization& r);
  void forget() { rates_.clear(); }

  std::vector<LoopStep> steps;
  // For a Witness. Each has one more at the end, for a candidate that came to nothing after all.
  std::vector<SeenEvent> events;
  std::vector<std::vector<u64>> firings;  ///< by word: 1 in the field of the step's rule

 private:
  std::vector<double> rates_;
};

/// Two things make it fast, and neither changes a result.
///
/// Changes of state stay within one short loop, which takes no branch on them when they are frequent.
///
/// A rewiring does not wait for the link set, which is a cache miss and nearly always allows it. The link
/// moves at once, and several such moves are checked together. If one is in doubt, all that followed it is
/// undone and it is taken again with the set.
class LeapLoop {
 public:
  LeapLoop(const Realization& realization, const LeapSteps& steps, CandidateChunk& chunk)
      : r_(realization),
        leap_(realization),
        tables_(steps),
        steps_(steps.steps.data()),
        actions_(realization.actions()),
        chunk_(chunk) {}

  void run();
  /// With the same result, but one event at a time, for a log.
  void runLogged(EventRecorder& recorder);

 private:
  struct UncheckedMove {
    u32 candidate;  ///< in the chunk
    u32 shortlistSize;
    Link before, after;
  };
  static constexpr u32 mostUnchecked = 32;

  /// Set in `stepTaken_` if the candidate came to nothing after all.
  static constexpr u32 misfired = 1U << 31;

  /// From candidate `first` to `count_`.
  void takeCandidates(u32 first);
  template <bool Branchless>
  void takeCandidatesWith(u32 first);
  /// Likewise, in runs that are too short to pass a point at which the leap must end. Each is then shown to a Witness.
  void takeWitnessed();
  u32 lengthOfSafeRun() const;
  /// Both take the candidates from `first` to `count_`. The first gives false, with nothing done, if they may have
  /// come near anything of note.
  bool witnessTogether(u32 first) const;
  void witnessOneByOne(u32 first) const;
  u32 eventOf(u32 i) const { return lesser<u32>(stepTaken_[i], tables_.steps.size()); }
  void stopAt(u32 i) const;

  /// Goes from candidate `i` to the first that needs more than a change of state, or to the chunk's end.
  template <bool Branchless>
  u32 changeStates(u32 i);

  bool isScreenedOut(u32 i);
  /// Gives false if candidate `i` is no rewiring with a target close at hand.
  bool moveUnchecked(u32 i);
  /// The first node among the next search's probes that passes the test but for the link set, or `none`.
  u32 likelyTarget(const TargetTest& test);
  /// Checks the moves made before candidate `i`. Gives `i`, or the one in doubt, with all from it on undone.
  u32 checkMoves(u32 i);
  void undo(u32 from, u32 to);
  /// Gives whether it fired.
  bool fireChecked(u32 i);
  void takeLogged(EventRecorder& recorder);
  void makeRoomInSet() const;

  u32 slotOf(u32 i) const { return chunk_.place[i] - chunk_.placeOfSlot(r_, 0); }
  Link& endsOf(u32 i) const { return chunk_.ends()[chunk_.place[i]]; }
  Action actionOf(u32 i) const { return actions_[chunk_.row[i] + r_.typeOf(endsOf(i))]; }
  void addTally(LoopStep tally, i32 sign) const;

  const Realization& r_;
  Leap leap_;
  const LeapSteps& tables_;
  const LoopStep* steps_;
  const Action* actions_;
  CandidateChunk& chunk_;
  u32 count_ = 0;    ///< of the chunk's candidates
  u32 changes_ = 0;  ///< of state, in this chunk
  bool changesAreFrequent_ = true;

  std::array<u32, CandidateChunk::size> stepTaken_;  ///< by each candidate, for undoing
  std::array<UncheckedMove, mostUnchecked> moves_;
  BlockBatch firstProbes_{};  ///< a block for each search from `firstSearch_` on, drawn ahead
  u64 firstSearch_ = u64{1} << 63;
  u32 moveCount_ = 0;
  u32 moveLimit_ = mostUnchecked;  ///< lowered where doubts are common, as in a dense network
};

}  // namespace coevo::cpu
