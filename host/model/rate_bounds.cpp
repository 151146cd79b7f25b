#include "model/rate_bounds.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "coevo/core/ranges.hpp"

namespace coevo {
namespace {

constexpr double anyDegree = 0x1p32;

/// The first degree of each class, and last one past them all.
const std::array<double, degreeClasses + 1>& startsOfClasses() {
  static const auto starts = [] {
    std::array<double, degreeClasses + 1> found{};
    for (u32 degree = 1 << 16; degree > 0; --degree) found[classOfDegree(degree)] = degree;
    for (u32 one = classOfDegree(1 << 16); one < degreeClasses; ++one) found[one + 1] = 2 * found[one];
    return found;
  }();
  return starts;
}

/// A formula such as t exp(-t) is known far better on short stretches than on the whole.
std::vector<Interval> stretchesOf(Interval times, u32 count) {
  std::vector<Interval> stretches;
  for (u32 i = 1; i <= count; ++i) {
    const double share = static_cast<double>(i) / count;
    const double end = times.most < unbounded ? std::lerp(times.least, times.most, share)
                                              : times.least + twoToThe(std::llround(40 * share) - 10);
    stretches.push_back({i == 1 ? times.least : stretches.back().most, i == count ? times.most : end});
  }
  return stretches;
}

/// The rates that a rule can have, where its nodes' degrees lie in given ranges.
class PossibleRates {
 public:
  explicit PossibleRates(const GeneralRule& rule, KnownRanges known = {}) : rule_(rule), known_(std::move(known)) {
    constexpr std::size_t mostSplits = 6;
    for (const Instruction& step : std::span(rule.program).first(rule.conditionLength + rule.rateLength)) {
      const bool isDrawn = step.op == Op::Attribute && step.other < known_.attributes.size();
      asksWhatHasNoMost = asksWhatHasNoMost || (isDrawn && known_.attributes[step.other].hasNoMost());
      if (!step.countsNeighbours()) continue;
      (step.node == 0 ? asksAboutFirst : asksAboutOthers) = true;
      if (splits_.size() < mostSplits && std::ranges::count(splits_, step) == 0) splits_.push_back(step);
    }
    const u32 stretches = growsWithClass() || known_.times.most == unbounded ? 40 : 256;
    stretches_ = stretchesOf(known_.times, rule.conditionReadsTheClock || rule.rateReadsTheClock ? stretches : 1);
  }

  bool asksAboutFirst = false, asksAboutOthers = false;  ///< for counts of their neighbours
  StateSet notNextToFirst, absent;                       ///< states that may be assumed to be so

  bool asksWhatHasNoMost = false;
  u32 attributeClass = degreeClasses - 1;

  /// Unless these are empty, the first node has so many neighbours in them.
  StateSet needed;
  Interval neededNeighbours;

  void setLastVariable(Interval values) { known_.variables.back() = values; }

  bool growsWithClass() const { return asksAboutFirst || asksAboutOthers || asksWhatHasNoMost; }

  /// Each count is taken as 0 and as more in turn, so that a condition such as k > 0 keeps 1 / k bounded.
  ValueRange within(Interval ofFirst, double mostOfOthers) const {
    ValueRange all{{unbounded, 0}};
    for (u32 one = 0; one < stretches_.size() << splits_.size(); ++one) {
      const u32 zeros = one % (1U << splits_.size());
      bool isPossible = true;
      const auto ofQuantity = [&](const Instruction& step) {
        if (const std::optional<Interval> own = knownRangeOf(step, stretches_[one >> splits_.size()]))
          return ValueRange{*own};
        const ValueRange range = rangeOfQuantity(step, zeros, step.node == 0 ? ofFirst : Interval{0, mostOfOthers});
        isPossible = isPossible && !range.values.isEmpty();
        return range;
      };
      const ValueRange holds =
          rule_.conditionLength == 0 ? ValueRange{{1, 1}} : rangeOf(rule_.stepsOf(0), rule_.lengthOf(0), ofQuantity);
      const ValueRange rate = rangeOf(rule_.stepsOf(1), rule_.lengthOf(1), ofQuantity);
      if (!isPossible) continue;
      all.mayBeUndefined = all.mayBeUndefined || holds.mayBeUndefined || (holds.mayBeTrue() && rate.mayBeUndefined);
      if (holds.mayBeFalse()) all.values.least = std::min(all.values.least, 0.0);
      if (holds.mayBeTrue())
        all.values = {std::min(all.values.least, rate.values.least), std::max(all.values.most, rate.values.most)};
    }
    return all;
  }

  bool isNeverZero() const {
    const auto ofQuantity = [&](const Instruction& step) {
      return ValueRange{
          knownRangeOf(step, known_.times).value_or(Interval{0, step.countsNeighbours() ? anyDegree : 1})};
    };
    return rule_.conditionLength == 0 && rangeOf(rule_.stepsOf(1), rule_.lengthOf(1), ofQuantity).values.least > 0;
  }

  /// Or be found to have no rate, which must not be taken for a rate of 0. That 0 / 0 at a node with no link does not
  /// count.
  bool mayFire() const {
    const Interval rates = within({0, anyDegree}, anyDegree).values;
    return rates.most > 0 || rates.least < 0 || within({1, anyDegree}, anyDegree).mayBeUndefined;
  }

 private:
  std::optional<Interval> knownRangeOf(const Instruction& step, Interval times) const {
    if (step.readsTheClock() || step.op == Op::Variable) return known_.ofCommon(step, times);
    if (step.op == Op::Weight)
      return rule_.isSiteLink(step.node, step.other) ? known_.weights : hullOf(known_.weights, {0, 0});
    if (step.op != Op::Attribute) return std::nullopt;
    if (step.other >= known_.attributes.size()) return anyNumber;
    const Attribute& attribute = known_.attributes[step.other];
    Interval drawn =
        attribute.isDrawn ? Interval{attribute.first, std::max(attribute.first, attribute.second)} : Interval();
    if (attribute.hasNoMost()) drawn = {0, attribute.first * timesTheMeanIn(attributeClass)};
    return hullOf(drawn, known_.ofGivenAttributes[step.other]);
  }

  ValueRange rangeOfQuantity(const Instruction& step, u32 zeros, Interval degrees) const {
    if (step.op == Op::Share) return {{0, absent.hasAll(step.states) ? 0.0 : 1.0}};
    if (step.op == Op::IsIn) {
      const StateSet possible = rule_.picks[step.node].mustBe;
      return {{step.states.hasAll(possible) ? 1.0 : 0.0, step.states.meets(possible) ? 1.0 : 0.0}};
    }
    if (step.op == Op::Linked || step.op == Op::IsOfKind) return {{0, 1}};

    const auto narrow = [&](Interval& counts, const Instruction& asked) {
      const auto split = static_cast<std::size_t>(std::ranges::find(splits_, asked) - splits_.begin());
      if (split == splits_.size()) return;
      counts =
          (zeros >> split) % 2 == 1 ? Interval{counts.least, 0} : Interval{std::max(counts.least, 1.0), counts.most};
    };
    narrow(degrees, {Op::Degree, step.node});
    if (step.op == Op::Degree) return {degrees, false, step.node, {1, 1}};
    const bool areNone = absent.hasAll(step.states) || (step.node == 0 && notNextToFirst.hasAll(step.states));
    Interval counts{0, areNone ? 0 : degrees.most};
    if (step.op == Op::Neighbours && step.node == 0 && step.states == needed) counts = neededNeighbours;
    narrow(counts, step);
    return {counts, false, step.node, {0, 1}};
  }

  const GeneralRule& rule_;
  KnownRanges known_;
  std::vector<Instruction> splits_;
  std::vector<Interval> stretches_;  ///< of time
};

/// A rate that may be negative or undefined must get some candidates, or that would never be found.
double boundOn(const ValueRange& rates) {
  constexpr double rounding = 1e-9;  // of exp and ln, which need not be monotone in their last digit
  if (rates.values.most > 0) return rates.values.most * (1 + rounding);
  return rates.values.least < 0 ? std::min(-rates.values.least, 1.0) : 0;
}

/// Candidates by degree pay if they are fewer on a network of any usual mean degree.
RateBound cheaperBound(std::span<const double> byClass) {
  constexpr std::size_t smallDegrees = 5;
  constexpr double denseDegree = 32;
  const double flat = std::ranges::max(byClass);
  RateBound sloped{std::ranges::max(byClass.first(std::min(smallDegrees, byClass.size()))), 0};
  for (std::size_t one = smallDegrees; one < byClass.size(); ++one) {
    sloped.forEachLink =
        std::max(sloped.forEachLink, (byClass[one] - sloped.baseline) / startsOfClasses()[one] * (1 + 1e-9));
  }
  return sloped.baseline + denseDegree * sloped.forEachLink < flat ? sloped : RateBound{flat, 0};
}

/// Of the rate over a measure of the needed neighbours, where the rate is in `rates` and that measure in `measures`.
Interval ratiosOf(const ValueRange& rates, Interval measures) {
  constexpr double rounding = 1e-9;
  const double most = boundOn(rates) == 0 && rates.mayBeUndefined ? 1 : boundOn(rates);
  const double least = rates.mayBeUndefined ? 0 : std::clamp(rates.values.least, 0.0, most) * (1 - rounding);
  return {least / measures.most, most / measures.least};
}

/// A measure is taken in ranges whose ends differ by this factor, so its bounds are as loose as that.
constexpr double fineStep = 1.03;

/// Calls ratiosUpTo(largest degree) for a few classes. A bound for larger degrees holds for smaller ones too.
template <class Ratios>
std::array<Interval, degreeClasses> forAFewClasses(PossibleRates& rates, const Ratios& ratiosUpTo) {
  std::array<Interval, degreeClasses> ratios;
  u32 top = 0;
  for (const u32 last :
       {classOfDegree(31), classOfDegree(63), classOfDegree(255), classOfDegree(4095), degreeClasses - 1}) {
    rates.attributeClass = last;
    const Interval found = ratiosUpTo(startsOfClasses()[last + 1] - 1);
    for (; top <= last; ++top) ratios[top] = found;
  }
  return ratios;
}

std::array<Interval, degreeClasses> boundsForEachNeeded(PossibleRates rates, StateSet needed) {
  rates.needed = needed;
  return forAFewClasses(rates, [&](double mostDegree) {
    Interval ratios;
    for (double fewest = 1; fewest <= mostDegree; fewest = rates.neededNeighbours.most + 1) {
      rates.neededNeighbours = {fewest, std::min(std::floor(fineStep * fewest), mostDegree)};
      ratios = hullOf(ratios, ratiosOf(rates.within({fewest, mostDegree}, mostDegree), rates.neededNeighbours));
    }
    return ratios;
  });
}

/// With the variable of that number in place of each x.k_I / x.k.
GeneralRule withShareAsVariable(GeneralRule rule, StateSet needed, u8 variable) {
  const std::array<Instruction, 3> share = {{{.op = Op::Neighbours, .states = needed}, {Op::Degree}, {Op::Divide}}};
  for (auto* at = rule.program.begin();
       (at = std::search(at, rule.program.end(), share.begin(), share.end())) != rule.program.end();)
    at = std::ranges::copy(std::array<Instruction, 3>{{{Op::Variable, 0, variable}, {.number = 1}, {Op::Multiply}}}, at)
             .out;
  return rule;
}

}  // namespace

std::array<RateBound, degreeClasses> boundsOf(const GeneralRule& rule, const KnownRanges& known, StateSet needed) {
  std::array<RateBound, degreeClasses> bounds{};
  if (rule.isTimed || rule.asks == GeneralRule::Nothing) {
    const double rate = rule.isTimed ? 0 : rule.program[0].number;
    bounds.fill({rate, 0, 0, {0, rate}});
    return bounds;
  }
  PossibleRates rates(rule, known);
  const bool mayGoByDegree = rule.per == RatePer::Node && !rates.asksAboutOthers && !rates.asksWhatHasNoMost;
  std::vector<double> byClass;
  for (u32 top = 0; top < degreeClasses; ++top) {
    if (top > 0 && !rates.growsWithClass()) {
      bounds[top] = bounds[0];
      continue;
    }
    rates.attributeClass = top;
    const double most = startsOfClasses()[top + 1] - 1;
    const ValueRange found =
        rates.within({rates.asksAboutOthers || rates.asksWhatHasNoMost ? 0 : startsOfClasses()[top], most}, most);
    const double bound = boundOn(found);
    byClass.push_back(bound == 0 && found.mayBeUndefined ? std::min(typicalRateOf(rule), 1.0) : bound);
    bounds[top] = mayGoByDegree ? cheaperBound(byClass) : RateBound{std::ranges::max(byClass), 0};
  }
  if (needed.empty()) return bounds;
  const std::array<Interval, degreeClasses> forEachNeeded = boundsForEachNeeded(rates, needed);
  const bool degreesAreMeasured = rates.asksAboutFirst || rates.asksAboutOthers;
  for (u32 top = 0; top < degreeClasses; ++top) {
    // Otherwise the class tells only of the attributes, and a node may have any number of such neighbours.
    const double least = forEachNeeded[degreesAreMeasured ? top : degreeClasses - 1].least;
    // The rate for each of them is at most the whole rate, which is known for finer classes.
    const double whole = bounds[top].baseline + bounds[top].forEachLink * startsOfClasses()[top + 1];
    bounds[top].forEachNeeded = {least, std::clamp(whole, least, forEachNeeded[top].most)};
  }
  return bounds;
}

std::optional<std::array<Interval, degreeClasses>> boundsByShare(const GeneralRule& rule, const KnownRanges& known,
                                                                 StateSet needed) {
  const GeneralRule byShare = withShareAsVariable(rule, needed, static_cast<u8>(known.variables.size()));
  if (byShare.program == rule.program) return std::nullopt;
  KnownRanges withShare = known;
  withShare.variables.emplace_back();
  PossibleRates rates(byShare, withShare);
  return forAFewClasses(rates, [&](double mostDegree) {
    Interval ratios;
    for (Interval shares{1, 1}; shares.least * mostDegree > 1;) {
      shares = {shares.least / fineStep, shares.least};
      rates.setLastVariable(shares);
      ratios = hullOf(ratios, ratiosOf(rates.within({1, mostDegree}, mostDegree), shares));
    }
    return ratios;
  });
}

double lastTimeOf(const GeneralRule& rule, KnownRanges known) {
  const auto mayFireAfter = [&](double time) {
    known.times = {time, unbounded};
    return PossibleRates(rule, known).mayFire();
  };
  constexpr double farAhead = 1e15;
  if (rule.isTimed || !(rule.conditionReadsTheClock || rule.rateReadsTheClock) || mayFireAfter(farAhead))
    return unbounded;
  Interval doubt{0, farAhead};
  while (doubt.most - doubt.least > 1e-9 * (1 + doubt.most)) {
    const double middle = (doubt.least + doubt.most) / 2;
    (mayFireAfter(middle) ? doubt.least : doubt.most) = middle;
  }
  return doubt.most;
}

double typicalRateOf(const GeneralRule& rule) {
  if (rule.isTimed && rule.asks != GeneralRule::Nothing) return 1;
  if (rule.isTimed) {
    const double first = rule.program[0].number;
    const bool isARange = rule.law == Law::Uniform || rule.law == Law::LogUniform;
    return 1 / std::max(isARange ? (first + rule.stepsOf(1)->number) / 2 : first, 1e-100);
  }
  const PossibleRates rates(rule);
  const double bound = boundOn(rates.within({0, 10}, 10));
  if (bound > 0 && bound < unbounded) return bound;
  const ValueRange anywhere = rates.within({0, anyDegree}, anyDegree);
  return boundOn(anywhere) > 0 || anywhere.mayBeUndefined ? 1 : 0;
}

Outline outlineOf(const GeneralRule& rule, u32 stateCount) {
  Outline outline;
  outline.per = rule.per;
  outline.isUnconditional =
      rule.isTimed || (rule.nodes == rule.siteNodes() && rule.nodes < 2 && PossibleRates(rule).isNeverZero());
  for (const Effect& effect : std::span(rule.effects).first(rule.effectCount)) {
    if (effect.state != vacant) outline.makes.add(StateSet::of(effect.state));
    outline.changesNode = outline.changesNode || effect.state != vacant || effect.kind == Effect::Death;
  }
  for (u32 named = 0; named < rule.nodes; ++named) {
    const NodePick& pick = rule.picks[named];
    if (std::popcount(pick.mustBe.bits) == 1) outline.needs.add(pick.mustBe);
    const bool isNextToActor = rule.siteNodes() > 0 && pick.isNearby() && pick.of == 0;
    if (isNextToActor && (outline.neighbours.empty() || outline.neighbours.hasAll(pick.mustBe)))
      outline.neighbours = pick.mustBe;
  }
  if (rule.isTimed || rule.asks < GeneralRule::Network || !PossibleRates(rule).mayFire()) return outline;
  for (u32 state = 0; state < stateCount; ++state) {
    PossibleRates without(rule);
    without.notNextToFirst = StateSet::of(state);
    if (rule.siteNodes() > 0 && !without.mayFire()) outline.neighbours = StateSet::of(state);
    without.absent = StateSet::of(state);
    if (!without.mayFire()) outline.needs.add(StateSet::of(state));
  }
  return outline;
}

}  // namespace coevo
