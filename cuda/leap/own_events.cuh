// A lane's events in a window of `leap`, for a WindowWitness.
#pragma once

#include "team/window_witness.cuh"

namespace coevo::gpu {

/// The events among a lane's own candidates, which follow those of the lane before.
class OwnEvents {
 public:
  static constexpr u32 mostCandidates = 8;
  static constexpr u32 mostChanges = 1;  ///< of one state's nodes, by one event
  static constexpr bool countsItsNodes = false;

  /// The window's candidate 0 has the number `base` among the realization's draws.
  __device__ OwnEvents(u64 base, u32 firstCandidate) : base_(base), first_(firstCandidate) {}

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

  /// Calls visit(from, to) for each node that an event of the rule changes.
  template <class Visit>
  static __device__ void forEachChangeBy(const Realization& r, u32 index, const Visit& visit) {
    if (const Rule& rule = r.rules->list[index]; rule.changesNode()) visit(rule.actor, rule.result);
  }

  __device__ EventTime timeOf(const Realization& r, u32 candidate) const { return placeInLeap(*r.status, base_ + candidate); }

 private:
  u64 base_;
  u32 first_;
  u64 rules_ = 0;  ///< a byte for each candidate: its rule plus 1, or 0 if it does not fire
};

}  // namespace coevo::gpu
