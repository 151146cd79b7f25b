// Does a Witness's work for all the events of a window at once.
#pragma once

#include "coevo/engine/witness.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// The events among a lane's own candidates, which follow those of the lane before.
class OwnEvents {
 public:
  static constexpr u32 mostCandidates = 8;

  __device__ explicit OwnEvents(u32 firstCandidate) : first_(firstCandidate) {}

  __device__ void add(u32 candidate, u32 rule) {
    COEVO_EXPECT(candidate - first_ < mostCandidates);
    rules_ |= u64{rule + 1} << 8 * (candidate - first_);
  }

  __device__ void dropFrom(u32 candidate) {
    const u32 kept = candidate - lesser(candidate, first_);
    if (kept < mostCandidates) rules_ &= (u64{1} << 8 * kept) - 1;
  }

  /// Calls visit(candidate, rule).
  template <class Visit>
  __device__ void inOrder(const Visit& visit) const {
    u32 candidate = first_;
    COEVO_NOT_UNROLLED
    for (u64 left = rules_; left != 0; left >>= 8, ++candidate) {
      const auto rule = static_cast<u32>(left % 256);
      if (rule != 0) visit(candidate, rule - 1);
    }
  }

 private:
  u32 first_;
  u64 rules_ = 0;  ///< a byte for each candidate: its rule plus 1, or 0 if it does not fire
};

/// The numbers of nodes after each event are prefix sums over the window. They show the peaks, and the first event that
/// is a **turning point**: a state appears or vanishes, or a number leaves its bracket. The window ends before that
/// event, which the engine's own Witness then sees.
///
/// States are summed in pairs, one in each half of a word. A sum of changes may borrow from the upper half, but that
/// cancels once the numbers at the window's start are added.
class WindowWitness {
 public:
  /// The window's candidate 0 has the number `base` among the realization's draws.
  __device__ WindowWitness(BlockTeam& team, const Realization& r, u64 base, OwnEvents own)
      : team_(team), r_(r), nodes_(r.population().inState), base_(base), own_(own) {}

  /// Notes the events before `end`, or else before the first turning point. Gives the first candidate that it has not
  /// noted. The caller syncs.
  __device__ __forceinline__ u32 noteUpTo(u32 end) {
    end = firstTurningPoint(end);
    own_.dropFrom(end);
    COEVO_NOT_UNROLLED
    for (u32 even = 0; even < r_.rules->states; even += 2) noteNodes(even, end);
    if (r_.layout->watch.seesEvents) noteFirings();
    return end;
  }

 private:
  static __device__ u32 halfOf(u64 pair, u32 state) { return static_cast<u32>(pair >> 32 * (state % 2)); }

  __device__ u32 endOfPair(u32 even) const { return lesser(even + 2, r_.rules->states); }

  /// What an event adds to the numbers of the states `even` and `even` + 1.
  __device__ u64 changeBy(u32 index, u32 even) const {
    const Rule& rule = r_.rules->list[index];
    const auto oneIn = [&](u32 state) { return state / 2 == even / 2 ? u64{1} << 32 * (state % 2) : 0; };
    return rule.changesNode() ? oneIn(rule.result) - oneIn(rule.actor) : 0;
  }

  /// Those numbers before the lane's own events, and after all.
  __device__ ScanOf<u64> sumPair(u32 even) const {
    const u64 atStart = nodes_[even] | (even + 1 < r_.rules->states ? u64{nodes_[even + 1]} << 32 : 0);
    u64 change = 0;
    own_.inOrder([&](u32 /*candidate*/, u32 rule) { change += changeBy(rule, even); });
    const ScanOf<u64> scan = team_.scanOf(change);
    return {atStart + scan.before, atStart + scan.total};
  }

  /// Calls visit(candidate, the state's nodes after it) for the lane's events.
  template <class Visit>
  __device__ void follow(u32 state, u64 pair, const Visit& visit) const {
    own_.inOrder([&](u32 candidate, u32 rule) {
      pair += changeBy(rule, state / 2 * 2);
      visit(candidate, halfOf(pair, state));
    });
  }

  __device__ __forceinline__ u32 firstTurningPoint(u32 end) const {
    const Witness witness(r_);
    const auto isWithinReach = [&](u32 state) {
      const Witness::Range range = witness.rangeWithSameStates(state);
      const bool mayFall = range.fewest > 0 && nodes_[state] < range.fewest + end;
      return mayFall || nodes_[state] + end > range.most;
    };
    u32 first = end;
    bool hasLooked = false;
    COEVO_NOT_UNROLLED
    for (u32 even = 0; even < r_.rules->states; even += 2) {
      if (!unanimous(isWithinReach(even) || isWithinReach(endOfPair(even) - 1))) continue;
      hasLooked = true;
      const u64 before = sumPair(even).before;
      COEVO_NOT_UNROLLED
      for (u32 state = even; state < endOfPair(even); ++state) {
        const Witness::Range range = witness.rangeWithSameStates(state);
        follow(state, before, [&](u32 candidate, u32 nodes) {
          if (nodes < range.fewest || nodes > range.most) first = lesser(first, candidate);
        });
      }
    }
    return unanimous(hasLooked) ? team_.min(first) : end;
  }

  __device__ __forceinline__ void noteNodes(u32 even, u32 end) const {
    // All lanes look before the leader writes.
    const auto mayPeak = [&](u32 state) {
      return r_.layout->watch.seesEvents && state < r_.rules->states && nodes_[state] + end > r_.tally().peaks[state];
    };
    const std::array mayPeaks{mayPeak(even), mayPeak(even + 1)};
    const ScanOf<u64> pair = sumPair(even);
    COEVO_NOT_UNROLLED
    for (u32 state = even; state < endOfPair(even); ++state) {
      if (team_.leads()) nodes_[state] = halfOf(pair.total, state);
      if (unanimous(state == even ? mayPeaks[0] : mayPeaks[1])) notePeak(state, pair.before);
    }
  }

  __device__ __forceinline__ void notePeak(u32 state, u64 before) const {
    u64 highest = 0;  // more nodes, and then an earlier candidate, give the greater word
    follow(state, before,
           [&](u32 candidate, u32 nodes) { highest = greater(highest, u64{nodes} << 32 | (none - candidate)); });
    highest = team_.max(highest);
    Tally& tally = r_.tally();
    if (!team_.leads() || highest >> 32 <= tally.peaks[state]) return;
    tally.peaks[state] = static_cast<u32>(highest >> 32);
    tally.peakAt[state] = placeInLeap(*r_.status, base_ + (none - static_cast<u32>(highest)));
  }

  __device__ __forceinline__ void noteFirings() const {
    u32 afterLastThatMatters = 0;
    own_.inOrder([&](u32 candidate, u32 rule) {
      BlockTeam::add(r_.counters()[rule], u64{1});
      if (Witness(r_).matters(rule)) afterLastThatMatters = candidate + 1;
    });
    afterLastThatMatters = team_.max(afterLastThatMatters);
    if (team_.leads() && afterLastThatMatters > 0)
      r_.tally().lastThatMattered = placeInLeap(*r_.status, base_ + afterLastThatMatters - 1);
  }

  BlockTeam& team_;
  const Realization& r_;
  std::array<u32, stateCodes>& nodes_;
  u64 base_;
  OwnEvents own_;
};

}  // namespace coevo::gpu
