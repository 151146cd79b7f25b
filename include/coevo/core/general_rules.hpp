// The tables of general rules. Such a rule names some nodes, and fires at a rate that may depend on their
// neighbourhoods. docs/general-rules.md gives the language.
#pragma once

#include "coevo/core/program.hpp"

namespace coevo {

inline constexpr u32 maxNamedNodes = 7;  ///< with a newborn
inline constexpr u32 maxEffects = 8;
inline constexpr u32 longestProgram = 80;  ///< of a rule's condition and rate together

/// How one of a rule's nodes is found, given the earlier ones. The first node, and the other end of its link or its
/// pair, are described so too.
struct NodePick {
  enum Among : u8 {
    All,
    Others,            ///< all but `of`
    Strangers,         ///< all but `of` and its neighbours
    Neighbours,        ///< of `of`
    CommonNeighbours,  ///< of `of` and `alsoOf`
  };

  Among among = All;
  u8 of = 0, alsoOf = 0;
  bool byDegree = false;
  StateSet states = {};  ///< the pick is among these
  StateSet mustBe = {};  ///< and nothing happens unless it falls on one of these

  COEVO_FN bool isNearby() const { return among == Neighbours || among == CommonNeighbours; }
};

struct Effect {
  enum Kind : u8 {
    Change,  ///< `node` takes the `state`
    Birth,   ///< `node` appears, in the `state`
    Cut,     ///< the link between `node` and `other` goes
    Move,    ///< `node` moves its link from `other` to `target`
    Join,    ///< `node` gets a link to `target`
    Attach,  ///< the newborn `node` gets so many more `links`, to different nodes
    Death,
  };

  Kind kind = Change;
  u8 node = 0, other = 0, target = 0;
  State state = vacant;
  bool byDegree = false;
  u32 links = 0;

  COEVO_FN bool dropsLink() const { return kind == Cut || kind == Move; }
  COEVO_FN bool gainsLink() const { return kind == Move || kind == Join; }
};

struct GeneralRule {
  RatePer per = RatePer::Node;
  u32 nodes = 0;  ///< that are picked. A newborn comes after them.
  u32 earlyNodes =
      0;  ///< the others are picked only once the candidate is accepted, since that does not depend on them
  std::array<NodePick, maxNamedNodes> picks{};

  u32 effectCount = 0;
  std::array<Effect, maxEffects> effects{};  ///< in the order of their kinds

  u32 conditionLength = 0, rateLength = 0;
  std::array<Instruction, longestProgram> program{};  ///< the condition, if there is one, and then the rate

  /// If its formulas ask only about the degree of the first node and its neighbours in this one state, a back end may
  /// remember their values. Otherwise it is empty.
  StateSet onlyCounts = {};

  /// For errors: where the rule is, and then each of its quantities as it is written. Each ends in a line break.
  std::array<char, 400> words{};

  /// Those that the rate is for: none, a node, or the two of a link or a pair.
  COEVO_FN u32 siteNodes() const {
    if (per == RatePer::Network) return 0;
    return per == RatePer::Node ? 1 : 2;
  }
  COEVO_FN bool hasConstantRate() const {
    return conditionLength == 0 && rateLength == 1 && program[0].op == Op::Number;
  }
};

/// It is 0 where the condition fails, and NaN where that is undefined. valueOf(instruction) gives the quantities.
template <class Quantities>
COEVO_FN double rateOf(const GeneralRule& rule, const Quantities& valueOf) {
  if (rule.conditionLength > 0) {
    const double holds = evaluate(rule.program.data(), rule.conditionLength, valueOf);
    if (holds == 0 || !isDefined(holds)) return holds;
  }
  return evaluate(rule.program.data() + rule.conditionLength, rule.rateLength, valueOf);
}

/// A rate that was negative, undefined or above its bound, and where.
struct Fault {
  enum Kind : u32 { OfRate, AboveBound, NoBound };

  Kind kind;
  u32 rule;
  double value;                                   ///< of the rate, or of a bound that is too high
  std::array<double, longestProgram> quantities;  ///< by instruction
};

/// The bounds on rates depend on the class of the network's largest degree. Degrees below 16 have a class each. There
/// are four classes to each doubling from there to 2^16, and one beyond.
inline constexpr u32 degreeClasses = 80;

COEVO_FN u32 classOfDegree(u32 degree) {
  if (degree < 16) return degree;
  const u32 bits = bitWidth(degree);
  return bits > 16 ? bits + 47 : 4 * bits - 8 + (degree >> (bits - 3));
}

/// A rule's rate is at most atAnyDegree + forEachLink * the degree of its first node.
struct RateBound {
  double atAnyDegree, forEachLink;
};

/// Candidates fall uniformly on each of these. The ends of links find a node in proportion to its degree.
enum Sites : u32 { OnNodes, OnLinks, OnLinkEnds, OnPairs, OnNetwork, KindsOfSites };

struct GeneralRules {
  std::array<GeneralRule, maxRules> list;
  /// By RatePer, and then by the first node's state, which is `vacant` for the network: a bit for each rule.
  std::array<std::array<u64, stateCodes>, 4> ofActor;

  // By class of the largest degree.
  std::array<std::array<RateBound, maxRules>, degreeClasses> bounds;
  std::array<std::array<double, KindsOfSites>, degreeClasses> candidateRates;  ///< for each site
  bool boundsGrow;                                                             ///< otherwise all classes are alike

  bool needsLinkArray;  ///< since links are picked, or nodes by degree
  bool relinks;

  COEVO_FN u64 rulesOf(RatePer per, State actor) const { return ofActor[static_cast<u32>(per)][actor]; }
};

}  // namespace coevo
