// Does a Witness's work for all the events of a window at once.
#pragma once

#include "coevo/engine/witness.hpp"
#include "team/stop.cuh"
#include "team/teams.cuh"

namespace coevo::gpu {

/// The numbers of nodes after each event are prefix sums over the window. They show the peaks, and the first event that
/// is a **turning point**: a state appears or vanishes, or a number leaves its bracket. The window ends before that
/// event, which the engine's own Witness then sees.
///
/// States are summed in pairs, one in each half of a word. A sum of changes may borrow from the upper half, but that
/// cancels once the numbers at the window's start are added.
///
/// `Own` has a lane's events, as OwnEvents of `leap` and LaneEvent of `pools` do.
template <class Own>
class WindowWitness {
 public:
  __device__ WindowWitness(BlockTeam& team, const Realization& r, Own& own)
      : team_(team), r_(r), nodes_(r.population().inState), own_(own) {}

  /// Notes the events before a Stop, and drops the others. Gives its word, moved to the first turning point if there is
  /// one. The caller syncs.
  __device__ __forceinline__ u32 noteUpTo(u32 stop) {
    const u32 end = firstTurningPoint(Stop::endOf(stop));
    own_.dropFrom(end);
    const bool seesEvents = r_.layout->watch.seesEvents;
    COEVO_NOT_UNROLLED
    for (u32 even = 0; (seesEvents || !Own::countsItsNodes) && even < r_.rules->states; even += 2) noteNodes(even, end);
    if (seesEvents) noteFirings();
    if (!seesEvents && Own::countsItsNodes) team_.sync();
    return end < Stop::endOf(stop) ? Stop::wordForTeam(end) : stop;
  }

  /// Calls visit(state, its nodes before this lane's events).
  template <class Visit>
  __device__ __forceinline__ void forEachNumber(const Visit& visit) const {
    COEVO_NOT_UNROLLED
    for (u32 even = 0; even < r_.rules->states; even += 2) {
      const u64 before = sumPair(even).before;
      for (u32 state = even; state < endOfPair(even); ++state) visit(state, halfOf(before, state));
    }
  }

 private:
  static __device__ u32 halfOf(u64 pair, u32 state) { return static_cast<u32>(pair >> 32 * (state % 2)); }

  __device__ u32 endOfPair(u32 even) const { return lesser(even + 2, r_.rules->states); }

  /// What an event adds to the numbers of the states `even` and `even` + 1.
  __device__ u64 changeBy(u32 event, u32 even) const {
    const auto oneIn = [&](u32 state) { return state / 2 == even / 2 ? u64{1} << 32 * (state % 2) : 0; };
    u64 change = 0;
    own_.forEachChangeBy(r_, event, [&](State from, State to) { change += oneIn(to) - oneIn(from); });
    return change;
  }

  /// Those numbers before the lane's own events, and after all.
  __device__ ScanOf<u64> sumPair(u32 even) const {
    const u64 atStart = nodes_[even] | (even + 1 < r_.rules->states ? u64{nodes_[even + 1]} << 32 : 0);
    u64 change = 0;
    own_.inOrder([&](u32 /*candidate*/, u32 event) { change += changeBy(event, even); });
    const ScanOf<u64> scan = team_.scanOf(change);
    return {atStart + scan.before, atStart + scan.total};
  }

  /// Calls visit(candidate, the state's nodes after it) for the lane's events.
  template <class Visit>
  __device__ void follow(u32 state, u64 pair, const Visit& visit) const {
    own_.inOrder([&](u32 candidate, u32 event) {
      pair += changeBy(event, state / 2 * 2);
      visit(candidate, halfOf(pair, state));
    });
  }

  __device__ __forceinline__ u32 firstTurningPoint(u32 end) const {
    const Witness witness(r_);
    const auto isWithinReach = [&](u32 state) {
      const Witness::Range range = witness.rangeWithSameStates(state);
      const bool mayFall = range.fewest > 0 && nodes_[state] < range.fewest + end * Own::mostChanges;
      return mayFall || nodes_[state] + end * Own::mostChanges > range.most;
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
    // All lanes look before any writes.
    const auto peakIfNear = [&](u32 state) {
      const bool isNoted = r_.layout->watch.seesEvents && state < r_.rules->states;
      const bool isNear = isNoted && nodes_[state] + end * Own::mostChanges > r_.tally().peaks[state];
      return isNear ? r_.tally().peaks[state] : none;
    };
    const std::array peaks{peakIfNear(even), peakIfNear(even + 1)};
    const ScanOf<u64> pair = sumPair(even);
    COEVO_NOT_UNROLLED
    for (u32 state = even; state < endOfPair(even); ++state) {
      if (!Own::countsItsNodes && team_.leads()) nodes_[state] = halfOf(pair.total, state);
      const u32 peak = state == even ? peaks[0] : peaks[1];
      if (unanimous(peak != none)) notePeak(state, pair, peak);
    }
  }

  __device__ __forceinline__ void notePeak(u32 state, ScanOf<u64> pair, u32 peak) const {
    u64 highest = 0;  // more nodes, and then an earlier candidate, give the greater word
    // A new peak is above the last, and no lower than the number at the window's end.
    const u32 least = greater(peak + 1, halfOf(pair.total, state));
    if (halfOf(pair.before, state) + Own::mostOfALane >= least) {
      follow(state, pair.before, [&](u32 candidate, u32 nodes) {
        if (nodes >= least) highest = greater(highest, u64{nodes} << 32 | (none - candidate));
      });
    }
    if (team_.max(highest) != highest || highest == 0) return;
    r_.tally().peaks[state] = static_cast<u32>(highest >> 32);
    r_.tally().peakAt[state] = own_.timeOf(r_, none - static_cast<u32>(highest));
  }

  __device__ __forceinline__ void noteFirings() const {
    u32 afterLastThatMatters = 0;
    own_.inOrder([&](u32 candidate, u32 event) {
      const u32 rule = Own::ruleOf(event);
      BlockTeam::add(r_.counters()[rule], u64{1});
      if (Witness(r_).matters(rule)) afterLastThatMatters = candidate + 1;
    });
    if (team_.max(afterLastThatMatters) == afterLastThatMatters && afterLastThatMatters > 0)
      r_.tally().lastThatMattered = own_.timeOf(r_, afterLastThatMatters - 1);
  }

  BlockTeam& team_;
  const Realization& r_;
  std::array<u32, stateCodes>& nodes_;
  Own& own_;
};

}  // namespace coevo::gpu
