// A model's rules as plain tables, which are copied to the device as they are.
#pragma once

#include <array>

#include "coevo/core/general_rules.hpp"

namespace coevo {

enum class RuleKind : u8 {
  Spontaneous,  ///< an `actor` node becomes `result`
  Contact,      ///< the `actor` end of a link to a `partner` becomes `result`
  Rewire,       ///< the `actor` end moves its link from a `partner` to a random node of `targets`
  Birth,        ///< a `result` node appears, linked to `links` random nodes
  Death,        ///< an `actor` node and its links go
  Cut,          ///< a link from an `actor` to a `partner` goes
  Create,       ///< an `actor` node links to a `partner` node that is not its neighbour
  General,      ///< an `actor` node, or the network, does what a GeneralRule says
};

/// What can be said of a general rule without looking at a network.
struct Outline {
  StateSet needs;       ///< it cannot fire unless all of these states are present
  StateSet neighbours;  ///< unless this is empty, the actor needs a neighbour in one of these states
  StateSet makes;       ///< the states that it gives to nodes
  RatePer per = RatePer::Node;
  bool changesNode = false;
  bool isUnconditional = false;     ///< so it can fire wherever it has an actor
  bool usesUncountedLinks = false;  ///< so the counts cannot tell whether it has a place to fire
};

struct Rule {
  RuleKind kind = RuleKind::Spontaneous;
  State actor = vacant;
  State partner = vacant;
  State result = vacant;
  u32 links = 0;
  double rate = 0;  ///< per node, per ordered (actor, partner) link or pair, or in total for a birth
  StateSet targets{};
  StateSet scaledBy{};  ///< unless empty, the rate is multiplied by the share of the nodes in these states
  Outline outline{};    ///< of a general rule, whose `rate` is only a typical one

  COEVO_FN RatePer ratePer() const {
    switch (kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Death:
        return RatePer::Node;
      case RuleKind::Contact:
      case RuleKind::Rewire:
      case RuleKind::Cut:
        return RatePer::Link;
      case RuleKind::Create:
        return RatePer::Pair;
      case RuleKind::Birth:
        return RatePer::Network;
      case RuleKind::General:
        return outline.per;
    }
    COEVO_UNREACHABLE();
  }
  /// Whether it makes a node change its state, appear or go.
  COEVO_FN bool changesNode() const {
    switch (kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Birth:
      case RuleKind::Death:
        return true;
      case RuleKind::Rewire:
      case RuleKind::Cut:
      case RuleKind::Create:
        return false;
      case RuleKind::General:
        return outline.changesNode;
    }
    COEVO_UNREACHABLE();
  }
  COEVO_FN StateSet statesMade() const { return result == vacant ? outline.makes : StateSet::of(result); }
  COEVO_FN bool actsOnLink() const { return ratePer() == RatePer::Link; }
  COEVO_FN bool createsLink() const { return ratePer() == RatePer::Pair; }
  /// Whether `leap` must look at a further node before a candidate of this rule can fire.
  COEVO_FN bool isScreened() const { return createsLink() || !scaledBy.empty(); }
};

/// What a candidate of `leap` does to a link of one type. A node counts as a link to itself.
struct alignas(4) Action {
  enum Kind : u8 { Nothing, Change, Death, RewireByFirst, RewireBySecond, Birth, Cut, Create };

  Kind kind;
  State first, second;  ///< the ends' states afterwards
  u8 rule;

  COEVO_FN bool rewires() const { return kind == RewireByFirst || kind == RewireBySecond; }
};

inline constexpr u32 maxBands = 2 * maxRules;

/// The tables of `leap`. A slot's rate bound is cut into bands, so that within one band a slot of a given
/// type has one action. The bands of links come first, then those of nodes, then one for each birth rule.
/// The last bands of nodes, from `pairBegin`, create links: their rate is for each possible partner.
struct Bands {
  u32 linkEnd, pairBegin, nodeEnd, count;
  double linkBound, nodeBound, pairBound, birthRate;
  std::array<double, maxBands> rate;
  std::array<Action, std::size_t{maxBands} * linkTypes> actions;  ///< by band, then link type
  /// Links that no rule will ever act on or ask about, whatever their ends become. They leave the pool.
  std::array<bool, linkTypes> inert;
  std::array<bool, stateCodes> isTarget;  ///< of some rewiring rule

  COEVO_FN double candidateRate(double nodes, double pooledLinks) const {
    return linkBound * pooledLinks + (nodeBound + pairBound * nodes) * nodes + birthRate;
  }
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
  u32 birthLinks;     ///< the most links that a newborn gets
  u32 mostLinkPools;  ///< under any plan: one for each state that a link rule names
  bool rewires, cuts, screens, hasDeaths;
  bool needsLinkSet;                      ///< since it rewires or creates links
  std::array<Rule, maxRules> list;        ///< those with a positive rate
  std::array<StateSet, maxStates> reach;  ///< the states that a node can come to from each, that one included
  Bands bands;
  Channels channels;
  StateSet active;  ///< the states that keep the process going, if the model names any

  /// If the model has a general rule, all its rules are run as such, and the tables above are empty but for the list.
  bool areGeneral;
  GeneralRules general;
};

}  // namespace coevo
