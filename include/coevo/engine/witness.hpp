// Keeps a realization's Tally and its counters up to date, event by event.
#pragma once

#include "coevo/engine/early_stop.hpp"

namespace coevo::engine {

/// For one lane, in a job that sees events.
class Witness {
 public:
  COEVO_FN explicit Witness(const Realization& realization) : r_(realization), tally_(realization.tally()) {
    COEVO_EXPECT(r_.layout->watch.seesEvents);
  }

  /// Under `direct`.
  COEVO_FN void afterEvent(u32 rule, double time) const { note(rule, {time, time, 0, 0, 0, 0}); }

  /// Under `leap` and `pools`, once the candidate has had all its effects. `rule` is `none` unless it fired. A
  /// candidate that neither fired nor ended the leap may be passed over.
  COEVO_FN void afterCandidate(u64 candidate, u32 rule) const {
    Status& status = *r_.status;
    if (rule != none) note(rule, placeInLeap(status, candidate));
    if (r_.layout->watch.endsAtStop && tally_.rulesThatMatter == 0) {
      status.frozen = true;
      if (status.leap.gapsDropped == 0) stopLeapAt(status.leap, candidate);
    }
    if (status.leap.gapsDropped == 0) return;
    noteEarlyEnd(tally_.lastThatMattered);
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < r_.rules->states; ++state) noteEarlyEnd(tally_.peakAt[state]);
  }

  /// Under general rules, with the nodes by state that the event has left. The rule is `none` for an intervention.
  COEVO_FN void afterGeneralEvent(u32 rule, double time, const std::array<u32, maxStates>& nodes) const {
    const u32 states = r_.rules->states;
    const StateSet before = statesPresent(tally_.nodes, states);
    if (rule != none) r_.counters()[rule] += 1;
    const bool matters = rule == none
                             ? !hasDiedOut(*r_.rules, before) || !hasDiedOut(*r_.rules, statesPresent(nodes, states))
                             : (tally_.rulesThatMatter >> rule) % 2 == 1;
    if (matters) tally_.lastThatMattered = {time, time, 0, 0, 0, 0};
    for (u32 state = 0; state < states; ++state) {
      tally_.nodes[state] = nodes[state];
      if (nodes[state] <= tally_.peaks[state]) continue;
      tally_.peaks[state] = nodes[state];
      tally_.peakAt[state] = {time, time, 0, 0, 0, 0};
    }
    const StateSet present = statesPresent(tally_.nodes, states);
    if (present.bits != before.bits) tally_.rulesThatMatter = rulesThatMatter(*r_.rules, present);
  }

 private:
  COEVO_FN void note(u32 index, const EventTime& time) const {
    const Rule& rule = r_.rules->list[index];
    r_.counters()[index] += 1;
    if ((tally_.rulesThatMatter >> index) % 2 == 1) tally_.lastThatMattered = time;
    if (!rule.changesNode()) return;

    bool emptiesOrFillsAState = false;
    if (rule.actor != vacant) {
      COEVO_ASSERT(tally_.nodes[rule.actor] > 0);
      tally_.nodes[rule.actor] -= 1;
      emptiesOrFillsAState = tally_.nodes[rule.actor] == 0;
    }
    if (rule.result != vacant) {
      const u32 nodes = tally_.nodes[rule.result] += 1;
      emptiesOrFillsAState = emptiesOrFillsAState || nodes == 1;
      if (nodes > tally_.peaks[rule.result]) {
        tally_.peaks[rule.result] = nodes;
        tally_.peakAt[rule.result] = time;
      }
    }
    if (emptiesOrFillsAState) {
      tally_.rulesThatMatter = rulesThatMatter(*r_.rules, statesPresent(tally_.nodes, r_.rules->states));
    }
  }

  /// The times of a leap's candidates depend on where it ended, which was not known when they were noted.
  COEVO_FN void noteEarlyEnd(EventTime& time) const {
    const LeapPlan& plan = r_.status->leap;
    if (time.first != plan.first) return;
    time.candidates = static_cast<u32>(plan.end - plan.first);
    time.gapsDropped = plan.gapsDropped;
  }

  const Realization& r_;
  Tally& tally_;
};

}  // namespace coevo::engine
