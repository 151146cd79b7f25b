// addChannels(): the counts of neighbours that `direct` keeps, and the trees that it makes of them.
#include <algorithm>

#include "coevo/core/sources.hpp"
#include "model/rule_tables.hpp"

namespace coevo {
namespace {

bool goesByLinks(const Rule& rule) { return !rule.others.empty() && !rule.createsLink(); }

/// A node that enters or leaves a counted state must tell all of its neighbours. Each rule on links needs the state of
/// one of its two ends counted: this gives those that should change least.
StateSet chooseCountedStates(const Rules& rules) {
  const std::span<const Rule> list = std::span(rules.list).first(rules.count);
  StateSet best;
  double leastTurnover = unbounded;
  for (StateSet counted; counted.bits < 1U << rules.states; ++counted.bits) {
    double turnover = 0;
    for (const Rule& rule : list) {
      if (turnover >= leastTurnover) break;
      if (rule.kind == RuleKind::Spontaneous && (counted.has(rule.actor) || counted.has(rule.result)))
        turnover += rule.rate;
      if (!goesByLinks(rule) || !rule.others.isOneState() || counted.hasAll(rule.others)) continue;
      // With the partner counted, a contact picks its actor at once. That settles a tie.
      turnover += counted.has(rule.actor) ? 1e-6 * rule.rate : unbounded;
    }
    if (turnover < leastTurnover) {
      best = counted;
      leastTurnover = turnover;
    }
  }
  return best;
}

u32 requireCount(Channels& channels, StateSet states) {
  if (channels.countOf(states) == none) channels.counted.at(channels.counts++) = states;
  return channels.countOf(states);
}

u32 requireChannel(Channels& channels, Channel wanted) {
  for (u32 index = 0; index < channels.count; ++index) {
    if (channels.list[index].centre == wanted.centre && channels.list[index].count == wanted.count) return index;
  }
  channels.list.at(channels.count) = wanted;
  return channels.count++;
}

}  // namespace

void addChannels(Rules& rules) {
  Channels& channels = rules.channels;
  PoolPlan& plan =
      channels.plan = {.listed = {}, .owners = {}, .widthBits = PoolPlan::usualWidthBits, .hasTrees = true};
  const StateSet counted = chooseCountedStates(rules);
  for (u32 index = 0; index < rules.count; ++index) {
    const Rule& rule = rules.list[index];
    if (!goesByLinks(rule)) continue;
    if (!rule.actsOnLink()) plan.byNeighbour |= u64{1} << index;
    if (rule.others.isOneState() && !counted.hasAll(rule.others)) plan.drivenByPartner |= u64{1} << index;
  }

  for (State state = 0; state < rules.states; ++state) requireChannel(channels, {state, none});
  for (u32 index = 0; index < rules.sources; ++index) {
    const Source source = sourceOf(rules, plan, index);
    const u32 count = source.isOnLinks() ? requireCount(channels, source.others) : none;
    channels.ofSource[index] = source.sites > Source::Network ? requireChannel(channels, {source.own, count}) : none;
  }
  for (const GeneralRule& form : std::span(rules.general.list).first(rules.count)) {
    for (const Instruction& step : form.program) {
      if (step.op == Op::Neighbours) requireCount(channels, step.states);
    }
  }
}

}  // namespace coevo
