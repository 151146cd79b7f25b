// Stays whose lengths are not exponential. A node that enters such a state draws the time at which it will leave, and
// a queue holds those times.
#pragma once

#include "coevo/engine/rules/formulas.hpp"
#include "coevo/engine/timeline/stay_queue.hpp"

namespace coevo::engine {

/// What drawFrom() needs for one stay. Each stay has two numbered Arrivals, which a CPU can draw ahead, and which are
/// nearly always enough. Any further ones are later parts of the first, so no stay depends on how many another took.
template <class Team>
struct DrawsForAStay {
  static constexpr u32 numbered = 2;

  const Realization& r;
  const Team& team;
  u64 first;
  mutable u32 used = 0;

  COEVO_FN Arrival next() const {
    const u32 own = used++;
    const bool hasItsOwnNumber = own < numbered;
    const u64 number = hasItsOwnNumber ? first + own : first;
    const u32 part = hasItsOwnNumber ? 0 : own;
    return team.arrival(r.random, Purpose::Stay, number, part);
  }
  COEVO_FN double uniform() const { return unit(next().bits); }
  COEVO_FN double exponential() const { return next().wait; }
  /// By Box and Muller's method. The sine of half a turn has the same distribution as that of a whole one.
  COEVO_FN double normal() const {
    const Arrival drawn = next();
    return sqrt(2 * drawn.wait) * sineNearZero(pi * (unit(drawn.bits) - 0.5));
  }
};

/// For one lane, and a model that has such stays. The entry of a stay that ended early stays in the queue until it
/// comes first.
class Stays {
 public:
  COEVO_FN explicit Stays(const Realization& r)
      : r_(r),
        endTimes_(r_.nodeValues(r_.layout->traits.attributes)),
        endingRules_(r_.nodeValues(r_.layout->traits.attributes + 1)),
        queue_(r) {}

  /// What a stay adds to `Timeline::drawsForStays`.
  static constexpr u32 drawsOfEach = DrawsForAStay<OneLane>::numbered;

  struct Stay {
    double end;  ///< or undefined, if the numbers of the rule's law are impossible
    u32 rule;
    double firstNumber = 0;  ///< of that law, if so
  };

  /// For a node that enters a state which timed rules end. If several apply, the first to come ends the stay.
  template <class View>
  COEVO_FN Stay draw(const View& network, u32 node, State state, u64 firstDraw) const {
    const double now = network.now();
    const DrawsForAStay<std::decay_t<decltype(network.team())>> draws{r_, network.team(), firstDraw};
    Stay earliest{unbounded, 0};
    for (u64 left = r_.rules->general.timedOf[state]; left != 0; left &= left - 1) {
      const GeneralRule& rule = r_.rules->general.list[lowestBit(left)];
      const auto [first, second] = numbersOfLaw(network, node, rule);
      if (!fitsLaw(rule.law, first, second)) return {undefined, lowestBit(left), first};
      // However short, it moves the clock, so that a cycle of stays cannot hold it up.
      const double end = greater(now + drawFrom(rule.law, first, second, draws), now * (1 + 0x1p-52) + 0x1p-1000);
      if (end < earliest.end) earliest = {end, lowestBit(left)};
    }
    return earliest;
  }

  /// Stops the realization, for a stay whose end is undefined.
  template <class View>
  COEVO_FN void refuse(const View& network, u32 node, Stay stay) const {
    noteFault(network, Fault::OfStay, stay.rule, stay.firstNumber, {node});
  }

  /// Once the node is in that state. The caller queues it.
  COEVO_FN void keep(u32 node, Stay stay) const {
    endTimes_[node] = stay.end;
    if (hasRivalRules(node)) endingRules_[node] = stay.rule;
  }

  /// No other lane at once: a node has entered a state that timed rules end.
  template <class View>
  COEVO_WHOLE void begin(const View& network, u32 node) const {
    u64& draws = r_.timeline().drawsForStays;
    const Stay stay = draw(network, node, r_.states[node], draws);
    if (!isDefined(stay.end)) refuse(network, node, stay);
    keep(node, stay);
    draws += drawsOfEach;
    const bool startsAfresh = queue_.isFull();  // without the entries of stays that ended early
    if (startsAfresh) queue_.clear();
    enqueue(startsAfresh ? SomeNodes{r_.status->nodeSlots} : SomeNodes{1, &node});
  }

  /// All nodes that have stays are among these.
  COEVO_FN void queueAnew(SomeNodes nodes) const {
    queue_.clear();
    enqueue(nodes);
    r_.status->hasStayQueue = true;
  }

  /// Infinite if the node has no stay.
  COEVO_FN double endOf(u32 node) const { return rulesOf(node) != 0 ? endTimes_[node] : double{unbounded}; }

  /// False for the entry of a stay that has ended early.
  COEVO_FN bool isPending(StayEnd entry) const { return endOf(entry.node) == entry.time; }

  COEVO_FN u32 endingRuleOf(u32 node) const {
    return hasRivalRules(node) ? static_cast<u32>(endingRules_[node]) : lowestBit(rulesOf(node));
  }

  /// Infinite if there is none.
  COEVO_FN double nextEnd() const {
    for (; !queue_.isEmpty(); queue_.dropFirst()) {
      const StayEnd first = queue_.first();
      if (isPending(first)) return first.time;
    }
    return unbounded;
  }

  /// Takes the stay that nextEnd() has just found out of the queue, and gives its node.
  COEVO_FN u32 takeNext() const {
    constexpr u32 ahead = 6;
    const u32 later = queue_.nodeAfter(ahead);
    prefetch(endTimes_ + later);
    prefetch(r_.records() + u64{later} * r_.poolTable().recordWords);

    const u32 node = queue_.first().node;
    queue_.dropFirst();
    return node;
  }

 private:
  /// They are the two parts of a timed rule's program.
  template <class View>
  static COEVO_FN std::array<double, 2> numbersOfLaw(const View& network, u32 node, const GeneralRule& rule) {
    double first = 0;
    double second = 0;
    COEVO_NOT_UNROLLED
    for (u32 part = 0; part < 2; ++part)
      first = std::exchange(second, valueAt(network, {node}, rule.stepsOf(part), rule.lengthOf(part)));
    return {first, second};
  }

  COEVO_FN void enqueue(SomeNodes nodes) const {
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < nodes.count; ++i) {
      if (const double end = endOf(nodes[i]); end < unbounded) queue_.add({end, nodes[i]});
    }
  }

  /// A bit for each that ends a stay in the node's state.
  COEVO_FN u64 rulesOf(u32 node) const { return r_.rules->general.timedOf[r_.states[node]]; }
  COEVO_FN bool hasRivalRules(u32 node) const { return (rulesOf(node) & (rulesOf(node) - 1)) != 0; }

  const Realization& r_;
  double* endTimes_;     ///< by node, if its state is timed
  double* endingRules_;  ///< the rules that will end them, where several could
  StayQueue queue_;
};

}  // namespace coevo::engine
