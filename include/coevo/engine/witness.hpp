// Looks at each event of a realization, for its outcome and for its timeline.
#pragma once

#include "coevo/engine/early_stop.hpp"

namespace coevo::engine {

/// For one lane. It keeps the Tally and the counters up to date, and tells when the realization must not simply go on:
/// it has stopped, or a count has left its bracket in the Outlook.
class Witness {
 public:
  COEVO_FN explicit Witness(const Realization& realization)
      : r_(realization), nodes_(realization.population().inState) {}

  /// Once the Population has the event's changes. Gives whether a leap must end with it.
  COEVO_FN bool afterEvent(u32 rule, const EventTime& time) const {
    if (r_.layout->watch.seesEvents) {
      r_.counters()[rule] += 1;
      if (matters(rule)) r_.tally().lastThatMattered = time;
    }
    return lookAtNodes(time);
  }

  /// Likewise for an event of `leap`, which leaves the Population to this.
  COEVO_FN bool afterCandidate(u64 candidate, u32 index) const {
    const Rule& rule = r_.rules->list[index];
    if (rule.changesNode()) {
      nodes_[rule.actor] -= 1;
      nodes_[rule.result] += 1;
    }
    return afterEvent(index, placeInLeap(*r_.status, candidate));
  }

  /// After an intervention has moved nodes.
  COEVO_FN void afterMove() const {
    const EventTime now = exactly(r_.status->time);
    if (r_.layout->watch.seesEvents) {
      const bool wasAlive = !hasDiedOut(*r_.rules, r_.tally().present);
      if (wasAlive || !hasDiedOut(*r_.rules, statesPresent(nodes_, r_.rules->states)))
        r_.tally().lastThatMattered = now;
    }
    lookAtNodes(now);
  }

  /// Whether an event of this rule shows that the realization had not stopped. Only in a job that sees events.
  COEVO_FN bool matters(u32 rule) const { return (r_.tally().rulesThatMatter >> rule) % 2 == 1; }

  struct Range {
    u32 fewest, most;
  };

  /// While a state's nodes are within this, nothing ends a leap.
  COEVO_FN Range rangeThatGoesOn(u32 state) const {
    Range range{r_.layout->watch.endsAtStop && nodes_[state] > 0 ? 1U : 0U, none};
    if (!r_.rules->hasTimeline) return range;
    const Outlook& outlook = r_.timeline().outlook;
    const bool awaitsRevival = r_.layout->watch.endsAtStop && r_.tally().rulesThatMatter == 0;
    return {greater(range.fewest, outlook.fewest[state]),
            awaitsRevival && nodes_[state] == 0 ? 0 : outlook.most[state]};
  }

  /// And within this, it neither appears nor vanishes, where that is noted.
  COEVO_FN Range rangeWithSameStates(u32 state) const {
    const Range range = rangeThatGoesOn(state);
    if (!r_.layout->watch.seesEvents) return range;
    if (nodes_[state] == 0) return {0, 0};
    return {greater(range.fewest, 1U), range.most};
  }

  /// And within this, it has no new peak either, so lookAtNodes() has nothing to note.
  COEVO_FN Range rangeWithoutNews(u32 state) const {
    const Range range = rangeWithSameStates(state);
    if (!r_.layout->watch.seesEvents) return range;
    return {range.fewest, lesser(range.most, r_.tally().peaks[state])};
  }

  /// The part of afterEvent() that concerns the numbers of nodes.
  COEVO_FN bool lookAtNodes(const EventTime& time) const {
    const bool hasStopped = r_.layout->watch.seesEvents && notePeaksAndStop(time);
    const auto hasLeftBracket = [&](u32 state) { return !r_.timeline().outlook.allows(state, nodes_[state]); };
    if (!hasStopped && !(r_.rules->hasTimeline && anyOf(r_.rules->states, hasLeftBracket))) return false;
    // Only the timeline knows whether an intervention may yet revive it.
    if (r_.rules->hasTimeline) r_.status->dueAt = 0;
    if (!r_.rules->hasTimeline) r_.status->frozen = true;
    return true;
  }

 private:
  /// Gives whether a realization that is to end at its stop has just stopped.
  COEVO_FN bool notePeaksAndStop(const EventTime& time) const {
    Tally& tally = r_.tally();
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < r_.rules->states; ++state) {
      if (nodes_[state] <= tally.peaks[state]) continue;
      tally.peaks[state] = nodes_[state];
      tally.peakAt[state] = time;
    }
    const StateSet present = statesPresent(nodes_, r_.rules->states);
    if (present.bits == tally.present.bits) return false;
    tally.present = present;
    tally.rulesThatMatter = rulesThatMatter(*r_.rules, present);
    return r_.layout->watch.endsAtStop && tally.rulesThatMatter == 0;
  }

  const Realization& r_;
  std::array<u32, stateCodes>& nodes_;
};

}  // namespace coevo::engine
