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
    constexpr u64 mostBytes = 1 << 27;
    const u64 bytesEach = sizeof(RunProgress::Open) + job.times.size() * chains() * sizeof(u64);
    const u64 fitting = std::min<u64>(mostBytes / bytesEach, 1 << 16);
    mostOpen_ = std::max<u64>(2 * width, fitting);
  }

  bool isDone() const override { return progress_.totals.runs >= wanted_; }

  Segments nextBatch() override {
    COEVO_EXPECT(progress_.begun == progress_.totals.runs + progress_.open.size());
    while (progress_.open.size() < mostOpen_ && progress_.begun < wanted_) beginRealization();
    Segments batch;
    batch.reserve(progress_.open.size());
    for (RunProgress::Open& open : progress_.open) {
      connect(open);
      batch.push_back(&open.segment);
    }
    return batch;
  }

  double shareDone(double shareOfBatch) const override {
    const double ofBatch = shareOfBatch * static_cast<double>(progress_.open.size());
    return (progress_.totals.runs + ofBatch) / static_cast<double>(wanted_);
  }

  void takeInBatch() override {
    for (RunProgress::Open& open : progress_.open) {
      if (open.segment.finished) addToTotals(open);
    }
    std::erase_if(progress_.open, [](const RunProgress::Open& open) { return open.segment.finished; });
  }

 private:
  std::size_t chains() const { return job_.chains.recipes.size(); }

  void beginRealization() {
    Segment& segment = progress_.open.emplace_back().segment;
    segment.realization = static_cast<u32>(request_.shard.item(progress_.begun++));
    segment.capacity = job_.capacity;
    segment.endSample = static_cast<u32>(job_.times.size());
    const bool keepsNetwork = std::ranges::count(request_.keptNetworks, segment.realization) > 0;
    segment.leavesSnapshot = keepsNetwork;
    segment.tracksOrigins = keepsNetwork;
  }

  /// Sets what a checkpoint does not hold, and what moving the segment in memory undoes.
  void connect(RunProgress::Open& open) const {
    open.segment.rules = job_.rules.get();
    open.segment.onSample = [this, &open](u32 sample, const u64* counts) {
      open.counts.resize(job_.times.size() * chains());
      std::copy_n(counts, chains(), &open.counts[sample * chains()]);
    };
  }

  void addToTotals(RunProgress::Open& open) {
    Segment& segment = open.segment;
    if (!segment.failure.empty()) throw InputError(segment.failure);
    progress_.totals.add(job_, open.counts, segment.eventCounts());
    if (request_.keepsSeries) progress_.series[segment.realization] = std::move(open.counts);
    if (!segment.snapshot) return;
    segment.snapshot->dropPools();
    progress_.networks[segment.realization] = std::move(*segment.snapshot);
  }

  const engine::Job& job_;
  const EnsembleRequest& request_;
  RunProgress& progress_;
  u64 wanted_;
  u64 mostOpen_;
};

}  // namespace

void runEnsemble(const engine::Job& job, const EnsembleRequest& request, RunProgress& progress,
                 const Executor& executor, const Observer& observer, const Saving& saving) {
  const bool needsOnlySums = !saving.save && !request.keepsSeries && request.keptNetworks.empty();
  if (!needsOnlySums || !executor.sumsEverywhere()) {
    EnsembleWork work(job, request, progress, executor.width());
    return handOut(work, executor, observer, saving);
  }
  COEVO_ASSERT(progress.begun == 0 && request.shard.count == 1);  // both would need a checkpoint
  ProgressWatch watch(observer);
  progress.totals = executor.sum({0, job.runs}, [&](double share) {
    watch.show(share);
    if (watch.isInterrupted()) throw engine::Pause();
  });
}

}  // namespace coevo
