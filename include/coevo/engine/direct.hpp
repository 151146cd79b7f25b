// Gillespie's direct method. If rule i has the total rate a_i, the next event comes after an exponential time of rate
// a = sum a_i, and is of rule i with the chance a_i / a.
#pragma once

#include "coevo/engine/direct_events.hpp"
#include "coevo/engine/witness.hpp"

namespace coevo::engine {

/// Whether the slots can take another birth or new link under `direct`.
COEVO_FN bool hasRoomToGrow(const Realization& r) {
  const Status& status = *r.status;
  if (r.rules->bands.pairBound > 0 && status.liveLinks >= r.layout->capacity.links) return false;
  if (r.rules->bands.birthRate == 0) return true;
  return status.nodeSlots < r.layout->capacity.nodes &&
         status.liveLinks + lesser(r.rules->birthLinks, status.liveNodes) <= r.layout->capacity.links;
}

/// That of a new link counts every pair of nodes, and the event refuses those that are linked or the same.
COEVO_FN double propensity(const Realization& r, u32 index) {
  const Rule& rule = r.rules->list[index];
  const RateTrees trees(r);
  if (!rule.targets.empty() && trees.nodesIn(rule.targets) == 0) return 0;
  const u32 channel = r.rules->channels.ofRule[index];
  double rate = rule.rate * (channel == none ? 1 : trees.total(channel));
  if (!r.rules->screens) return rate;
  if (rule.createsLink()) rate *= trees.total(rule.partner);
  return rule.scaledBy.empty() ? rate : rate * trees.nodesIn(rule.scaledBy) / greater(r.status->liveNodes, 1U);
}

/// It is 0 once a realization that is to end at its stop has stopped, although links might go on changing.
COEVO_FN double totalRate(const Realization& r) {
  double total = 0;
  RuleSet firing = 0;
  for (u32 rule = 0; rule < r.rules->count; ++rule) {
    const double rate = propensity(r, rule);
    total += rate;
    firing |= RuleSet{rate > 0 ? 1U : 0U} << rule;
  }
  const bool ends = r.layout->watch.endsAtStop && (firing & r.tally().rulesThatMatter) == 0;
  return ends ? 0 : total;
}

/// The rule in whose share of the total rate `position` falls.
COEVO_FN u32 chooseRule(const Realization& r, double position) {
  u32 chosen = 0;
  double before = 0;
  for (u32 rule = 0; rule < r.rules->count; ++rule) {
    const double rate = propensity(r, rule);
    chosen = rate > 0 && before <= position ? rule : chosen;
    before += rate;
  }
  return chosen;
}

/// One lane.
COEVO_FN void recordOutcome(Status& status, Outcome outcome, double time) {
  if (outcome == Outcome::NoRoom) {
    status.index = WorkArea::Nothing;  // so the planner has the lists built anew
    return;
  }
  status.time = time;
  status.draws += 1;
  status.budget -= 1;
  status.events += outcome == Outcome::Fired ? 1 : 0;
  status.directEvents += outcome == Outcome::Fired ? 1 : 0;
}

/// Runs until the time `until`, until the planner is needed, or for `maxEvents`. An event's bits depend on
/// its number alone, so stopping early changes nothing.
template <class Team>
COEVO_FN void runDirect(Team& team, const Realization& r, double until, u32 maxEvents) {
  Status& status = *r.status;
  const auto count = static_cast<u32>(lesser<i64>(maxEvents, status.budget));
  for (u32 left = count; left > 0 && until > status.time && !tooManyVacant(status) && hasRoomToGrow(r); --left) {
    const double total = totalRate(r);
    const Block bits = r.random.block(Purpose::DirectEvent, status.draws);
    const double next = total > 0 ? status.time + exponential(bits.front()) / total : until;
    // Waiting times have no memory, so an event drawn for after `until` is simply dropped.
    const u32 rule = next < until ? chooseRule(r, unit(bits.back()) * total) : none;
    const Outcome outcome = rule != none ? DirectEvents(r, status.draws).fire(team, rule) : Outcome::Nothing;
    if (outcome != Outcome::Fired) team.sync();  // an event that fires has had its own
    if (team.leads()) {
      recordOutcome(status, outcome, lesser(next, until));
      if (outcome == Outcome::Fired && r.layout->watch.seesEvents) Witness(r).afterEvent(rule, next);
    }
    team.sync();
    if (outcome == Outcome::NoRoom) return;
  }
}

}  // namespace coevo::engine
