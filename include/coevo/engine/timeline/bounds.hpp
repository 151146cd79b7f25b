// Bounds the rules' rates for the near future. Each rate is a factor that is common to all sites, times a rest that was
// bounded beforehand. Interval arithmetic bounds the common factor, over the times and the shares of the Outlook.
#pragma once

#include "coevo/core/bands.hpp"
#include "coevo/engine/rules/formulas.hpp"
#include "coevo/engine/timeline/interventions.hpp"

namespace coevo::engine {

/// For one lane.
template <class View>
class Bounds {
 public:
  COEVO_FN Bounds(const View& network, Brief brief)
      : network_(network),
        r_(network.realization()),
        status_(*r_.status),
        rules_(r_.rules->general),
        outlook_(r_.timeline().outlook),
        brief_(brief) {}

  /// From this moment on.
  COEVO_FN void takeNewOutlook() const {
    for (u32 state = 0; state < r_.rules->states; ++state) bracket(state);
    Interventions(r_).bracketLevels(outlook_);
    const double lastLength = outlook_.until - outlook_.from;
    outlook_.from = status_.time;
    outlook_.until = unbounded;
    if (rules_.factorsReadTheClock) chooseStretch(lastLength);
  }

  /// They follow from the outlook. Gives whether one has changed so much that the method may no longer suit.
  COEVO_FN bool deriveRates() const {
    Rates& rates = *r_.template at<Rates>(r_.layout->rates);
    bool hasJumped = false;
    for (u32 index = 0; index < r_.rules->count; ++index) {
      const GeneralRule& rule = rules_.list[index];
      const Interval factor = rule.isTimed ? Interval{0, 0} : factorOf(index);
      const RateBound before = rates.most[index];
      rates.most[index] = boundOnTheRest(index).times(factor);
      rates.least[index] = rule.isSameAtAllSites ? factor.least : 0;
      hasJumped = hasJumped || isFarFrom(sizeOf(before), sizeOf(rates.most[index]));
      refuseIfTooHigh(index, rates.most[index]);
    }
    if (r_.rules->canLeap && !status_.hasFault)
      BandCutter(*r_.rules, rates, r_.template at<Action>(r_.layout->actions)).cut();
    return hasJumped;
  }

 private:
  static COEVO_FN double sizeOf(RateBound bound) { return bound.baseline + bound.forEachLink; }
  static COEVO_FN bool isFarFrom(double a, double b) { return a > 2 * b || b > 2 * a; }

  COEVO_FN bool populationVaries() const { return r_.rules->hasBirths || r_.rules->hasDeaths; }

  COEVO_FN void bracket(u32 state) const {
    const u32 nodes = r_.population().inState[state];
    outlook_.fewest[state] = 0;
    // A stretch of time is chosen for about the present numbers.
    outlook_.most[state] = rules_.factorsReadTheClock ? 2 * nodes + 16 : none;
    if (!rules_.sharesAsked.has(state) && (rules_.sharesAsked.empty() || !populationVaries())) return;
    const u32 room = nodes / 32 + 3;
    outlook_.fewest[state] = nodes > room ? nodes - room : lesser(nodes, 1U);
    outlook_.most[state] = nodes + room;
  }

  COEVO_FN Interval sharesOf(StateSet states) const {
    const auto sumOf = [](StateSet some, const std::array<u32, maxStates>& nodes) {
      return some.sum([&](u32 state) { return static_cast<double>(nodes[state]); });
    };
    const StateSet all = r_.rules->allStates();
    const double fewestOfAll = populationVaries() ? sumOf(all, outlook_.fewest) : status_.liveNodes;
    const double mostOfAll = populationVaries() ? sumOf(all, outlook_.most) : status_.liveNodes;
    return {sumOf(states, outlook_.fewest) / greater(mostOfAll, 1.0),
            lesser(sumOf(states, outlook_.most) / greater(fewestOfAll, 1.0), 1.0)};
  }

  COEVO_APART ValueRange rangeOfFactor(const GeneralRule& rule) const {
    const Interval times{outlook_.from, outlook_.until};
    return rangeOf(rule.factor.data(), rule.factorLength, [&](const Instruction& step) {
      if (step.op == Op::Time) return ValueRange{times};
      if (step.op == Op::Table)
        return ValueRange{rules_.tables[step.other].valuesDuring(network_.givens().tableRows, times)};
      if (step.op == Op::Share) return ValueRange{sharesOf(step.states)};
      const double value = r_.timeline().variables[step.other];
      return ValueRange{{value, value}};
    });
  }

  COEVO_FN Interval factorOf(u32 index) const {
    const GeneralRule& rule = rules_.list[index];
    if (!rule.factorVaries) {
      const double factor = valueAt(network_, {}, rule.factor.data(), rule.factorLength);
      if (factor >= 0) return {factor, factor};
      noteFault(network_, Fault::OfRate, index, factor, {});
      return {0, 0};
    }
    if (outlook_.from > rule.lastTime) return {0, 0};
    const auto [values, mayBeUndefined, node, forEachLink] = rangeOfFactor(rule);
    // A rate that may be negative or undefined must get some candidates, or that would never be found.
    if (!(values.most > 0)) return {0, values.least < 0 || mayBeUndefined ? 1.0 : 0.0};
    if (values.least == values.most && !mayBeUndefined) return values;
    constexpr double rounding = 1e-9;  // of exp and ln, which need not be monotone in their last digit
    return {mayBeUndefined ? 0 : greater(values.least, 0.0) * (1 - rounding), values.most * (1 + rounding)};
  }

  /// The network's most of what the rule's bound grows with, or `none` until that is measured.
  COEVO_FN u32 measureFor(const GeneralRule& rule) const {
    if (rule.grows == GeneralRule::Never) return 0;
    return rule.grows == GeneralRule::WithDegrees ? status_.mostDegree : status_.mostCommon;
  }

  COEVO_FN RateBound boundOnTheRest(u32 index) const {
    const GeneralRule& rule = rules_.list[index];
    const bool isMeasured = measureFor(rule) != none;
    const u32 most = isMeasured ? measureFor(rule) : rule.usualMeasure();
    const RateBound bound = rules_.bounds[greater(classOfDegree(most), r_.timeline().attributeClass)][index];
    return isMeasured || sizeOf(bound) < 1e50 ? bound : RateBound{1e50, 0, 0, {0, 1e50}};
  }

  /// With more candidates, a wait is too short to move the clock, and the run would take years.
  COEVO_FN void refuseIfTooHigh(u32 index, RateBound bound) const {
    constexpr double mostCandidates = 1e16;
    const GeneralRule& rule = rules_.list[index];
    const bool isThinned = r_.rules->list[index].kind == RuleKind::General || rule.factorVaries;
    const double span = lesser(outlook_.until - status_.time, brief_.timeLeftAt(status_.time));
    const bool isTooHigh =
        sizeOf(bound) > 1e100 || (isThinned && sizeOf(bound) * status_.nodeSlots * span > mostCandidates);
    if (isTooHigh && span > 0 && measureFor(rule) != none)
      noteFault(network_, Fault::NoBound, index, sizeOf(bound), {});
  }

  /// About so many of a rule's sites get candidates.
  COEVO_FN double sitesOf(u32 index) const {
    const Rule& rule = r_.rules->list[index];
    if (rule.actor == vacant) return 1;
    const double actors = r_.population().inState[rule.actor];
    if (rule.others.empty()) return actors;
    const double others = network_.nodesIn(rule.others);
    return rule.createsLink() ? actors * others : lesser(actors, others) * 10;
  }

  /// The candidates between the least and the most that the clock allows, over the outlook's stretch of time.
  COEVO_FN double doubtfulCandidates() const {
    constexpr double hardlyAny = 0.02;
    double rate = 0;
    for (u32 index = 0; index < r_.rules->count; ++index) {
      const GeneralRule& rule = rules_.list[index];
      if (rule.isTimed || !rule.factorVaries || (!rule.conditionReadsTheClock && !rule.rateReadsTheClock)) continue;
      const Interval factor = factorOf(index);
      if (factor.most == unbounded) return unbounded;
      const double weight = rule.timesWeight ? rules_.meanWeight : 1;
      const double spread = factor.most - factor.least;
      const double sites = sitesOf(index);
      if (spread > hardlyAny * factor.most && sites > 0)
        rate += spread * sizeOf(boundOnTheRest(index)) * weight * sites;
    }
    return rate > 0 ? rate * (outlook_.until - outlook_.from) : 0;
  }

  /// As long as it can be, while those candidates cost less than a new outlook. So a short pulse gets short stretches.
  COEVO_APART void chooseStretch(double lastLength) const {
    constexpr double worthANewOutlook = 100;
    const double shortest = status_.time * 0x1p-40 + 1e-100;
    double length =
        lastLength > 0 && lastLength < unbounded ? 2 * lastLength : greater(brief_.timeLeftAt(status_.time), 1e-9);
    for (; doubtfulCandidates() > worthANewOutlook && outlook_.until - outlook_.from > shortest; length /= 2)
      outlook_.until = outlook_.from + greater(length, shortest / 2);
  }

  const View& network_;
  const Realization& r_;
  const Status& status_;
  const GeneralRules& rules_;
  Outlook& outlook_;
  Brief brief_;
};

}  // namespace coevo::engine
