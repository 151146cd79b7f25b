// A lane's events in a window of `leap`, for a WindowWitness.
#pragma once

#include "team/window_witness.cuh"

namespace coevo::gpu {

/// The events among a lane's own candidates, which follow those of the lane before.
class OwnEvents {
 public:
  static constexpr u32 mostCandidates = 8;
  static constexpr u32 mostChanges = 1;               ///< of one state's nodes, by one event
  static constexpr u32 mostOfALane = mostCandidates;  ///< likewise by all of its events
  static constexpr bool countsItsNodes = false;

  /// The window's candidate 0 has the number `base` among the realization's draws.
  __device__ OwnEvents(u64 base, u32 firstCandidate) : base_(base), first_(firstCandidate) {}

  __device__ void add(u32 candidate, u32 rule, bool changesNode) {
    COEVO_EXPECT(candidate - first_ < mostCandidates);
    rules_ |= u64{(rule + 1) | (changesNode ? changeBit : 0)} << 8 * (candidate - first_);
  }

  __device__ void dropFrom(u32 candidate) {
    const u32 kept = candidate - lesser(candidate, first_);
    if (kept < mostCandidates) rules_ &= (u64{1} << 8 * kept) - 1;
  }

  /// Calls visit(candidate, event).
  template <class Visit>
  __device__ void inOrder(const Visit& visit) const {
    u32 candidate = first_;
    COEVO_NOT_UNROLLED
    for (u64 left = rules_; left != 0; left >>= 8, ++candidate) {
      if (const auto event = static_cast<u32>(left % 256); event != 0) visit(candidate, event);
    }
  }

  static __device__ u32 ruleOf(u32 event) { return event % changeBit - 1; }

  /// Calls visit(from, to) for each node that it changes.
  template <class Visit>
  static __device__ void forEachChangeBy(const Realization& r, u32 event, const Visit& visit) {
    if (event >= changeBit) visit(r.rules->list[ruleOf(event)].actor, r.rules->list[ruleOf(event)].result);
  }

  __device__ EventTime timeOf(const Realization& r, u32 candidate) const {
    return placeInLeap(*r.status, base_ + candidate);
  }

 private:
  static constexpr u32 changeBit = 128;
  static_assert(maxRules < changeBit);

  u64 base_;
  u32 first_;
  u64 rules_ = 0;  ///< a byte for each candidate: 0, or its event, which is its rule plus 1 and perhaps the changeBit
};

}  // namespace coevo::gpu
