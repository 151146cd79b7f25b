// Carries out Task::Timeline: interventions, new bounds on the rates, and stays that end between two tasks. The methods
// stop for it, and then go on. So an intervention leaves a plain model as plain as it was.
#pragma once

#include "coevo/engine/events.hpp"
#include "coevo/engine/pools/leap.hpp"
#include "coevo/engine/portion.hpp"
#include "coevo/engine/rules/freezing.hpp"
#include "coevo/engine/timeline/bounds.hpp"

namespace coevo::engine {

/// For one lane. If nothing is due, as after a pause, it only works the bounds out again, and changes no result.
template <class Team>
class Timekeeper {
 public:
  COEVO_FN Timekeeper(Events<Team>& events, Brief brief)
      : events_(events), network_(events.network()), r_(events.realization()), status_(*r_.status), brief_(brief) {}

  /// As much of Task::Timeline as the allowance permits. At t = 0, all nodes that have stays are among `nodes`.
  COEVO_FN void run(u32 allowance, SomeNodes nodes) {
    OneLane lane;
    Portion portion(lane, status_.bookmark, allowance);
    const bool isStart = status_.draws == 0;
    const bool hasStays = r_.layout->traits.hasStays;
    portion.passEach(isStart ? 1 : 0, [&](u32 /*item*/) { beginTimeline(); });
    portion.passEach(isStart && r_.layout->traits.attributes > 0 ? status_.nodeSlots : 0,
                     [&](u32 node) { giveAttributes(r_, node, network_.givens().attributes); });
    portion.passEach(isStart && hasStays ? nodes.count : 0, [&](u32 i) {
      if (r_.rules->general.timedOf[r_.states[nodes[i]]] != 0) Stays(r_).begin(network_, nodes[i]);
    });

    const bool queuesAgain = hasStays && !isStart && !status_.hasRates;
    portion.passEach(queuesAgain ? 1 : 0, [&](u32 /*item*/) { StayQueue(r_).clear(); });
    portion.passEach(queuesAgain ? status_.nodeSlots : 0, [&](u32 node) { Stays(r_).enqueue(node); });
    u32& mostDegree = portion.sums().nodes;  // which is kept from one portion to the next
    u32& mostCommon = portion.sums().links;
    portion.passEach(needsMeasuring(r_) ? status_.nodeSlots : 0,
                     [&](u32 node) { measure(node, mostDegree, mostCommon); });
    if (!portion.finish(status_)) return;

    if (needsMeasuring(r_)) keepMeasures(mostDegree, mostCommon);
    finish();
  }

  /// Carries out Task::Search.
  COEVO_FN void search() {
    status_.idleCandidates = 0;
    status_.searchedAt = status_.time;
    status_.frozen = noCandidateCanFire(network_);
    if (r_.rules->hasTimeline) findWhenItIsNextDue();
  }

 private:
  COEVO_FN void beginTimeline() const {
    Timeline& timeline = r_.timeline() = {};
    timeline.variables = r_.rules->general.schedule.variablesAtStart;
    for (u32 i = 0; i < r_.rules->general.schedule.triggeredCount; ++i) timeline.firedAt[i] = undefined;
    StayQueue(r_).clear();
  }

  COEVO_FN void finish() {
    const Bounds bounds(network_, brief_);
    if (status_.timelineIsDue()) {
      takeWhatIsDue();
      bounds.takeNewOutlook();
    }
    const bool ratesHaveJumped = bounds.deriveRates() && status_.hasRates;
    if (ratesHaveJumped) callForReview();
    status_.hasRates = true;
    status_.draws = greater<u64>(status_.draws, 1);  // which shows that the start is over
    if (status_.workArea == WorkArea::Pools) noteLinkEdits(r_);
    findWhenItIsNextDue();
  }

  COEVO_FN void measure(u32 node, u32& mostDegree, u32& mostCommon) const {
    mostDegree = greater(mostDegree, network_.degree(node));
    if (!r_.rules->general.measuresCommonNeighbours || status_.mostCommon != none) return;
    for (u32 i = 0; i < network_.degree(node); ++i) {
      const u32 other = network_.neighbour(node, i);
      if (other > node)
        mostCommon = greater(mostCommon, network_.commonNeighbours(node, other, StateSet::first(maxStates)));
    }
  }

  COEVO_FN void keepMeasures(u32 mostDegree, u32 mostCommon) const {
    if (r_.rules->general.measuresDegrees) status_.mostDegree = mostDegree;
    if (r_.rules->general.measuresCommonNeighbours && status_.mostCommon == none) status_.mostCommon = mostCommon;
  }

  /// Of what is due at one time, triggers come first, then the ends of stays, and then the schedule. The nodes that
  /// one of them moves may cross the level of a trigger.
  COEVO_FN void takeWhatIsDue() {
    const Interventions interventions(r_);
    COEVO_NOT_UNROLLED
    for (u32 crossed = 0; !status_.hasFault; crossed &= crossed - 1) {
      if (crossed == 0) crossed = interventions.takeTriggered();
      const bool isTriggered = crossed != 0;
      if (!isTriggered && events_.nextStayEnd() <= status_.time) {
        events_.endStay(status_.time);
      } else if (isTriggered || interventions.nextTime() <= status_.time) {
        const auto& triggered = r_.rules->general.schedule.triggered;
        carryOut(isTriggered ? triggered[lowestBit(crossed)].measure : interventions.takeNextScheduled());
      } else {
        return;
      }
      status_.frozen = false;
    }
  }

  COEVO_APART void carryOut(const Measure& measure) {
    if (!measure.movesNodes()) {
      r_.timeline().variables[measure.variable] = measure.value;
      return;
    }
    if (!Interventions(r_).forEachMoved(measure, [&](u32 node) { events_.change(none, node, measure.to); })) return;
    events_.countEvent();
    Witness(r_).afterMove();
    callForReview();
  }

  /// Asks for the method to be chosen again: at once under `leap`, and else when the candidates have cost as much as
  /// the census that this takes.
  COEVO_FN void callForReview() const {
    const i64 patience = status_.method == Method::Leap ? 0 : i64{status_.nodeSlots} + status_.tidyLinks;
    status_.budget = lesser(status_.budget, patience);
    status_.reviews = 0;
  }

  COEVO_FN void findWhenItIsNextDue() const {
    const bool seemsStopped = r_.layout->watch.endsAtStop && r_.tally().rulesThatMatter == 0;
    const bool hasStopped =
        seemsStopped && !mayRevive(*r_.rules, statesPresent(r_.population().inState, r_.rules->states),
                                   r_.timeline().scheduledDone, r_.timeline().fired);
    status_.frozen = status_.frozen || hasStopped;
    // The methods end the stays themselves, while they run.
    const double next = status_.frozen ? events_.nextStayEnd() : r_.timeline().outlook.until;
    status_.dueAt = hasStopped ? double{unbounded} : lesser(next, Interventions(r_).nextTime());
  }

  Events<Team>& events_;
  NetworkView<Team>& network_;
  const Realization& r_;
  Status& status_;
  Brief brief_;
};

}  // namespace coevo::engine
