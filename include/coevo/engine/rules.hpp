// A model's rules as plain tables, which are copied to the device as they are.
#pragma once

#include <array>

#include "coevo/engine/portability.hpp"

namespace coevo::engine {

/// A node's state. Unlike a plain byte, char8_t aliases nothing, so storing one forces no reloads.
using State = char8_t;

inline constexpr u32 maxStates = 16;
inline constexpr u32 maxRules = 64;
inline constexpr u32 maxBirthLinks = 10'000;

/// The state of a node slot that holds no node. A link with such an end is void.
inline constexpr State vacant = maxStates;
inline constexpr u32 stateCodes = maxStates + 1;

/// A link's type is the ordered pair of its ends' states.
inline constexpr u32 linkTypes = stateCodes * stateCodes;
COEVO_FN u32 linkType(u32 first, u32 second) { return first * stateCodes + second; }

enum class RuleKind : u8 {
  Spontaneous,  ///< an `actor` node becomes `result`
  Contact,      ///< the `actor` end of a link to a `partner` becomes `result`
  Rewire,       ///< the `actor` end moves its link from a `partner` to a random `result` node
  Birth,        ///< a `result` node appears, linked to `links` random nodes
  Death,        ///< an `actor` node and its links go
};

struct Rule {
  RuleKind kind = RuleKind::Spontaneous;
  State actor = vacant;
  State partner = vacant;
  State result = vacant;
  u32 links = 0;
  double rate = 0;  ///< per node, per ordered (actor, partner) link, or in total for a birth

  COEVO_FN bool actsOnLink() const { return kind == RuleKind::Contact || kind == RuleKind::Rewire; }
};

/// What a candidate of `leap` does to a link of one type. A node counts as a link to itself.
struct Action {
  enum Kind : u8 { Nothing, Change, Death, RewireByFirst, RewireBySecond, Birth };

  Kind kind;
  State first, second;  ///< the ends' states afterwards
  u8 rule;

  COEVO_FN bool rewires() const { return kind == RewireByFirst || kind == RewireBySecond; }
};

inline constexpr u32 maxBands = 2 * maxRules;

/// The tables of `leap`. A slot's rate bound is cut into bands, so that within one band a slot of a given
/// type has one action. The bands of links come first, then those of nodes, then one for each birth rule.
struct Bands {
  u32 linkEnd, nodeEnd, count;
  double linkBound, nodeBound, birthRate;
  std::array<double, maxBands> rate;
  std::array<Action, std::size_t{maxBands} * linkTypes> actions;  ///< by band, then link type
  /// Links that no rule will ever act on or ask about, whatever their ends become. They leave the pool.
  std::array<bool, linkTypes> inert;
  std::array<bool, stateCodes> isTarget;  ///< of some rewiring rule
};

/// A channel of `direct` weighs each node in state `centre` by its neighbours in state `tracked`, or by 1
/// if that is `vacant`. Channel s counts the nodes of state s.
struct Channel {
  State centre, tracked;
};

/// The tables of `direct`.
struct Channels {
  u32 count, trackedStates;
  std::array<Channel, maxStates + maxRules> list;
  std::array<u32, maxRules> ofRule;
  std::array<u32, linkTypes> ofType;     ///< by (centre, tracked), or `none`
  std::array<u32, stateCodes> trackRow;  ///< a tracked state's row of neighbour counts, or `none`
};

struct Rules {
  u32 states, count;
  u32 birthLinks;  ///< the most links that a newborn gets
  bool rewires;
  std::array<Rule, maxRules> list;  ///< those with a positive rate
  Bands bands;
  Channels channels;
};

}  // namespace coevo::engine
