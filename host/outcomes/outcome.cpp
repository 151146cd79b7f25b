#include "outcomes/outcome.hpp"

#include <cmath>

namespace coevo {
namespace {

/// After its last sample, which has these counts.
bool mayYetRevive(const engine::Job& job, const u64* counts, const engine::FinalState& end) {
  const Schedule& schedule = job.rules->general.schedule;
  const auto isOver = [&](u32 i) { return schedule.scheduled[i].time <= job.times.back() ? 1U : 0U; };
  const auto hasFired = [&](u32 i) { return isDefined(end.triggerTimes[i]); };
  return mayRevive(*job.rules, statesPresent(counts, job.rules->states), sumOver(schedule.scheduledCount, isOver),
                   bitsWhere<u32>(end.triggerTimes.size(), hasFired));
}

}  // namespace

OutcomeReader::OutcomeReader(const Scenario& scenario, const OutcomePlan& plan, const engine::Job& job)
    : scenario_(scenario),
      plan_(plan),
      job_(job),
      sources_(scenario.model.bindWithSources(scenario.parameters).sources) {
  COEVO_EXPECT(sources_.size() == job.rules->count);
}

u64 OutcomeReader::firedBy(const RunProgress::Open& finished, std::size_t sample, u32 rule) const {
  COEVO_EXPECT(job_.watch.seesEvents);
  const std::size_t counters = sample * job_.countsPerSample() + job_.chains.recipes.size();
  u64 fired = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i) fired += sources_[i] == rule ? finished.counts[counters + i] : 0;
  return fired;
}

u64 OutcomeReader::wordOf(const OutcomeColumn& column, const RunProgress::Open& finished) const {
  using Kind = OutcomeColumn::Kind;
  static const engine::FinalState unseen;
  const engine::FinalState& end = finished.segment.finalState ? *finished.segment.finalState : unseen;
  const std::size_t last = job_.times.size() - 1;
  const u64* counts = &finished.counts[last * job_.countsPerSample()];
  const bool sawEvents = job_.watch.seesEvents;
  switch (column.kind) {
    case Kind::Run:
      return finished.segment.realization;
    case Kind::StopTime: {
      if (!plan_.readsStopTime()) return 0;  // the links that tell it may not have been counted
      const bool isFrozen = job_.rules->hasTimeline && counts[job_.countsPerSample() - 1] == 1;
      const bool stopped = isFrozen || (hasStopped(*job_.rules, counts) && !mayYetRevive(job_, counts, end));
      return std::bit_cast<u64>(stopped ? end.lastThatMattered : std::nan(""));
    }
    case Kind::Chain:
      return counts[column.of];
    case Kind::Peak:
      return sawEvents ? end.peaks[column.of] : 0;
    case Kind::PeakTime:
      return sawEvents ? std::bit_cast<u64>(end.peakTimes[column.of]) : 0;
    case Kind::Fired:
      return sawEvents ? firedBy(finished, last, column.of) : 0;
    case Kind::Components:
      return end.topology.components;
    case Kind::LargestComponent:
      return end.topology.largestComponent;
    case Kind::Triangles:
      return end.topology.triangles;
    case Kind::TriggerTime:
      return sawEvents ? std::bit_cast<u64>(end.triggerTimes[column.of]) : 0;
    case Kind::Given:
      return 0;  // until the others are known
  }
  COEVO_UNREACHABLE();
}

std::vector<u64> OutcomeReader::rowOf(const RunProgress::Open& finished) const {
  std::vector<u64> row;
  row.reserve(plan_.columns.size());
  for (const OutcomeColumn& column : plan_.columns) row.push_back(wordOf(column, finished));
  if (plan_.given) row.back() = plan_.given->isMetBy(row, plan_.columns, scenario_.parameters) ? 1 : 0;
  return row;
}

void OutcomeMoments::add(OutcomeRow row, const OutcomePlan& plan) {
  if (!meetsGiven(row, plan)) return;
  runs += 1;
  ofColumn.resize(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (const double value = plan.columns[i].numberIn(row[i]); !std::isnan(value)) ofColumn[i].add(value);
  }
}

const PowerSums& OutcomeMoments::of(std::size_t column) const {
  static const PowerSums empty;
  return ofColumn.empty() ? empty : ofColumn[column];
}

double OutcomeMoments::shareThatStopped() const { return of(placeOfStopTime).count() / static_cast<double>(runs); }

}  // namespace coevo
