#include "steady/sweep_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "steady/carrying.hpp"
#include "steady/quasi_stationary.hpp"

namespace coevo {

using engine::Segment;

SweepWork::SweepWork(SweepPlan& plan, const engine::Job& job, const SweepRequest& request, SweepProgress& progress)
    : plan_(plan),
      progress_(progress),
      rounds_(plan, progress, request.isSaved && !plan.hysteresis),
      points_(request.points) {
  shareOutMemory(job, request.memory);
}

void SweepWork::shareOutMemory(const engine::Job& job, u64 memory) {
  const u64 runs = plan_.settings.runs;
  const u64 ofSeries = plan_.measurements.chains.size() * (Series::mostBlocks + 1) * sizeof(double) + sizeof(Segment);
  const u64 ofPoint = sizeof(Rules) + runs * ofSeries;
  if (ofPoint > memory) {
    throw InputError(
        fmt::format("the series of {} realizations need {} MB of memory, and {} MB can be spared; lower --runs", runs,
                    ofPoint / 1'000'000, memory / 1'000'000));
  }
  const bool mayUsePools = job.method == engine::Method::Auto || job.method == engine::Method::Pools;
  const u64 ofPools = mayUsePools ? 64 * u64{job.start.nodes} + 12 * u64{job.start.links} : 0;
  const u64 ofNetwork = job.start.nodes + u64{job.start.links} * sizeof(Link);
  const u64 ofStore = job.watch.storedStates * job.layout(job.capacity).storedWords * sizeof(u64);
  const u64 ofSnapshots = runs * ((ofNetwork + ofPools) * 3 / 2 + ofStore);
  keepsSnapshots_ = plan_.lastHorizon > plan_.firstHorizon && ofPoint + ofSnapshots <= memory;
  if (!plan_.hysteresis) {
    mostInAWave_ = memory / (keepsSnapshots_ ? ofPoint + ofSnapshots : ofPoint);
  } else if (const u64 needed = ofPoint + 2 * ofSnapshots; needed > memory) {
    throw InputError(fmt::format("carrying {} networks needs {} MB of memory, and {} MB can be spared; lower --runs",
                                 runs, needed / 1'000'000, memory / 1'000'000));
  }
  COEVO_ASSERT(mostInAWave_ > 0);
}

Segments SweepWork::nextBatch() {
  if (!isFillingWave_) {
    Segments batch = unfinishedSegments();
    batchSize_ = batch.size();
    return batch;
  }
  // One point at a time, since solving their theories may take longer than the time between checkpoints.
  admitPoint();
  if (nextPoint_ == points_.size() || wave_.size() == mostInAWave_) {
    wave_.sort([](const Point& a, const Point& b) { return a.cost > b.cost; });  // so that no long segment starts last
    isFillingWave_ = false;
  }
  return {};
}

void SweepWork::admitPoint() {
  COEVO_EXPECT(nextPoint_ < points_.size());
  const std::size_t index = points_[nextPoint_++];
  Point point{index, progress_.points[index]};
  PointResult& result = point.progress.result;
  if (result.finished) return;
  try {
    prepare(point);
    wave_.push_back(point);
  } catch (const InputError& error) {
    result.failure = error.what();
    result.finished = true;
  }
}

void SweepWork::prepare(Point& point) {
  PointResult& result = point.progress.result;
  point.job = plan_.jobAt(point.index);
  point.job.times = {};  // which the common job has, and which may be long
  if (result.theories.empty()) result.theories = settleTheories(plan_.scenario, plan_.theories);
  point.cost = point.job.rules->rates.bands.candidateRate(point.job.capacity.nodes, point.job.capacity.links);
  connect(point);
}

void SweepWork::connect(Point& point) const {
  PointProgress& progress = point.progress;
  const engine::Job& job = point.job;
  if (progress.segments.empty()) {
    rounds_.start(progress, job);
    for (std::size_t i = 0; i < progress_.carried.size(); ++i) {
      carryOn(progress.segments[i], progress_.carried[i], plan_.scenario.model, job.seed, plan_.reseed);
    }
  }
  // The snapshots of a network that grows far past its start were not budgeted for, nor those of added realizations.
  const bool isAsBudgeted = job.capacity.links / 4 <= job.start.links + 100'000 && progress.segments.size() == job.runs;
  for (Segment& segment : progress.segments) {
    segment.rules = job.rules.get();
    Series& series = progress.series[segment.realization];
    if (plan_.settings.restarts) {
      segment.onSample = [&series, states = job.rules->states](u32 sample, const u64* counts) {
        addWithRestarts(series, sample, counts, states);
      };
    } else {
      segment.onSample = [&series](u32 sample, const u64* counts) { series.add(sample, counts); };
    }
    segment.leavesSnapshot = plan_.hysteresis || (keepsSnapshots_ && isAsBudgeted);
  }
}

Segments SweepWork::unfinishedSegments() const {
  Segments segments;
  for (const Point& point : wave_) {
    for (Segment& segment : point.progress.segments) {
      if (!segment.finished) segments.push_back(&segment);
    }
  }
  if (!keepsSnapshots_) {
    // Those that were paused go first, so that snapshots do not pile up.
    std::stable_partition(segments.begin(), segments.end(),
                          [](const Segment* segment) { return segment->snapshot.has_value(); });
  }
  return segments;
}

double SweepWork::shareDone(double shareOfBatch) const {
  std::size_t segments = 0;
  for (const Point& point : wave_) segments += point.progress.segments.size();
  const double inBatch = static_cast<double>(batchSize_) / static_cast<double>(segments);
  const double ofRound = 1 - inBatch * (1 - shareOfBatch);
  double pointsLeft = 0;
  for (const Point& point : wave_) {
    // How many rounds a point will need is not known, so each counts for a fifth of what is left of it.
    const bool hasOneRound = plan_.lastHorizon == plan_.firstHorizon;
    pointsLeft += hasOneRound ? 1 - ofRound : std::pow(0.8, point.progress.round + ofRound);
  }
  return (static_cast<double>(nextPoint_) - pointsLeft) / static_cast<double>(points_.size());
}

void SweepWork::takeInBatch() {
  if (isFillingWave_) return;
  for (Point& point : wave_) {
    rounds_.advance(point.progress, plan_.grid.valuesAt(point.index, plan_.fixed));
    if (point.progress.segments.empty()) connect(point);
    if (point.progress.result.finished) retire(point.progress);
  }
  wave_.remove_if([](const Point& point) { return point.progress.result.finished; });
  isFillingWave_ = wave_.empty();
  if (isDone()) progress_.carried.clear();
}

void SweepWork::retire(PointProgress& point) {
  if (plan_.hysteresis && point.result.failure.empty()) progress_.carried.swap(point.segments);
  point.segments = {};
  point.series = {};
}

}  // namespace coevo
