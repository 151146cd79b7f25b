#include "steady/sweep_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "steady/carrying.hpp"

namespace coevo {

using engine::Segment;

SweepWork::SweepWork(SweepPlan& plan, const engine::Job& job, const SweepRequest& request, SweepProgress& progress)
    : plan_(plan),
      progress_(progress),
      shard_(request.shard),
      rounds_(plan, progress, request.isSaved && !plan.hysteresis),
      points_(request.shard.shareOf(plan.grid.size())) {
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
  const u64 ofSnapshots = runs * (ofNetwork + ofPools) * 3 / 2;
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
  if (nextPoint_ == points_ || wave_.size() == mostInAWave_) {
    wave_.sort([](const Point& a, const Point& b) { return a.cost > b.cost; });  // so that no long segment starts last
    isFillingWave_ = false;
  }
  return {};
}

void SweepWork::admitPoint() {
  COEVO_EXPECT(nextPoint_ < points_);
  const std::size_t index = shard_.item(nextPoint_++);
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
  PointProgress& progress = point.progress;
  const engine::Job job = plan_.jobAt(point.index);
  if (progress.result.theories.empty()) progress.result.theories = settleTheories(plan_.scenario, plan_.theories);
  point.rules = job.rules;
  point.cost = job.rules->bands.candidateRate(job.capacity.nodes, job.capacity.links);
  if (progress.segments.empty()) {
    progress.series.assign(job.runs, Series(std::ssize(plan_.measurements.chains)));
    for (u32 i = 0; i < job.runs; ++i) {
      Segment& segment = progress.segments.emplace_back();
      segment.capacity = job.capacity;
      segment.realization = i;
      if (!progress_.carried.empty()) {
        carryOn(segment, progress_.carried[i], plan_.scenario.model, job.seed, plan_.reseed);
      }
    }
    progress.round = 0;
    rounds_.beginRound(progress);
  }
  // The snapshots of a network that grows far past its start were not budgeted for.
  const bool staysSmall = job.capacity.links / 4 <= job.start.links + 100'000;
  for (Segment& segment : progress.segments) {
    segment.rules = point.rules.get();
    Series& series = progress.series[segment.realization];
    segment.onSample = [&series](u32 sample, const u64* counts) { series.add(sample, counts); };
    segment.leavesSnapshot = plan_.hysteresis || (keepsSnapshots_ && staysSmall);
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
  const double inBatch = static_cast<double>(batchSize_) / static_cast<double>(wave_.size() * plan_.settings.runs);
  const double ofRound = 1 - inBatch * (1 - shareOfBatch);
  double pointsLeft = 0;
  for (const Point& point : wave_) {
    // How many rounds a point will need is not known, so each counts for a fifth of what is left of it.
    const bool hasOneRound = plan_.lastHorizon == plan_.firstHorizon;
    pointsLeft += hasOneRound ? 1 - ofRound : std::pow(0.8, point.progress.round + ofRound);
  }
  return (static_cast<double>(nextPoint_) - pointsLeft) / static_cast<double>(points_);
}

void SweepWork::takeInBatch() {
  if (isFillingWave_) return;
  for (const Point& point : wave_) {
    rounds_.advance(point.progress, plan_.grid.valuesAt(point.index, plan_.fixed));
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
