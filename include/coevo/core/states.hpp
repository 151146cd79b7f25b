// The states of nodes, and the places at which a rule can act.
#pragma once

#include "coevo/core/portability.hpp"

namespace coevo {

/// A node's state. Unlike a plain byte, char8_t aliases nothing, so storing one forces no reloads.
using State = char8_t;

inline constexpr u32 maxStates = 16;
inline constexpr u32 maxRules = 64;
inline constexpr u32 maxChainLength = 16;
inline constexpr u32 maxBirthLinks = 10'000;

/// The state of a node slot that holds no node. A link with such an end is void.
inline constexpr State vacant = maxStates;
inline constexpr u32 stateCodes = maxStates + 1;

/// A link's type is the ordered pair of its ends' states.
inline constexpr u32 linkTypes = stateCodes * stateCodes;
COEVO_FN u32 linkType(u32 first, u32 second) { return first * stateCodes + second; }

/// What a rule's rate is counted for. The engine switches on this and on RuleKind, with no default, so the compiler
/// names every place that a new kind must touch.
enum class RatePer : u8 { Node, Link, Pair, Network };

/// A bit for each state.
struct StateSet {
  u32 bits = 0;

  static COEVO_FN StateSet of(u32 state) { return {1U << state}; }
  static COEVO_FN StateSet first(u32 count) { return {(1U << count) - 1}; }
  COEVO_FN void add(StateSet other) { bits |= other.bits; }
  COEVO_FN bool has(u32 state) const { return (bits >> state) % 2 == 1; }
  COEVO_FN bool empty() const { return bits == 0; }
  COEVO_FN bool meets(StateSet other) const { return (bits & other.bits) != 0; }
  COEVO_FN bool hasAll(StateSet other) const { return (other.bits & ~bits) == 0; }
  COEVO_FN bool isOneState() const { return bits != 0 && (bits & (bits - 1)) == 0; }
  bool operator==(const StateSet&) const = default;

  /// The sum of countOf(state) over the set.
  template <class Count>
  COEVO_FN auto sum(const Count& countOf) const {
    decltype(countOf(0U)) total = 0;
    COEVO_NOT_UNROLLED
    for (u32 left = bits; left != 0; left &= left - 1) total += countOf(lowestBit(left));
    return total;
  }
  COEVO_FN u32 size() const {
    return sum([](u32 /*state*/) { return 1U; });
  }
};

}  // namespace coevo
