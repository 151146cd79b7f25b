// Gives each lane of a window its item, in the order of their times: a candidate, or the end of a stay.
#pragma once

#include "coevo/engine/pools/leap_events.hpp"
#include "team/loose_stays.cuh"

namespace coevo::gpu {

struct Item {
  enum Kind : u32 {
    Candidate,
    EndOfStay,
    EndOfLeap,  ///< which comes before the lane's candidate
    Nothing,    ///< the window ends before this lane
  };

  Kind kind;
  u32 candidatesBefore;  ///< in this window
  double time;           ///< if the rules need times
  u32 node, place;       ///< of a stay, and of its entry among the LooseStays
};

/// Candidates have their times from a scan of their waits. The stays that end among them are found, and merged in.
class Lineup {
 public:
  __device__ Lineup(BlockTeam& team, const Realization& realization)
      : team_(team), r_(realization), leap_(realization.status->leap), shape_(team.space().shape().pools) {}

  /// For a window of at most so many lanes.
  __device__ __forceinline__ Item itemAmong(u32 size) const {
    const u32 lane = team_.rank();
    const auto candidates = static_cast<u32>(lesser<u64>(size, leap_.end - leap_.next));
    Item item{lane < candidates ? Item::Candidate : Item::Nothing, lane, 0, none, none};
    if (unanimous(!r_.rules->needsTimes)) return item;

    const u64 wait = lane < candidates ? LeapPlan::ticksOf(arrivalOf(r_, leap_.next + lane).wait) : 0;
    const ScanOf<u64> waited = team_.scanOf(wait);
    ticks()[lane] = leap_.ticks + waited.before + wait;
    item.time = leap_.timeAfter(leap_.ticks + waited.before + wait);
    if (unanimous(r_.layout->traits.hasStays))
      item = mergedWithStays(item, candidates, size, leap_.timeAfter(leap_.ticks + waited.total));
    if (item.kind == Item::Candidate && item.time >= leap_.endTime) item.kind = Item::EndOfLeap;
    return item;
  }

  /// Until each of the window's candidates.
  __device__ u64* ticks() const { return team_.space().at<u64>(shape_.ticks); }

 private:
  /// As the node of a StayEnd, it comes after all stays that end at the same time.
  static constexpr u32 afterAnyNode = none - 1;

  __device__ DueStay* found() const { return team_.space().at<DueStay>(shape_.foundStays); }
  __device__ DueStay* sorted() const { return team_.space().at<DueStay>(shape_.sortedStays); }
  __device__ TeamControl& control() const { return team_.space().control(); }

  /// How many of the first `count` items pass a test, which holds for the first ones only.
  template <class Test>
  static __device__ u32 countWhile(u32 count, const Test& holds) {
    u32 passed = 0;
    while (count > 0) {
      const u32 half = count / 2;
      const bool isPassed = holds(passed + half);
      passed += isPassed ? half + 1 : 0;
      count = isPassed ? count - half - 1 : half;
    }
    return passed;
  }

  /// Sorts the stays that end no later than `last`, and within the leap, and gives their number. If they are more than
  /// `most`, it brings `last` forward.
  __device__ __forceinline__ u32 sortStaysUpTo(StayEnd& last, u32 most) const {
    const u32 lane = team_.rank();
    for (;;) {
      LooseStays(team_, r_).forEachNear<8>([&, endTime = leap_.endTime](u32 place, StayEnd end) {
        if (end.time > last.time || last.isBefore(end) || end.time >= endTime) return;
        if (const u32 slot = BlockTeam::add(control().foundStays, 1U); slot < most)
          found()[slot] = {end.time, end.node, place};
      });
      team_.sync();
      const u32 count = control().foundStays;
      if (lane < lesser(count, most)) {
        const DueStay own = found()[lane];
        sorted()[sumOver(lesser(count, most), [&](u32 i) { return found()[i].isBefore(own) ? 1U : 0U; })] = own;
      }
      team_.sync();
      if (team_.leads()) control().foundStays = 0;
      if (unanimous(count <= most)) return count;
      // Those that were kept are a sample of all. By this one of them, about three quarters of `most` end.
      const DueStay later = sorted()[u64{most} * most * 3 / 4 / count];
      last = {later.time, later.node};
      team_.sync();
    }
  }

  /// A stay comes before a candidate of the same time.
  __device__ __forceinline__ Item mergedWithStays(Item own, u32 candidates, u32 size, double lastTime) const {
    const u32 lane = team_.rank();
    StayEnd last{lastTime, afterAnyNode};
    const u32 stays = sortStaysUpTo(last, size);
    const auto timeOf = [&](u32 candidate) { return leap_.timeAfter(ticks()[candidate]); };

    // By lane: twice the stays before its item, plus 1 if that is a stay.
    u32* lineup = team_.space().at<u32>(shape_.lineup);
    if (lane < candidates) {
      const u32 before = countWhile(stays, [&](u32 i) { return sorted()[i].time <= own.time; });
      if (lane + before < size) lineup[lane + before] = 2 * before;
    }
    if (lane < stays) {
      const u32 before = countWhile(candidates, [&, time = sorted()[lane].time](u32 i) { return timeOf(i) < time; });
      if (lane + before < size) lineup[lane + before] = 2 * lane + 1;
    }
    team_.sync();

    if (lane >= lesser(size, candidates + stays)) return {Item::Nothing, 0, 0, none, none};
    const u32 staysBefore = lineup[lane] / 2;
    if (lineup[lane] % 2 == 1) {
      const DueStay stay = sorted()[staysBefore];
      return {Item::EndOfStay, lane - staysBefore, stay.time, stay.node, stay.place};
    }
    const double time = timeOf(lane - staysBefore);
    const bool mayPassAStay = lesser(time, leap_.endTime) > LooseStays(team_, r_).horizon() ||
                              (last.node != afterAnyNode && time >= last.time);
    return {mayPassAStay ? Item::Nothing : Item::Candidate, lane - staysBefore, time, none, none};
  }

  BlockTeam& team_;
  const Realization& r_;
  const LeapPlan& leap_;
  const PoolShape& shape_;
};

}  // namespace coevo::gpu
