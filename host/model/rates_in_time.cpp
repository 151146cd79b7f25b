#include "model/rates_in_time.hpp"

#include <cmath>
#include <deque>
#include <numeric>

#include "coevo/core/fault.hpp"
#include "coevo/core/random.hpp"
#include "coevo/error.hpp"

namespace coevo {
namespace {

/// A quantity of the network counts as undefined.
auto quantitiesAt(double time, const Variables& variables, const Clockwork& clockwork) {
  return [time, &variables, &clockwork](const Instruction& step) {
    if (step.op == Op::Table) return clockwork.tables[step.other].valueAt(clockwork.rows.data(), time);
    if (step.op == Op::Variable) return variables[step.other];
    return step.op == Op::Time ? time : undefined;
  };
}

void checkRateAt(const GeneralRule& rule, double time, const Variables& variables, const Clockwork& clockwork) {
  const auto quantity = quantitiesAt(time, variables, clockwork);
  const auto valueOf = [&](const Instruction* steps, u32 length) { return evaluate(steps, length, quantity); };
  const auto numberOfLaw = [&](u32 part) { return valueOf(rule.stepsOf(part), rule.lengthOf(part)); };
  Fault fault{rule.isTimed ? Fault::OfStay : Fault::OfRate, 0, rateOf(rule, valueOf), time, {}};
  const bool isSound = rule.isTimed ? fitsLaw(rule.law, numberOfLaw(0), numberOfLaw(1)) : fault.value >= 0;
  if (isSound) return;
  for (u32 i = 0; i < rule.conditionLength + rule.rateLength; ++i)
    fault.quantities[i] = rule.program[i].isQuantity() ? quantity(rule.program[i]) : 0;
  throw InputError(describeFault(rule, fault));
}

/// Halves the stretches in which the rate might be negative, and tries their middles. A dip too narrow for that is
/// still found if a candidate falls into it.
void checkRateDuring(const GeneralRule& rule, Interval times, const Variables& variables, const Clockwork& clockwork) {
  constexpr int mostTries = 4000;
  checkRateAt(rule, times.least, variables, clockwork);
  if (rule.isTimed || rule.asks != GeneralRule::Clock) return;
  std::deque<Interval> doubtful = {times};
  for (int tries = 0; tries < mostTries && !doubtful.empty(); ++tries, doubtful.pop_front()) {
    const Interval some = doubtful.front();
    const ValueRange rates = ratesDuring(rule, some, variables, clockwork);
    if (rates.values.least >= 0 && !rates.mayBeUndefined) continue;
    const double middle = some.most == unbounded ? 2 * some.least + 1 : (some.least + some.most) / 2;
    checkRateAt(rule, middle, variables, clockwork);
    doubtful.push_back({some.least, middle});
    doubtful.push_back({middle, some.most});
  }
}

/// The results of all that can jump.
std::vector<u64> branchesAt(const GeneralRule& rule, double time, const Variables& variables,
                            const Clockwork& clockwork) {
  const auto quantity = quantitiesAt(time, variables, clockwork);
  std::vector<u64> branches;
  for (u32 last = 0; last < rule.conditionLength + rule.rateLength; ++last) {
    const Instruction& step = rule.program[last];
    if (step.op == Op::Table) {
      const TimeTable& table = clockwork.tables[step.other];
      if (table.period > 0) branches.push_back(bitsOf(std::floor(time / table.period)));
      if (!table.isLinear) branches.push_back(table.rowAt(clockwork.rows.data(), table.withinPeriod(time)));
    }
    if (step.op != Op::Floor && !(step.op >= Op::Less && step.op <= Op::AtLeast)) continue;
    const Instruction* first = startOfPart(&step);
    branches.push_back(bitsOf(evaluate(first, static_cast<u32>(&step + 1 - first), quantity)));
  }
  return branches;
}

}  // namespace

double nextJumpOf(const GeneralRule& rule, Interval times, const Variables& variables, const Clockwork& clockwork) {
  const std::vector<u64> atStart = branchesAt(rule, times.least, variables, clockwork);
  if (branchesAt(rule, times.most, variables, clockwork) == atStart) return times.most;
  while (std::nextafter(times.least, unbounded) < times.most) {
    const double middle = std::midpoint(times.least, times.most);
    (branchesAt(rule, middle, variables, clockwork) == atStart ? times.least : times.most) = middle;
  }
  return times.most;
}

ValueRange ratesDuring(const GeneralRule& rule, Interval times, const Variables& variables,
                       const Clockwork& clockwork) {
  COEVO_EXPECT(rule.asks <= GeneralRule::Clock && !rule.isTimed);
  const auto ofQuantity = [&](const Instruction& step) -> ValueRange {
    if (step.readsTheClock()) return {clockwork.valuesOf(step, times)};
    return {{variables[step.other], variables[step.other]}};
  };
  const ValueRange holds =
      rule.conditionLength == 0 ? ValueRange{{1, 1}} : rangeOf(rule.stepsOf(0), rule.lengthOf(0), ofQuantity);
  ValueRange rates = holds.mayBeTrue() ? rangeOf(rule.stepsOf(1), rule.lengthOf(1), ofQuantity) : ValueRange();
  if (holds.values.has(0)) rates.values = hullOf(rates.values, {0, 0});
  rates.mayBeUndefined = rates.mayBeUndefined || holds.mayBeUndefined;
  return rates;
}

void checkRateInTime(const GeneralRule& rule, const Schedule& schedule, const Clockwork& clockwork, double end) {
  if (rule.asks != GeneralRule::Variables && rule.asks != GeneralRule::Clock) return;
  Variables variables = schedule.variablesAtStart;
  double begin = 0;
  for (const auto& [time, measure] : std::span(schedule.scheduled).first(schedule.scheduledCount)) {
    if (time > begin) checkRateDuring(rule, {begin, time}, variables, clockwork);
    begin = time;
    if (!measure.movesNodes()) variables[measure.variable] = measure.value;
  }
  checkRateDuring(rule, {begin, end}, variables, clockwork);

  // When a trigger comes is not known, so this is left to the simulation unless the time does not matter.
  for (u32 i = 0; rule.asks == GeneralRule::Variables && schedule.scheduledCount == 0 && i < schedule.triggeredCount;
       ++i) {
    const Measure& measure = schedule.triggered[i].measure;
    if (!measure.movesNodes()) variables[measure.variable] = measure.value;
    const bool endsTrigger =
        i + 1 == schedule.triggeredCount || schedule.triggered[i + 1].measure.intervention != measure.intervention;
    if (endsTrigger) checkRateAt(rule, undefined, variables, clockwork);
  }
}

}  // namespace coevo
