// What a candidate of `leap` does, in one word.
#pragma once

#include "coevo/engine/leap.hpp"
#include "team/packed_states.cuh"

namespace coevo::gpu {

/// The three things that a candidate reads. It edits one of them at most. For a node's candidate, all are that node.
enum Site : u32 { NoSite, FirstEnd, SecondEnd, LinkSlot };

class Outcome {
 public:
  enum Flag : u32 {
    Changes = 1U << 2,  ///< a node's state, or it dies
    GivesBirth = 1U << 3,
    Creates = 1U << 4,
    Rewires = 1U << 5,
    Cuts = 1U << 6,
    Waits = 1U << 7,  ///< for the link that an earlier candidate puts in its slot, and is taken to do nothing
    BySecondEnd = 1U << 8,
    IsScreened = 1U << 9,
    WasTarget = 1U << 10,  ///< of some rewiring rule, is the state that the node leaves
    IsTarget = 1U << 11,   ///< and the one that it enters
  };
  static constexpr u32 anySite = 3;
  static constexpr u32 anyEvent = Changes | GivesBirth | Creates | Rewires | Cuts;

  Outcome() = default;
  __device__ explicit Outcome(u32 word) : bits_(word) {}
  __device__ u32 word() const { return bits_; }

  /// If it passes any screening.
  static __device__ Outcome of(const Realization& r, u32 band, State first, State second) {
    const Rules& rules = *r.rules;
    const Action action = r.actions()[band * linkTypes + linkType(first, second)];
    if (action.kind == Action::Nothing) return Outcome(band << bandShift);
    const Rule& rule = rules.list[action.rule];
    const bool bySecondEnd = Leap::actor({0, 1}, action, first) == 1;
    u32 bits = band << bandShift | u32{action.rule} << ruleShift | effectOf(action.kind, bySecondEnd);
    if (bySecondEnd) bits |= BySecondEnd;
    if (rule.isScreened()) bits |= IsScreened;
    if ((bits & (Changes | GivesBirth)) == 0) return Outcome(bits);
    if (rules.targets.has(rule.actor)) bits |= WasTarget;
    if (rules.targets.has(rule.result)) bits |= IsTarget;
    return Outcome(bits | lesser<u32>(rule.result, rules.states) << stateShift);
  }

  __device__ Outcome screenedOut() const { return Outcome(band() << bandShift | IsScreened); }
  __device__ Outcome waiting() const { return Outcome(band() << bandShift | Waits | LinkSlot); }

  /// Any of them.
  __device__ bool has(u32 flags) const { return (bits_ & flags) != 0; }
  __device__ Site site() const { return static_cast<Site>(bits_ & anySite); }
  /// Of the node that acts, or keeps the link.
  __device__ Site actor() const { return has(BySecondEnd) ? SecondEnd : FirstEnd; }
  __device__ StateCode result() const { return bits_ >> stateShift & 31; }
  __device__ u32 rule() const { return bits_ >> ruleShift & (maxRules - 1); }
  __device__ u32 band() const { return bits_ >> bandShift; }

  __device__ bool operator==(Outcome other) const { return bits_ == other.bits_; }

 private:
  static constexpr u32 stateShift = 12, ruleShift = 17, bandShift = 23;
  static_assert(maxRules == 1U << (bandShift - ruleShift) && maxBands <= 1U << (32 - bandShift));

  static __device__ u32 effectOf(Action::Kind kind, bool bySecondEnd) {
    switch (kind) {
      case Action::Change:
      case Action::Death:
        return u32{Changes} | (bySecondEnd ? SecondEnd : FirstEnd);
      case Action::Birth:
        return u32{GivesBirth} | FirstEnd;
      case Action::RewireByFirst:
      case Action::RewireBySecond:
        return u32{Rewires} | LinkSlot;
      case Action::Cut:
        return u32{Cuts} | LinkSlot;
      case Action::Create:
        return Creates;
      case Action::Nothing:
        break;
    }
    COEVO_UNREACHABLE();
  }

  u32 bits_ = 0;
};

}  // namespace coevo::gpu
