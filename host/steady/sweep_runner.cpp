#include "steady/sweep_runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ensemble/prepared_job.hpp"
#include "steady/carrying.hpp"

namespace coevo {

using engine::Segment;
using engine::u32;
using engine::u64;

std::string PointResult::status() const {
  if (!hasCounts()) return finished ? "failed" : "unfinished";
  std::vector<std::string> marks;
  if (state.surviving < 1) marks.emplace_back("died_out");
  if (state.oscillating) marks.emplace_back("oscillating");
  if (!state.oscillating && !state.settled) marks.emplace_back("unsettled");
  if (!precise) marks.emplace_back("imprecise");
  return marks.empty() ? "settled" : fmt::format("{}", fmt::join(marks, "+"));
}

SweepRunner::SweepRunner(SweepPlan& plan, const Observer& observer)
    : plan_(plan),
      fixed_(plan.scenario.parameters),
      judge_{plan.scenario.model, plan.measurements, plan.scenario.dt, plan.options.burnIn},
      job_(commonJob()),
      backend_(job_, plan.options, observer, job_.times[plan.firstHorizon]) {}

engine::Job SweepRunner::jobAt(std::size_t index) {
  Scenario& scenario = plan_.scenario;
  scenario.parameters = plan_.grid.valuesAt(index, fixed_);
  scenario.rules = scenario.model.bind(scenario.parameters);
  return makeJob(scenario, plan_.measurements, plan_.options);
}

engine::Job SweepRunner::commonJob() {
  std::string firstFailure;
  for (std::size_t index = 0; index < plan_.grid.size(); ++index) {
    engine::Job job;
    try {
      job = jobAt(index);
    } catch (const InputError& error) {
      if (index == 0) firstFailure = error.what();
      continue;
    }
    chooseTheories(plan_.scenario, plan_.options.theories);  // refuses a wrong name before any work is done
    job.runs = static_cast<u32>(std::min<u64>(u64{plan_.runs} * plan_.grid.size(), UINT32_MAX));
    job.capacity = {job.start.nodes + 1, job.start.links + 1};  // the least that any point needs
    job.times.resize(plan_.lastHorizon + 1);
    for (u32 sample = 0; sample <= plan_.lastHorizon; ++sample) job.times[sample] = sample * plan_.scenario.dt;
    job.moments.clear();
    return job;
  }
  throw InputError(firstFailure);
}

std::size_t SweepRunner::shareOut(u64 memory) {
  const u64 ofSeries = plan_.measurements.chains.size() * (Series::mostBlocks + 1) * sizeof(double) + sizeof(Segment);
  const u64 needed = sizeof(engine::Rules) + plan_.runs * ofSeries;
  if (needed > memory) {
    throw InputError(
        fmt::format("the series of {} realizations need {} MB of memory, and {} MB can be spared; lower --runs",
                    plan_.runs, needed / 1'000'000, memory / 1'000'000));
  }
  const bool mayUsePools = job_.method == engine::Method::Auto || job_.method == engine::Method::Pools;
  const u64 ofPools = mayUsePools ? 64 * u64{job_.start.nodes} + 12 * u64{job_.start.links} : 0;
  const u64 ofNetwork = job_.start.nodes + u64{job_.start.links} * sizeof(engine::Link);
  const u64 ofSnapshots = u64{plan_.runs} * (ofNetwork + ofPools) * 3 / 2;
  keepsSnapshots_ = plan_.lastHorizon > plan_.firstHorizon && needed + ofSnapshots <= memory;
  if (plan_.options.hysteresis && needed + 2 * ofSnapshots > memory) {
    throw InputError(fmt::format("carrying {} networks needs {} MB of memory, and {} MB can be spared; lower --runs",
                                 plan_.runs, (needed + 2 * ofSnapshots) / 1'000'000, memory / 1'000'000));
  }
  return plan_.options.hysteresis ? 1 : memory / (needed + (keepsSnapshots_ ? ofSnapshots : 0));
}

void SweepRunner::run(Keeper& keeper, u64 memory) {
  const std::size_t wave = shareOut(memory);
  SweepProgress& sweep = keeper.state().sweep;
  for (auto& [index, point] : sweep.points) {
    if (keeper.addsRuns()) {
      point.result.finished = false;
      point.result.failure.clear();
      point.segments.clear();
    }
    for (const std::vector<Stage>& round : point.stages) {
      for (const Stage& stage : round) stageBytes_ += stage.series.bytes();
    }
  }

  keeper.startClock();
  const u64 points = keeper.shard().shareOf(plan_.grid.size());
  for (u64 next = 0; next < points && keeper.goesOn();) {
    std::list<Point> going;
    for (; next < points && going.size() < wave && keeper.goesOn(); ++next) {
      const std::size_t index = keeper.shard().item(next);
      Point point{index, sweep.points[index]};
      try {
        if (!point.progress.result.finished) prepare(point, sweep);
      } catch (const InputError& error) {
        point.progress.result.failure = error.what();
        point.progress.result.finished = true;
      } catch (const Interrupted&) {
        keeper.interrupt();
        break;
      }
      if (!point.progress.result.finished) going.push_back(point);
    }
    runWave(going, keeper, static_cast<double>(next - going.size()), static_cast<double>(points));
  }
  if (sweep.finishedPoints() == points) sweep.carried.clear();
  keeper.stopClock();
  plan_.scenario.parameters = fixed_;
}

void SweepRunner::prepare(Point& point, const SweepProgress& sweep) {
  PointProgress& progress = point.progress;
  const engine::Job job = jobAt(point.index);
  if (progress.result.theories.empty())
    progress.result.theories = settleTheories(plan_.scenario, plan_.options.theories);
  point.rules = job.rules;
  point.cost = job.rules->bands.candidateRate(job.capacity.nodes, job.capacity.links);
  if (progress.segments.empty()) {
    progress.series.assign(plan_.runs, Series(std::ssize(plan_.measurements.chains)));
    for (u32 i = 0; i < plan_.runs; ++i) {
      Segment& segment = progress.segments.emplace_back();
      segment.capacity = job.capacity;
      segment.realization = i;
      if (!sweep.carried.empty())
        carryOn(segment, sweep.carried[i], plan_.scenario.model, job.seed, *plan_.options.reseed);
    }
    progress.round = 0;
    beginRound(progress);
  }
  for (Segment& segment : progress.segments) {
    segment.rules = point.rules.get();
    segment.onSample = [&series = progress.series[segment.realization]](u32 sample, const u64* counts) {
      series.add(sample, counts);
    };
    // One that has grown far past its start was not budgeted for.
    segment.leavesSnapshot =
        plan_.options.hysteresis || (keepsSnapshots_ && job.capacity.links / 4 <= job.start.links + 100'000);
  }
}

void SweepRunner::runWave(std::list<Point>& going, Keeper& keeper, double finishedBefore, double points) {
  going.sort([](const Point& a, const Point& b) { return a.cost > b.cost; });  // so that no long segment starts last
  const double finishedAfter = finishedBefore + static_cast<double>(going.size());
  for (;;) {
    going.remove_if([&](const Point& point) { return advance(point, keeper); });
    if (going.empty() || !keeper.goesOn()) return;
    std::vector<Segment*> segments;
    double left = 0;  // how long a point will need is not known, so each round counts for a fifth of what is left of it
    for (const Point& point : going) {
      left += std::pow(0.8, point.progress.round);
      for (Segment& segment : point.progress.segments) {
        if (!segment.finished) segments.push_back(&segment);
      }
    }
    // Those that were paused go first, so that snapshots do not pile up.
    if (!keepsSnapshots_)
      std::stable_partition(segments.begin(), segments.end(),
                            [](const Segment* segment) { return segment->snapshot.has_value(); });
    const double open = static_cast<double>(segments.size()) / static_cast<double>(going.size() * plan_.runs);
    backend_.simulate(segments, [&](double share) {
      const double ofRound = 1 - open * (1 - share);
      keeper.watch(
          (finishedAfter - left * (plan_.lastHorizon == plan_.firstHorizon ? 1 - ofRound : std::pow(0.8, ofRound))) /
          points);
    });
  }
}

u32 SweepRunner::horizonOf(const PointProgress& point) const {
  u32 horizon = plan_.firstHorizon;
  for (u32 round = 0; round < point.round; ++round) horizon = std::min(plan_.lastHorizon, horizon + (horizon + 1) / 2);
  return horizon;
}

void SweepRunner::beginRound(PointProgress& point) const {
  for (u32 i = 0; i < plan_.runs; ++i) {
    Segment& segment = point.segments[i];
    segment.endSample = horizonOf(point) + 1;
    segment.finished = point.round > 0 && judge_.diedOut(point.series[i]);
    if (point.round >= point.stages.size() || i >= point.stages[point.round].size()) continue;
    const Stage& stage = point.stages[point.round][i];
    point.series[i] = stage.series;
    segment.events = stage.events;
    segment.directEvents = stage.directEvents;
    segment.finished = true;
  }
}

bool SweepRunner::advance(const Point& point, Keeper& keeper) {
  PointProgress& progress = point.progress;
  while (std::ranges::all_of(progress.segments, &Segment::finished)) {
    progress.result.finished = judge(point);
    if (keeper.persists() && progress.result.failure.empty() && !plan_.options.hysteresis) keepStage(progress);
    if (progress.result.finished) {
      if (plan_.options.hysteresis && progress.result.failure.empty())
        keeper.state().sweep.carried.swap(progress.segments);
      progress.segments = {};
      progress.series = {};
      return true;
    }
    ++progress.round;
    beginRound(progress);
  }
  return false;
}

void SweepRunner::keepStage(PointProgress& point) {
  constexpr u64 mostBytes = 1 << 27;  // every checkpoint holds them all
  if (stageBytes_ > mostBytes || point.round > point.stages.size()) return;
  if (point.round == point.stages.size()) point.stages.emplace_back();
  std::vector<Stage>& stages = point.stages[point.round];
  for (std::size_t i = stages.size(); i < plan_.runs; ++i) {
    stages.push_back({point.series[i], point.segments[i].events, point.segments[i].directEvents});
    stageBytes_ += point.series[i].bytes();
  }
}

bool SweepRunner::judge(const Point& point) const {
  PointResult& result = point.progress.result;
  const u32 horizon = horizonOf(point.progress);
  result.events = result.directEvents = 0;
  for (const Segment& segment : point.progress.segments) {
    result.events += segment.events;
    result.directEvents += segment.directEvents;
    if (result.failure.empty()) result.failure = segment.failure;
  }
  if (!result.failure.empty()) return true;

  const Options& options = plan_.options;
  result.tEnd = horizon * plan_.scenario.dt;
  result.state = judge_(point.progress.series, plan_.grid.valuesAt(point.index, fixed_));
  const SteadyState& state = result.state;
  result.precise = state.surviving == 0 || !options.precision || state.relativeError() <= *options.precision;
  // Running on cannot mend a burn-in that the user has fixed.
  const bool isSteady = state.settled || state.oscillating || options.burnIn;
  return (isSteady && result.precise) || horizon == plan_.lastHorizon;
}

}  // namespace coevo
