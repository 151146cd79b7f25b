#include "plan/open_end.hpp"

namespace coevo {
namespace {

template <class Test>
RuleSet rulesWhere(const Rules& rules, const Test& test) {
  RuleSet found = 0;
  for (u32 i = 0; i < rules.count; ++i) found |= RuleSet{test(rules.list[i]) ? 1U : 0U} << i;
  return found;
}

/// Those that they take nodes from, and those that they give nodes to.
std::pair<StateSet, StateSet> statesThatInterventionsChange(const Schedule& schedule) {
  std::pair<StateSet, StateSet> states;
  const auto add = [&](const Measure& measure) {
    if (!measure.movesNodes()) return;
    states.first.add(StateSet::of(measure.from));
    states.second.add(StateSet::of(measure.to));
  };
  for (u32 i = 0; i < schedule.scheduledCount; ++i) add(schedule.scheduled[i].measure);
  for (u32 i = 0; i < schedule.triggeredCount; ++i) add(schedule.triggered[i].measure);
  return states;
}

struct WaysToStop {
  bool any = false;
  /// Whether the last link that bears on the nodes can go while other links still change.
  bool leaveLinksChanging = false;
};

/// Tries each set of states that might be left in the end.
WaysToStop waysToStop(const Rules& rules, StateSet atStart, StateSet emptied) {
  const u32 reachable = statesWithinReach(rules.list.data(), rules.count, atStart).bits;
  u32 lasting = atStart.bits & ~emptied.bits;
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.changesNode()) lasting &= rule.kind == RuleKind::General ? 0 : ~StateSet::of(rule.actor).bits;
  }
  const RuleSet mayLackAPlace = rulesWhere(rules, [](const Rule& rule) { return !rule.outline.isUnconditional; });

  WaysToStop ways;
  for (StateSet left; left.bits < 1U << rules.states; ++left.bits) {
    const bool mayBeEmpty = rules.hasDeaths || atStart.empty();
    if ((left.bits & ~reachable) != 0 || (lasting & ~left.bits) != 0 || (left.empty() && !mayBeEmpty)) continue;
    const RuleSet mattering = rulesThatMatter(rules, left);
    if ((mattering & ~mayLackAPlace) != 0) continue;
    ways.any = true;
    const RuleSet applying = rulesWhere(rules, [&](const Rule& rule) { return canApply(rule, left); });
    ways.leaveLinksChanging = ways.leaveLinksChanging || (mattering != 0 && applying != mattering);
  }
  return ways;
}

}  // namespace

void prepareForOpenEnd(engine::Job& job) {
  COEVO_EXPECT(job.watch.endsAtStop && job.times.size() == 2);
  StateSet atStart = statesPresent(job.start.allInState, job.rules->states);
  const auto [emptied, filled] = statesThatInterventionsChange(job.rules->general.schedule);
  atStart.add(filled);
  if (filled.empty() && rulesThatMatter(*job.rules, atStart) == 0) {
    job.times.back() = 0;  // no event would tell the engine that it has stopped
    return;
  }
  const WaysToStop ways = waysToStop(*job.rules, atStart, emptied);
  if (!ways.any) {
    throw InputError(
        "--t-end inf: this model can never stop, since some rule can always change a node; give a finite --t-end");
  }
  if (!ways.leaveLinksChanging) return;
  // Only `direct` knows after each event how many links of each kind there are.
  if (job.method != engine::Method::Auto && job.method != engine::Method::Direct) {
    throw InputError(
        "--t-end inf: links may go on changing after this model's nodes have stopped, and only --method direct can see "
        "that moment; use it, or auto");
  }
  job.method = engine::Method::Direct;
}

}  // namespace coevo
