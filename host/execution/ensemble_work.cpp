#include "execution/ensemble_work.hpp"

#include <algorithm>

#include "execution/progress_watch.hpp"

namespace coevo {
namespace {

using engine::Segment;

/// Only so many realizations are open at once, so that memory does not grow with their number.
class EnsembleWork final : public Work {
 public:
  EnsembleWork(const engine::Job& job, const EnsembleRequest& request, RunProgress& progress, u32 width)
      : job_(job), request_(request), progress_(progress), wanted_(request.shard.shareOf(job.runs)) {
    const u64 mostBytes = request.onlooker != nullptr ? 1 << 25 : 1 << 27;
    const u64 ofStates = job.watch.keepsStates ? job.start.nodes : 0;
    const u64 bytesEach = sizeof(RunProgress::Open) + job.times.size() * chains() * sizeof(u64) + ofStates;
    const u64 fitting = std::min<u64>(mostBytes / bytesEach, 1 << 16);
    mostOpen_ = std::max<u64>(2 * width, fitting);
    batchSize_ = request.onlooker != nullptr ? std::min<u64>(16 * width, mostOpen_) : mostOpen_;
  }

  bool isDone() const override { return progress_.finished() >= wanted_; }

  Segments nextBatch() override {
    COEVO_EXPECT(progress_.begun == progress_.finished() + progress_.open.size());
    sinceBatchBegan_ = {};
    while (progress_.open.size() < batchSize_ && progress_.begun < wanted_) beginRealization();
    Segments batch;
    batch.reserve(progress_.open.size());
    for (RunProgress::Open& open : progress_.open) {
      connect(open);
      if (!open.segment.finished) batch.push_back(&open.segment);
    }
    return batch;
  }

  double shareDone(double shareOfBatch) const override {
    const double ofBatch = shareOfBatch * static_cast<double>(progress_.open.size());
    return (progress_.finished() + ofBatch) / static_cast<double>(wanted_);
  }

  void takeInBatch() override {
    std::vector<RunProgress::Open>& all = progress_.open;
    for (const RunProgress::Open& open : all) {
      if (!open.segment.failure.empty()) throw InputError(open.segment.failure);
    }
    const auto isFinished = [](const RunProgress::Open& open) { return open.segment.finished; };
    // For an onlooker, a realization that is finished waits for all before it.
    const auto end = request_.onlooker != nullptr ? std::find_if_not(all.begin(), all.end(), isFinished) : all.end();
    for (auto open = all.begin(); open != end; ++open) {
      if (isFinished(*open)) takeIn(*open);
    }
    all.erase(std::remove_if(all.begin(), end, isFinished), end);
    if (request_.onlooker == nullptr) return;
    request_.onlooker->endBatch();
    // Large enough to keep the hardware busy, and small enough for the onlooker to hear something every few seconds.
    if (sinceBatchBegan_.seconds() < 2) batchSize_ = std::min(4 * batchSize_, mostOpen_);
  }

 private:
  std::size_t chains() const { return job_.countsPerSample(); }

  void beginRealization() {
    Segment& segment = progress_.open.emplace_back().segment;
    segment.realization = static_cast<u32>(request_.shard.item(progress_.begun++));
    segment.capacity = job_.capacity;
    segment.endSample = static_cast<u32>(job_.times.size());
    const bool keepsNetwork = std::ranges::count(request_.keptNetworks, segment.realization) > 0;
    segment.leavesSnapshot = keepsNetwork;
    segment.tracksOrigins = keepsNetwork || (job_.watch.keepsStates && job_.rules->hasDeaths);
  }

  /// Sets what a checkpoint does not hold, and what moving the segment in memory undoes.
  void connect(RunProgress::Open& open) const {
    open.segment.rules = job_.rules.get();
    open.segment.onSample = [this, &open](u32 sample, const u64* counts) {
      open.counts.resize(job_.times.size() * chains());
      std::copy_n(counts, chains(), &open.counts[sample * chains()]);
    };
  }

  void takeIn(RunProgress::Open& open) {
    Segment& segment = open.segment;
    if (request_.onlooker == nullptr || request_.onlooker->look(open)) {
      progress_.totals.add(job_, open.counts, segment);
      progress_.totals.offerSeries(segment.realization, open.counts);
    } else {
      progress_.leftOut += 1;
      progress_.totals.addEvents(segment);
    }
    if (request_.keepsSeries) progress_.series[segment.realization] = std::move(open.counts);
    if (!segment.snapshot) return;
    segment.snapshot->dropPools();
    progress_.networks[segment.realization] = std::move(*segment.snapshot);
  }

  const engine::Job& job_;
  const EnsembleRequest& request_;
  RunProgress& progress_;
  u64 wanted_;
  u64 mostOpen_, batchSize_;
  Stopwatch sinceBatchBegan_;
};

}  // namespace

void runEnsemble(const engine::Job& job, const EnsembleRequest& request, RunProgress& progress,
                 const Executor& executor, const Observer& observer, CheckpointTimer& checkpoints) {
  const bool keepsMore = request.keepsSeries || !request.keptNetworks.empty() || request.onlooker != nullptr;
  if (checkpoints.saves() || keepsMore || job.needsRulesToTellExtinction || !executor.sumsEverywhere()) {
    EnsembleWork work(job, request, progress, executor.width());
    return handOut(work, executor, observer, checkpoints);
  }
  COEVO_ASSERT(progress.begun == 0 && request.shard.count == 1);  // both would need a checkpoint
  ProgressWatch watch(observer);
  progress.totals = executor.sum({0, job.runs}, [&](double share) {
    watch.show(share);
    if (watch.isInterrupted()) throw engine::Pause();
  });
}

}  // namespace coevo
