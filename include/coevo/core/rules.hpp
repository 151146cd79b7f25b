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

  bool operator==(const Outline&) const = default;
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
  /// In the engine's tables: the states of the other end of its link or its pair. For a rule on a node, they are those
  /// of a neighbour that it needs, if its candidates may come by way of that neighbour.
  StateSet others{};

  bool operator==(const Rule&) const = default;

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
inline constexpr u32 maxLengthPools = 8;

/// The candidates of `leap`. A slot's rate bound is cut into bands, so that within one band a slot of a given type has
/// one action. The bands of links come first, then those of nodes, then one for each birth rule. The last bands of
/// nodes, from `pairBegin`, create links: their rate is for each possible partner.
struct Bands {
  u32 linkEnd, pairBegin, birthBegin, count;
  double linkBound, nodeBound, pairBound, birthRate;
  std::array<double, maxBands> rate;

  COEVO_FN double candidateRate(double nodes, double pooledLinks) const {
    return linkBound * pooledLinks + (nodeBound + pairBound * nodes) * nodes + birthRate;
  }
};

/// What the rules' rates are known to be, for the time being. Those of a rule with `timesWeight` are for a weight of 1.
struct Rates {
  Bands bands;
  std::array<RateBound, maxRules> most;
  std::array<double, maxRules> least;  ///< at every site
};

/// Where the candidates of `pools` or of `direct` come from. It affects speed and random streams, and never the
/// process.
struct PoolPlan {
  // A bit for each rule.
  u64 drivenByPartner = 0;  ///< its links are found from the other end, and not from its actor
  u64 byNeighbour = 0;      ///< it is on a node, which is found by a link to a neighbour that it needs

  StateSet listed;  ///< the states with a pool of nodes; other nodes are found among all slots
  /// A node in one of these states never leaves them, and is the only end that keeps its links to nodes outside
  /// them. So rewiring such a link writes one cell. If there are none, every link is kept by both of its ends.
  StateSet owners;
  u32 widthBits = 0;  ///< a row has 2^widthBits cells

  bool expectsSmallPools = false;  ///< so its candidates may come one at a time
  bool seeksRareKinds = false;     ///< by their lengths
  bool hasTrees = false;           ///< in place of pools

  static constexpr u32 mostWidthBits = 4;
  static constexpr u32 usualWidthBits = 2;

  COEVO_FN u32 width() const { return 1U << widthBits; }
  COEVO_FN bool partnerDrives(u32 rule) const { return (drivenByPartner >> rule) % 2 == 1; }
  COEVO_FN bool goesByNeighbour(u32 rule) const { return (byNeighbour >> rule) % 2 == 1; }
  /// Whether a node that goes between these states must first clear out its list, which becomes the only record of
  /// its links.
  COEVO_FN bool makesOwner(State from, State to) const { return !owners.has(from) && owners.has(to); }
  bool operator==(const PoolPlan&) const = default;
};

/// A channel of `direct` weighs each node in the state `centre` by one of its counts of neighbours, or by 1 if that is
/// `none`. Channel s counts the nodes of state s.
struct Channel {
  State centre;
  u32 count;  ///< among Channels::counted
};

/// The tables of `direct`.
struct Channels {
  u32 count, counts;
  std::array<Channel, maxStates + maxRules> list;
  std::array<u32, maxBands> ofSource;                  ///< `none` for the network
  std::array<StateSet, maxStates + maxRules> counted;  ///< each node has a count of its neighbours in each of these
  PoolPlan plan;

  /// Or `none`.
  COEVO_FN u32 countOf(StateSet states) const {
    for (u32 one = 0; one < counts; ++one) {
      if (counted[one].bits == states.bits) return one;
    }
    return none;
  }
};

struct Rules {
  u32 states, count;
  u32 sources;        ///< of candidates: one for each rule, or two. See sources.hpp.
  u32 birthLinks;     ///< the most links that a newborn gets
  u32 mostLinkPools;  ///< under any plan
  bool rewires, cuts, screens, hasBirths, hasDeaths;
  bool needsLinkSet;  ///< since it moves or makes links
  bool arePlain;      ///< each has the effect of a plain kind, at a rate that is the same at all its sites
  bool canLeap;       ///< and those rates change only by interventions
  bool needsTimes;    ///< of all candidates, for a stay or a rate that reads the clock
  /// The model is more than the plain kinds at constant rates. Its counts then cannot show that it has stopped.
  bool hasTimeline;
  StateSet active;  ///< the states that keep the process going, if the model names any

  std::array<Rule, maxRules> list;        ///< those whose rate may be positive
  std::array<StateSet, maxStates> reach;  ///< the states that a node can come to from each, that one included
  /// Links that no rule will ever act on or ask about, whatever their ends become. They are set aside.
  std::array<bool, linkTypes> inert;
  StateSet targets;  ///< of any rewiring rule
  Channels channels;
  PoolPlan quietPlan;  ///< with which realizations begin, if few nodes are active at t = 0

  /// At the start. A realization with a timeline has its own.
  Rates rates;
  std::array<Action, std::size_t{maxBands} * linkTypes> actions;  ///< by band, then link type

  GeneralRules general;  ///< each rule in full

  COEVO_FN StateSet allStates() const { return StateSet::first(states); }
  COEVO_FN bool linksChange() const { return needsLinkSet || cuts || hasBirths || hasDeaths; }
  COEVO_FN bool startsQuietly() const { return quietPlan.expectsSmallPools; }

  /// Whether the numbers of nodes by state must be known after every event.
  COEVO_FN bool needWitness() const {
    return general.asksShares || general.factorsReadTheClock || general.schedule.triggeredCount > 0;
  }
};

}  // namespace coevo
