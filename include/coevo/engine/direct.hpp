// Gillespie's direct method.
#pragma once

#include "coevo/engine/direct_events.hpp"

namespace coevo::engine {

/// Whether the slots can take another birth under `direct`.
COEVO_FN bool hasRoomForBirth(const Realization& r) {
  if (r.rules->bands.birthRate == 0) return true;
  const Status& status = *r.status;
  return status.nodeSlots < r.layout->capacity.nodes &&
         status.liveLinks + lesser(r.rules->birthLinks, status.liveNodes) <= r.layout->capacity.links;
}

COEVO_FN double propensity(const Realization& r, u32 rule) {
  const u32 channel = r.rules->channels.ofRule[rule];
  return r.rules->list[rule].rate * (channel == none ? 1 : RateTrees(r).total(channel));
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

/// Runs until the time `until`, until the planner is needed, or for `maxEvents`. An event's bits depend on
/// its number alone, so stopping early changes nothing.
template <class Team>
COEVO_FN void runDirect(Team& team, const Realization& r, double until, u32 maxEvents) {
  Status& status = *r.status;
  double time = status.time;
  maxEvents = static_cast<u32>(lesser<i64>(maxEvents, status.budget));
  u32 drawn = 0;
  u32 fired = 0;
  bool arenaFull = false;
  for (; drawn < maxEvents && time < until && !tooManyVacant(status) && hasRoomForBirth(r); ++drawn) {
    double total = 0;
    for (u32 rule = 0; rule < r.rules->count; ++rule) total += propensity(r, rule);
    const Block bits = r.random.block(Purpose::DirectEvent, status.draws + drawn);
    const double next = total > 0 ? time + exponential(bits.front()) / total : until;
    if (next < until) {
      const u32 rule = chooseRule(r, unit(bits.back()) * total);
      const Outcome outcome = DirectEvents(r, status.draws + drawn).fire(team, rule);
      arenaFull = outcome == Outcome::NoRoom;
      if (arenaFull) break;
      fired += outcome == Outcome::Fired ? 1 : 0;
      team.sync();
    }
    // Waiting times have no memory, so an event drawn for after `until` is simply dropped.
    time = lesser(next, until);
  }
  team.sync();
  if (team.leads()) {
    status.time = time;
    status.budget -= drawn;
    status.draws += drawn;
    status.events += fired;
    status.directEvents += fired;
    if (arenaFull) status.index = Index::Nothing;
  }
}

}  // namespace coevo::engine
