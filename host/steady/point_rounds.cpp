#include "steady/point_rounds.hpp"

#include <algorithm>

#include "steady/endings.hpp"
#include "steady/quasi_stationary.hpp"

namespace coevo {

using engine::Segment;

PointRounds::PointRounds(const SweepPlan& plan, const SweepProgress& sweep, bool keepsRoundEnds)
    : plan_(plan),
      judge_{plan.scenario.model, plan.measurements, plan.scenario.dt, plan.burnIn},
      keepsRoundEnds_(keepsRoundEnds) {
  for (const auto& [index, point] : sweep.points) {
    for (const std::vector<RoundEnd>& round : point.roundEnds) {
      for (const RoundEnd& end : round) keptBytes_ += end.series.bytes();
    }
  }
}

u32 PointRounds::horizonOf(u32 round) const {
  u32 horizon = plan_.firstHorizon;
  for (u32 i = 0; i < round; ++i) horizon = std::min(plan_.lastHorizon, horizon + (horizon + 1) / 2);
  return horizon;
}

void PointRounds::start(PointProgress& point, const engine::Job& job) const {
  COEVO_EXPECT(point.segments.empty());
  const u32 runs = std::max(point.result.realizations, job.runs);
  const std::size_t rows =
      plan_.measurements.chains.size() + (plan_.settings.restarts ? rowsOfRestarts(job.rules->states) : 0);
  point.series.assign(runs, Series(static_cast<Eigen::Index>(rows)));
  for (u32 i = 0; i < runs; ++i) {
    Segment& segment = point.segments.emplace_back();
    segment.rules = job.rules.get();
    segment.capacity = job.capacity;
    segment.realization = i;
  }
  point.round = 0;
  beginRound(point);
}

void PointRounds::beginRound(PointProgress& point) const {
  COEVO_EXPECT(point.segments.size() == point.series.size());
  for (std::size_t i = 0; i < point.segments.size(); ++i) {
    Segment& segment = point.segments[i];
    segment.endSample = horizonOf(point.round) + 1;
    segment.finished = point.round > 0 && diedOut(*segment.rules, point.series[i]);
    const bool wasRunBefore = point.round < point.roundEnds.size() && i < point.roundEnds[point.round].size();
    if (!wasRunBefore) continue;
    const RoundEnd& end = point.roundEnds[point.round][i];
    point.series[i] = end.series;
    segment.events = end.events;
    segment.directEvents = end.directEvents;
    segment.finished = true;
  }
}

void PointRounds::advance(PointProgress& point, const Values& parameters) {
  COEVO_EXPECT(!point.result.finished);
  while (std::ranges::all_of(point.segments, &Segment::finished)) {
    point.result.finished = judge(point, parameters);
    if (keepsRoundEnds_ && point.result.failure.empty()) keepRoundEnds(point);
    if (point.result.finished && needsMoreRuns(point.result)) {
      point.result.finished = false;
      point.result.realizations = static_cast<u32>(std::min<u64>(4 * point.segments.size(), plan_.mostRuns));
      point.segments.clear();
      return;
    }
    if (point.result.finished) return;
    ++point.round;
    beginRound(point);
  }
}

bool PointRounds::needsMoreRuns(const PointResult& result) const {
  if (!result.failure.empty() || !result.state.endedByChance || result.realizations >= plan_.mostRuns) return false;
  return result.realizations < enoughEndings || !result.precise;
}

void PointRounds::keepRoundEnds(PointProgress& point) {
  constexpr u64 mostBytes = 1 << 27;  // every checkpoint holds them all
  if (keptBytes_ > mostBytes || point.round > point.roundEnds.size()) return;
  if (point.round == point.roundEnds.size()) point.roundEnds.emplace_back();
  std::vector<RoundEnd>& ends = point.roundEnds[point.round];
  for (std::size_t i = ends.size(); i < point.segments.size(); ++i) {
    ends.push_back({point.series[i], point.segments[i].events, point.segments[i].directEvents});
    keptBytes_ += point.series[i].bytes();
  }
}

bool PointRounds::judge(PointProgress& point, const Values& parameters) const {
  PointResult& result = point.result;
  result.realizations = static_cast<u32>(point.segments.size());
  result.events = 0;
  result.directEvents = 0;
  for (const Segment& segment : point.segments) {
    result.events += segment.events;
    result.directEvents += segment.directEvents;
    if (result.failure.empty()) result.failure = segment.failure;
  }
  if (!result.failure.empty()) return true;

  const u32 horizon = horizonOf(point.round);
  result.tEnd = horizon * plan_.scenario.dt;
  result.state = judge_(point.series, parameters);
  const SteadyState& state = result.state;
  const bool hasNothingToAverage = state.surviving == 0 && !state.endedByChance;
  result.precise = hasNothingToAverage || !plan_.precision || state.relativeError() <= *plan_.precision;
  // Running on cannot mend a burn-in that the user has fixed.
  const bool isSteady = state.settled || state.oscillating || plan_.burnIn;
  return (isSteady && result.precise) || state.endedByChance || horizon == plan_.lastHorizon;
}

}  // namespace coevo
