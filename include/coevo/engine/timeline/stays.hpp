// Stays whose lengths are not exponential. A node that enters such a state draws the time at which it will leave, and
// a queue holds those times.
#pragma once

#include "coevo/engine/rules/formulas.hpp"
#include "coevo/engine/timeline/stay_queue.hpp"

namespace coevo::engine {

/// What drawFrom() needs, from Arrivals that are numbered in the order in which stays use them.
template <class Team>
struct DrawsForStays {
  const Realization& r;
  const Team& team;

  COEVO_FN Arrival next() const { return team.arrival(r.random, Purpose::Stay, r.timeline().drawsForStays++); }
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

  /// A node has entered a state that timed rules end. If several apply, the first to come ends the stay.
  template <class View>
  COEVO_WHOLE void begin(const View& network, u32 node) const {
    const NamedNodes nodes{node};
    const double now = r_.status->time;
    const DrawsForStays<std::decay_t<decltype(network.team())>> draws{r_, network.team()};
    double earliest = unbounded;
    for (u64 left = rulesOf(node); left != 0; left &= left - 1) {
      const GeneralRule& rule = r_.rules->general.list[lowestBit(left)];
      std::array<double, 2> ofLaw{};  // its parameters, which are the two parts of a timed rule's program
      COEVO_NOT_UNROLLED
      for (u32 part = 0; part < 2; ++part)
        ofLaw[part] = valueAt(network, nodes, rule.stepsOf(part), rule.lengthOf(part));
      const auto [first, second] = ofLaw;
      if (!fitsLaw(rule.law, first, second)) return noteFault(network, Fault::OfStay, lowestBit(left), first, nodes);
      // However short, it moves the clock, so that a cycle of stays cannot hold it up.
      const double end = greater(now + drawFrom(rule.law, first, second, draws), now * (1 + 0x1p-52) + 0x1p-1000);
      if (end >= earliest) continue;
      earliest = end;
      if (hasRivalRules(node)) endingRules_[node] = lowestBit(left);
    }
    endTimes_[node] = earliest;
    const bool startsAfresh = queue_.isFull();  // without the entries of stays that ended early
    if (startsAfresh) queue_.clear();
    const Span toAdd = startsAfresh ? Span{0, r_.status->nodeSlots} : Span{node, node + 1};
    COEVO_NOT_UNROLLED
    for (u32 each = toAdd.begin; each < toAdd.end; ++each) enqueue(each);
  }

  /// Infinite if there is none.
  COEVO_FN double nextEnd() const {
    for (; !queue_.isEmpty(); queue_.dropFirst()) {
      const StayEnd first = queue_.first();
      if (rulesOf(first.node) != 0 && endTimes_[first.node] == first.time) return first.time;
    }
    return unbounded;
  }

  struct Ending {
    u32 node, rule;
  };

  /// Takes the stay that nextEnd() has just found out of the queue.
  COEVO_FN Ending takeNext() const {
    constexpr u32 ahead = 6;
    const u32 later = queue_.nodeAfter(ahead);
    prefetch(endTimes_ + later);
    prefetch(r_.records() + u64{later} * r_.poolTable().recordWords);

    const u32 node = queue_.first().node;
    queue_.dropFirst();
    return {node, hasRivalRules(node) ? static_cast<u32>(endingRules_[node]) : lowestBit(rulesOf(node))};
  }

  COEVO_FN double endOf(u32 node) const { return endTimes_[node]; }

  COEVO_FN void enqueue(u32 node) const {
    if (rulesOf(node) != 0 && endTimes_[node] < unbounded) queue_.add({endTimes_[node], node});
  }

 private:
  /// A bit for each that ends a stay in the node's state.
  COEVO_FN u64 rulesOf(u32 node) const { return r_.rules->general.timedOf[r_.states[node]]; }
  COEVO_FN bool hasRivalRules(u32 node) const { return (rulesOf(node) & (rulesOf(node) - 1)) != 0; }

  const Realization& r_;
  double* endTimes_;     ///< by node, if its state is timed
  double* endingRules_;  ///< the rules that will end them, where several could
  StayQueue queue_;
};

}  // namespace coevo::engine
