// The tables of general rules. Such a rule names some nodes, and fires at a rate that may depend on their
// neighbourhoods. docs/general-rules.md gives the language.
#pragma once

#include "coevo/core/timeline.hpp"
#include "coevo/core/traits.hpp"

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
    Switch,  ///< the link between `node` and `other` takes the `linkKind`
    Death,
  };

  Kind kind = Change;
  u8 node = 0, other = 0, target = 0;
  State state = vacant;
  bool byDegree = false;
  u32 links = 0;
  LinkKind linkKind = 0;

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

  KindSet linkKinds = everyKind;  ///< of the links that a rule for each link acts on
  /// Its rate is then the program's times the weight of its link, and candidates find links by their weights.
  bool goesByWeight = false;
  /// It then has no rate, but ends its node's stay after a time from the `law`. The two parts of the program are the
  /// law's numbers.
  bool isTimed = false;
  Law law = Law::Fixed;

  /// What its formulas ask about, at the most.
  enum Asks : u8 { Nothing, Variables, Clock, Network };
  Asks asks = Nothing;
  bool conditionReadsTheClock = false, rateReadsTheClock = false;
  double lastTime = unbounded;  ///< after which its rate is surely 0

  /// Those that the rate is for: none, a node, or the two of a link or a pair.
  COEVO_FN u32 siteNodes() const {
    if (per == RatePer::Network) return 0;
    return per == RatePer::Node ? 1 : 2;
  }
  COEVO_FN bool isSiteLink(u32 a, u32 b) const { return per == RatePer::Link && a + b == 1; }

  // Part 0 of the program is the condition, and part 1 the rate.
  COEVO_FN const Instruction* stepsOf(u32 part) const { return program.data() + (part == 0 ? 0 : conditionLength); }
  COEVO_FN u32 lengthOf(u32 part) const { return part == 0 ? conditionLength : rateLength; }

  /// At all its sites, and at least until the next intervention.
  COEVO_FN bool hasConstantRate() const { return asks <= Variables; }
};

/// It is 0 where the condition fails, and NaN where that is undefined. valueOf(steps, length) evaluates a program.
template <class Evaluate>
COEVO_FN double rateOf(const GeneralRule& rule, const Evaluate& valueOf) {
  double value = 1;
  COEVO_NOT_UNROLLED
  for (u32 part = rule.conditionLength > 0 ? 0 : 1; part < 2 && value != 0 && isDefined(value); ++part)
    value = valueOf(rule.stepsOf(part), rule.lengthOf(part));
  return value;
}

/// A rate that was negative, undefined or above its bound, and where.
struct Fault {
  enum Kind : u32 { OfRate, AboveBound, NoBound, OfStay };

  Kind kind;
  u32 rule;
  double value;                                   ///< of the rate, or of a bound that is too high
  double time;                                    ///< or NaN
  std::array<double, longestProgram> quantities;  ///< by instruction
  std::array<u32, maxNamedNodes> nodes = {};
};

/// The bounds on rates depend on the class of the network's largest degree. Degrees below 16 have a class each. There
/// are four classes to each doubling from there to 2^16, and one beyond.
inline constexpr u32 degreeClasses = 80;

COEVO_FN u32 classOfDegree(u32 degree) {
  if (degree < 16) return degree;
  const u32 bits = bitWidth(degree);
  return bits > 16 ? bits + 47 : 4 * bits - 8 + (degree >> (bits - 3));
}

/// Attributes that have no most share those classes: in each, all are at most so many times their means.
COEVO_FN double timesTheMeanIn(u32 attributeClass) {
  if (attributeClass + 1 == degreeClasses) return unbounded;
  return power(2, attributeClass <= 32 ? attributeClass / 8.0 : attributeClass / 2.0 - 12);
}

/// A rule's rate is at most atAnyDegree + forEachLink * the degree of its first node.
struct RateBound {
  double atAnyDegree, forEachLink;

  bool operator==(const RateBound&) const = default;
};

/// Candidates fall uniformly on each of these. The weights find a link in proportion to its weight, and the ends of
/// links find a node in proportion to its degree.
enum Sites : u32 { OnNodes, OnLinks, OnWeights, OnLinkEnds, OnPairs, OnNetwork, KindsOfSites };

struct GeneralRules {
  std::array<GeneralRule, maxRules> list;
  /// By Sites, and then by the first node's state, which is `vacant` for the network: a bit for each rule.
  std::array<std::array<u64, stateCodes>, KindsOfSites> ofActor;
  std::array<u64, stateCodes> timedOf;

  /// By class of the largest degree or attribute. A constant rate is its own bound, and is not taken from here.
  std::array<std::array<RateBound, maxRules>, degreeClasses> bounds;
  Stretches stretches;
  bool countsDegrees;  ///< since bounds grow with them

  // What must be kept of the network.
  bool needsLists;      ///< of each node's neighbours
  bool needsLinkArray;  ///< since links are picked or have traits, or nodes are picked by degree
  bool needsSlots;      ///< beside the lists, to find a link in the array from its ends
  bool needsLinkSet;    ///< for that, where there are no lists

  TraitSizes traits;
  std::array<Attribute, maxAttributes> attributes;
  double totalWeight;  ///< if a rule goes by weight
  std::array<TimeTable, maxTables> tables;
  Schedule schedule;

  /// The rate of candidates at one site of each kind. Rules for different states share their candidates, so each needs
  /// only the tallest stack of bounds.
  COEVO_FN std::array<double, KindsOfSites> candidateRates(const RateBound* ofRule, u32 states) const {
    std::array<double, KindsOfSites> rates{};
    const auto cover = [&](Sites sites, double rate) { rates[sites] = greater(rates[sites], rate); };
    for (u32 a = 0; a < states; ++a) {
      cover(OnNodes, stackOf(ofRule, OnNodes, a));
      cover(OnLinkEnds, stackOf(ofRule, OnLinkEnds, a));
      for (u32 b = 0; b < states; ++b) {
        cover(OnPairs, stackOf(ofRule, OnPairs, a, b));
        for (u32 kind = 0; kind < greater(traits.linkKinds, 1U); ++kind) {
          for (const Sites sites : {OnLinks, OnWeights})
            cover(sites, stackOf(ofRule, sites, a, b, kind) + stackOf(ofRule, sites, b, a, kind));
        }
      }
    }
    cover(OnNetwork, stackOf(ofRule, OnNetwork, vacant));
    return rates;
  }

  /// Whether a rule of the actor acts with this partner, or `vacant` for none, and on this kind of link.
  COEVO_FN bool fits(u32 rule, u32 partner, u32 kind) const {
    return (partner == vacant || list[rule].picks[1].mustBe.has(partner)) && hasKind(list[rule].linkKinds, kind);
  }

  static COEVO_FN double partFor(Sites sites, RateBound bound) {
    return sites == OnLinkEnds ? bound.forEachLink : bound.atAnyDegree;
  }

  COEVO_FN double stackOf(const RateBound* ofRule, Sites sites, u32 actor, u32 partner = vacant, u32 kind = 0) const {
    double sum = 0;
    for (u64 left = ofActor[sites][actor]; left != 0; left &= left - 1)
      sum += fits(lowestBit(left), partner, kind) ? partFor(sites, ofRule[lowestBit(left)]) : 0;
    return sum;
  }
};

/// What all realizations read, and is too large for the tables. The pointers are in the memory of the back end that
/// uses them, and are null where there is nothing.
struct Givens {
  const LinkKind* linkKinds;  ///< by slot, at t = 0. Without them all are of the first kind.
  const double* weights;
  const WeightAlias* aliases;
  const double* attributes;  ///< by attribute, and then by node; NaN where it is to be drawn
  const TableRow* tableRows;
  u32 tableRowCount;
};

}  // namespace coevo
