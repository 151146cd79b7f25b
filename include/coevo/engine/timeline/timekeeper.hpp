// Carries out Task::Timeline: interventions, new bounds on the rates, and stays that end between two tasks. The methods
// stop for it, and then go on. So an intervention leaves a plain model as plain as it was.
#pragma once

#include "coevo/engine/events.hpp"
#include "coevo/engine/pools/leap.hpp"
#include "coevo/engine/timeline/bounds.hpp"

namespace coevo::engine {

/// For one lane, after node_passes.hpp. If nothing is due, as after a pause, it only works the bounds out again, and
/// changes no result.
template <class Team>
class Timekeeper {
 public:
  COEVO_FN Timekeeper(Events<Team>& events, Brief brief)
      : events_(events), network_(events.network()), r_(events.realization()), status_(*r_.status), brief_(brief) {}

  /// It moves no more nodes, and ends no more stays, than the allowance. The status's bookmark shows if some are left.
  COEVO_FN void run(u32 allowance) {
    const Bounds bounds(network_, brief_);
    if (status_.timelineIsDue()) {
      if (!status_.bookmark.midway()) r_.population().due = {};
      status_.bookmark.item = takeWhatIsDue(allowance) ? 0 : 1;
      if (status_.bookmark.midway()) return;
      bounds.takeNewOutlook();
    }
    const bool ratesHaveJumped = bounds.deriveRates() && status_.hasRates;
    if (ratesHaveJumped) callForReview();
    status_.hasRates = true;
    status_.draws = greater<u64>(status_.draws, 1);  // which shows that the start is over
    if (status_.workArea == WorkArea::Pools) noteLinkEdits(r_);
    findWhenItIsNextDue();
  }

 private:
  /// Gives whether all is done. Of what is due at one time, triggers come first, then the ends of stays, and then the
  /// schedule. The nodes that one of them moves may cross the level of a trigger.
  COEVO_FN bool takeWhatIsDue(u32 allowance) {
    const Interventions interventions(r_);
    DueWork& work = r_.population().due;
    COEVO_NOT_UNROLLED
    while (!status_.hasFault) {
      if (work.wanted > 0) moveNodes(work, allowance);
      if (allowance-- == 0) return false;
      if (work.crossed == 0) work.crossed = interventions.takeTriggered();
      if (work.crossed != 0) {
        const u32 trigger = lowestBit(work.crossed);
        work.crossed &= work.crossed - 1;
        begin(r_.rules->general.schedule.triggered[trigger].measure, work);
      } else if (events_.nextStayEnd() <= status_.time) {
        events_.endStay(status_.time);
      } else if (interventions.nextTime() <= status_.time) {
        begin(interventions.takeNextScheduled(), work);
      } else {
        break;
      }
      status_.frozen = false;
    }
    return true;
  }

  COEVO_FN void begin(const Measure& measure, DueWork& work) const {
    if (measure.movesNodes()) return Interventions(r_).beginMove(measure, work);
    r_.timeline().variables[measure.variable] = measure.value;
  }

  COEVO_APART void moveNodes(DueWork& work, u32& allowance) {
    Interventions(r_).moveNodes(work, allowance, [&](u32 node) { events_.change(none, node, work.to); });
    if (work.wanted > 0) return;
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
