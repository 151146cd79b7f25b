#include "cpu/leap_sweep.hpp"

#include "coevo/engine/leap.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 prefetchDistance = 48;
static_assert(prefetchDistance <= CandidateChunk::margin);

}  // namespace

LeapSweep::LeapSweep(const Rules& rules) : steps_(std::size_t{rules.bands.count} * linkTypes) {
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const Action action = rules.bands.actions[i];
    steps_[i] = {0, action};
    if (action.kind != Action::Change) continue;
    const Rule& rule = rules.list[action.rule];
    steps_[i].tally = 1 + Leap::targetGain(rules, rule.actor, rule.result) * (1 << 16);
  }
}

inline u32 LeapSweep::changeStates(const Realization& r, u32 i, u32 end) const {
  const Link* links = r.links();
  const Step* steps = steps_.data();
  State* states = r.states;
  i32 tally = 0;
  std::size_t at = i;
  for (; at < end; ++at) {
    prefetch(links + chunk_.link[at + prefetchDistance]);
    const Link link = links[chunk_.link[at]];
    State& first = states[link.first | chunk_.node[at]];
    State& second = states[link.second | chunk_.node[at]];
    const Step& step = steps[chunk_.row[at] + linkType(first, second)];
    if (step.action.kind > Action::Change) [[unlikely]] {
      break;
    }
    tally += step.tally;
    first = step.action.first;
    second = step.action.second;
  }
  r.status->events += tally & 0xFFFF;
  r.status->targetNodes += tally >> 16;
  return static_cast<u32>(at);
}

void LeapSweep::run(const Realization& r) {
  SoloTeam team;
  const Leap leap(r);
  LeapPlan& plan = r.status->leap;
  leap.begin(team);
  r.links()[plan.linkEnd] = {0, 0};

  while (plan.next < plan.end) {
    auto count = static_cast<u32>(lesser<u64>(CandidateChunk::size, plan.end - plan.next));
    drawCandidates(r, plan.next, count, chunk_);
    for (u32 i = 0; i < prefetchDistance; ++i) prefetch(r.links() + chunk_.link[i]);
    for (u32 i = 0; (i = changeStates(r, i, count)) < count; ++i) {
      const u32 slot = chunk_.link[i];
      const Link ends{r.links()[slot].first | chunk_.node[i], r.links()[slot].second | chunk_.node[i]};
      const Action action = steps_[chunk_.row[i] + r.typeOf(ends)].action;
      if (r.rules->rewires) LinkSet(r).reserve(team, 1);
      r.status->events += leap.fireTogether(team, plan.next + i, slot, leap.actor(ends, action), action) ? 1 : 0;
      count = static_cast<u32>(lesser<u64>(count, plan.end - plan.next));
    }
    plan.next += count;
  }
}

}  // namespace coevo::cpu
