// Which of a realization's interventions are due, and which nodes they move.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// For one lane.
class Interventions {
 public:
  COEVO_FN explicit Interventions(const Realization& r) : r_(r), schedule_(r_.rules->general.schedule) {}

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
      if (!level.holdsFor(r_.population().nodesIn(level.states), r_.status->liveNodes)) {
        timeline().armed |= bit;
      } else if ((timeline().armed & ~timeline().fired & bit) != 0) {
        crossed |= bit;
        timeline().fired |= bit;
        timeline().firedAt[i] = r_.status->time;
      }
    }
    return crossed;
  }

  /// Prepares moveNodes() for a measure that moves some.
  COEVO_FN void beginMove(const Measure& measure, DueWork& work) const {
    const u32 nodes = r_.population().inState[measure.from];
    const u32 wanted = measure.nodesMoved(nodes);
    work = {work.crossed, measure.from, measure.to, 4 * u64{wanted} < nodes, wanted, nodes, 0, 0};
    timeline().movesMade += 1;
  }

  /// Calls move(node) for a uniform choice of the nodes that are wanted, and looks at no more nodes than `allowance`.
  /// A few are found by uniform probes. Many by selection sampling: each in turn with the chance wanted / remaining.
  template <class Move>
  COEVO_FN void moveNodes(DueWork& work, u32& allowance, const Move& move) const {
    Stream stream{r_.random, Purpose::Intervention, timeline().movesMade - 1, work.nextPart};
    for (; work.wanted > 0 && allowance > 0; ++work.nextNode, --allowance) {
      const u32 node = work.areFew ? below(stream.next().front(), r_.status->nodeSlots) : work.nextNode;
      if (r_.states[node] != work.from) continue;
      COEVO_ASSERT(work.wanted <= work.remaining);
      const bool isTaken = work.areFew || below(stream.next().front(), work.remaining) < work.wanted;
      work.remaining -= 1;
      if (!isTaken) continue;
      work.wanted -= 1;
      move(node);
    }
    work.nextPart = stream.part;
  }

  /// Narrows the outlook's brackets, so that within them no level is crossed in either direction.
  COEVO_FN void bracketLevels(Outlook& outlook) const {
    for (u32 i = 0; i < schedule_.triggeredCount; ++i) {
      if ((timeline().fired >> i) % 2 == 0) bracket(schedule_.triggered[i].level, outlook);
    }
  }

 private:
  /// The states that bear on the level share the distance to it. A level in percent also comes nearer as the nodes of
  /// the other states are born or die.
  COEVO_FN void bracket(const Level& level, Outlook& outlook) const {
    const double nodes = r_.population().nodesIn(level.states);
    const double all = r_.status->liveNodes;
    const bool holds = level.holdsFor(nodes, all);
    const bool holdsAbove = level.comparison == Op::Greater || level.comparison == Op::AtLeast;
    const double toward = holds == holdsAbove ? -1 : 1;
    const bool othersBear = level.isPercent && (r_.rules->hasBirths || r_.rules->hasDeaths);
    const double inside = level.states.size();
    const double outside = othersBear ? r_.rules->states - inside : 0;
    const auto isCrossedAt = [&](double each) {
      const double allThen = othersBear ? all + toward * each * (inside - outside) : all;
      return level.holdsFor(nodes + toward * each * inside, allThen) != holds;
    };
    double each = floor(lesser(fabs(nodes - level.nodesAmong(all)), double{maxNodeSlots}) / (inside + outside));
    while (each > 0 && isCrossedAt(each)) each -= 1;

    for (u32 state = 0; state < r_.rules->states; ++state) {
      if (!level.states.has(state) && !othersBear) continue;
      const u32 now = r_.population().inState[state];
      const auto room = static_cast<u32>(each);
      if ((toward > 0) == level.states.has(state)) {
        outlook.most[state] = lesser(outlook.most[state], now + room);
      } else {
        outlook.fewest[state] = greater(outlook.fewest[state], now - lesser(now, room));
      }
    }
  }

  COEVO_FN Timeline& timeline() const { return r_.timeline(); }

  const Realization& r_;
  const Schedule& schedule_;
};

}  // namespace coevo::engine
