#include "steady/point_rounds.hpp"

#include <algorithm>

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

void PointRounds::beginRound(PointProgress& point) const {
  COEVO_EXPECT(point.segments.size() == plan_.settings.runs && point.series.size() == plan_.settings.runs);
  for (std::size_t i = 0; i < point.segments.size(); ++i) {
    Segment& segment = point.segments[i];
    segment.endSample = horizonOf(point.round) + 1;
    segment.finished = point.round > 0 && judge_.diedOut(point.series[i]);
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
    if (point.result.finished) return;
    ++point.round;
    beginRound(point);
  }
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
  result.precise = state.surviving == 0 || !plan_.precision || state.relativeError() <= *plan_.precision;
  // Running on cannot mend a burn-in that the user has fixed.
  const bool isSteady = state.settled || state.oscillating || plan_.burnIn;
  return (isSteady && result.precise) || horizon == plan_.lastHorizon;
}

}  // namespace coevo
