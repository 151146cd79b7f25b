// Which of a realization's interventions are due, and which nodes they move.
#pragma once

#include "coevo/core/stopping.hpp"
#include "coevo/engine/general/network.hpp"

namespace coevo::engine {

/// For one lane.
class Interventions {
 public:
  COEVO_FN explicit Interventions(const ListedNetwork& network)
      : network_(network), r_(network.realization()), schedule_(r_.rules->general.schedule) {}

  /// Of the next scheduled measure. Infinite if there is none.
  COEVO_FN double nextTime() const {
    const bool allAreDone = schedule_.scheduledCount == 0 || timeline().scheduledDone == schedule_.scheduledCount;
    return allAreDone ? double{unbounded} : schedule_.scheduled[timeline().scheduledDone].time;
  }

  COEVO_FN const Measure& takeNextScheduled() const { return schedule_.scheduled[timeline().scheduledDone++].measure; }

  /// A bit for each triggered measure whose level has just been crossed. They then count as taken.
  COEVO_FN u32 takeTriggered() const {
    u32 crossed = 0;
    for (u32 i = 0; i < schedule_.triggeredCount; ++i) {
      const Level& level = schedule_.triggered[i].level;
      const u32 bit = 1U << i;
      if (!level.holdsFor(network_.nodesIn(level.states), network_.liveNodes())) {
        timeline().armed |= bit;
      } else if ((timeline().armed & ~timeline().fired & bit) != 0) {
        crossed |= bit;
        timeline().fired |= bit;
        timeline().firedAt[i] = r_.status->time;
      }
    }
    return crossed;
  }

  /// Calls move(node) for a uniform choice of the nodes that the measure takes: each in turn, with the chance of those
  /// still wanted over those still to come. Gives whether there were any.
  template <class Move>
  COEVO_FN bool forEachMoved(const Measure& measure, const Move& move) const {
    u32 toCome = network_.nodesIn(StateSet::of(measure.from));
    const u32 moved = measure.nodesMoved(toCome);
    Stream stream{r_.random, Purpose::Intervention, timeline().movesMade++};
    for (u32 node = 0, wanted = moved; wanted > 0; ++node) {
      if (network_.state(node) != measure.from || below(stream.next().front(), toCome--) >= wanted) continue;
      wanted -= 1;
      move(node);
    }
    return moved > 0;
  }

  /// Whether a realization that seems to have stopped may be set going again.
  COEVO_FN bool mayRevive() const {
    if (schedule_.scheduledCount + schedule_.triggeredCount == 0) return false;
    const StateSet present = statesPresent(r_.population().inState, r_.rules->states);
    StateSet made;
    const auto expect = [&](const Measure& measure) {
      if (measure.movesNodes()) made.add(StateSet::of(measure.to));
    };
    for (u32 i = timeline().scheduledDone; i < schedule_.scheduledCount; ++i) expect(schedule_.scheduled[i].measure);
    const bool countsMayChange = !made.empty() || generalRulesThatBearOnNodes(*r_.rules, present) != 0;
    for (u32 i = 0; countsMayChange && i < schedule_.triggeredCount; ++i) {
      if ((timeline().fired >> i) % 2 == 0) expect(schedule_.triggered[i].measure);
    }
    return !made.empty() && !hasDiedOut(*r_.rules, {present.bits | made.bits});
  }

 private:
  COEVO_FN Timeline& timeline() const { return r_.timeline(); }

  const ListedNetwork& network_;
  const Realization& r_;
  const Schedule& schedule_;
};

}  // namespace coevo::engine
