// The tables of general rules. Such a rule names some nodes, and fires at a rate that may depend on their
// neighbourhoods. docs/general-rules.md gives the language.
#pragma once

#include "coevo/core/timeline.hpp"
#include "coevo/core/traits.hpp"

namespace coevo {

inline constexpr u32 maxNamedNodes = 7;  ///< with a newborn
inline constexpr u32 maxEffects = 8;
inline constexpr u32 longestProgram = 80;  ///< of a rule's condition and rate together
inline constexpr u32 usualDegree = 30;     ///< for estimates that come before any network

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
  COEVO_FN bool isUniformNeighbour() const { return among == Neighbours && !byDegree; }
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

  COEVO_FN bool setsState() const { return kind == Change || kind == Death; }
  // Of the link to `other`, and of one to `target`.
  COEVO_FN bool dropsLink() const { return kind == Cut || kind == Move; }
  COEVO_FN bool gainsLink() const { return kind == Move || kind == Join; }
  // Of their number, apart from those of the dead.
  COEVO_FN bool removesLinks() const { return kind == Cut; }
  COEVO_FN bool addsLinks() const { return kind == Join || kind == Attach; }
};

/// One effect that has happened, for a log. What does not apply is `none`, or `vacant`.
struct EffectRecord {
  Effect::Kind kind;
  u32 node, other, target;
  State from, to;  ///< of the node, or the kinds of a link that is switched
};

/// The one form of all rules: a site, further picks, a rate and effects. The plain kinds are short spellings of it.
struct GeneralRule {
  RatePer per = RatePer::Node;
  u32 nodes = 0;       ///< that are picked. A newborn comes after them.
  u32 earlyNodes = 0;  ///< on which the rate depends. The others are picked once the candidate is accepted.
  std::array<NodePick, maxNamedNodes> picks{};

  u32 effectCount = 0;
  std::array<Effect, maxEffects> effects{};  ///< in the order of their kinds

  u32 conditionLength = 0, rateLength = 0;
  std::array<Instruction, longestProgram> program{};  ///< the condition, if there is one, and then the rate

  /// The factor of the rate that is the same at all sites, since it asks only about parameters, shares and the clock.
  /// The engine bounds it as a realization goes on. The rest of the rate is bounded beforehand.
  u32 factorLength = 0;
  std::array<Instruction, longestProgram + 4> factor{};
  bool factorVaries = false;      ///< between two interventions
  bool isSameAtAllSites = false;  ///< the rate is just that factor, but for `timesWeight`
  bool timesWeight = false;       ///< the weight of the site's link is a factor too
  /// Candidates may find its links by their Lengths, since the weights differ much or its kinds of link are rare.
  bool goesByLength = false;

  /// What the bound on the rest grows with, at the most.
  enum Growth : u8 { Never, WithCommonNeighbours, WithDegrees };
  Growth grows = Never;
  /// Stands in for that until it is measured, which only guides the first plan.
  COEVO_FN u32 usualMeasure() const { return grows == WithCommonNeighbours ? 2 : u32{usualDegree}; }
  /// Of a rule on a node that needs a neighbour in some states.
  bool goesByShare = false;         ///< the rate is at most a multiple of the share of its neighbours that are such
  bool picksTheNeeded = false;      ///< its next node is a uniform one of those
  bool hasLowerBound = false;       ///< by their number or their share
  bool growsWithOwnDegree = false;  ///< so its bound may have a part for each link of its node
  bool surelyChanges = false;       ///< its effects are possible, and change something, wherever its picks succeed

  /// For errors: where the rule is, and then each of its quantities as it is written. Each ends in a line break.
  std::array<char, 400> words{};

  KindSet linkKinds = everyKind;  ///< of the links that a rule for each link acts on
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

  /// The states in which it looks for one of its further nodes anywhere in the network, or none.
  COEVO_FN StateSet soughtAs(u32 named, u32 stateCount) const {
    const u32 first = per == RatePer::Pair ? 1 : siteNodes();
    if (named < first || named >= nodes || picks[named].isNearby()) return {};
    return {picks[named].states.bits & StateSet::first(stateCount).bits};
  }

  // Part 0 of the program is the condition, and part 1 the rate.
  COEVO_FN const Instruction* stepsOf(u32 part) const { return program.data() + (part == 0 ? 0 : conditionLength); }
  COEVO_FN u32 lengthOf(u32 part) const { return part == 0 ? conditionLength : rateLength; }

  /// After its program has been written.
  void noteWhatItAsks() {
    asks = Nothing;
    conditionReadsTheClock = rateReadsTheClock = false;
    for (u32 i = 0; i < conditionLength + rateLength; ++i) {
      const Instruction& step = program[i];
      if (!step.isQuantity()) continue;
      const Asks ofOthers = step.op == Op::Variable ? Variables : Network;
      asks = greater(asks, step.readsTheClock() ? Clock : ofOthers);
      if (step.readsTheClock()) (i < conditionLength ? conditionReadsTheClock : rateReadsTheClock) = true;
    }
  }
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

/// A class that holds an attribute which is so many times its mean, with a margin for rounding.
COEVO_FN u32 classOfAttribute(double timesTheMean) {
  if (timesTheMean >= 0x1p28) return degreeClasses - 1;
  const double doublings = logarithm(timesTheMean) / 0.6931471805599453 + 1e-9;
  return lesser(static_cast<u32>(doublings < 4 ? 8 * doublings : 2 * doublings + 24) + 1, degreeClasses - 1);
}

/// A rule's rate is at most baseline + forEachLink * the degree of its first node.
///
/// If that node needs a neighbour in some states, and has n such among its k, the rate over n lies within
/// `forEachNeeded`. For a rule that `goesByShare`, the rate over n / k lies from `leastByShare` to `baseline`.
struct RateBound {
  double baseline = 0, forEachLink = 0, leastByShare = 0;
  Interval forEachNeeded = {0, 0};

  /// A factor of 0 leaves nothing, even of a bound that is infinite.
  COEVO_FN RateBound times(Interval factor) const {
    const auto product = [](double a, double b) { return a > 0 && b > 0 ? a * b : 0; };
    return {product(baseline, factor.most),
            product(forEachLink, factor.most),
            product(leastByShare, factor.least),
            {product(forEachNeeded.least, factor.least), product(forEachNeeded.most, factor.most)}};
  }
};

/// A link's length is its weight, or else 1 for a link of these kinds and 0 for any other.
struct Lengths {
  bool areWeights;
  KindSet kinds;
  double mean;
  double ofAnEntry;  ///< in a pool of lengths
};

struct GeneralRules {
  std::array<GeneralRule, maxRules> list;
  std::array<u64, stateCodes> timedOf;  ///< by state: a bit for each rule that ends a stay in it

  /// On each rate without its common factor and its weight, by class of the largest degree or attribute.
  std::array<std::array<RateBound, maxRules>, degreeClasses> bounds;
  bool measuresDegrees, measuresCommonNeighbours;  ///< since bounds grow with them
  bool staysCountNeighbours;                       ///< for their lengths
  bool asksNeighbourCounts;                        ///< such as x.k_I
  bool picksByDegree;                              ///< among all nodes
  bool asksShares;                                 ///< in any formula
  StateSet sharesAsked;                            ///< by common factors
  bool factorsReadTheClock;

  TraitSizes traits;
  std::array<Attribute, maxAttributes> attributes;
  double leastWeight, meanWeight, mostWeight;
  Lengths lengths;
  std::array<TimeTable, maxTables> tables;
  Schedule schedule;
};

/// What all realizations read, and is too large for the tables. The pointers are in the memory of the back end that
/// uses them, and are null where there is nothing.
struct Givens {
  const LinkKind* linkKinds;  ///< by slot, at t = 0. Without them all are of the first kind.
  const double* weights;
  const double* attributes;  ///< by attribute, and then by node; NaN where it is to be drawn
  const TableRow* tableRows;
  u32 tableRowCount;
};

}  // namespace coevo
