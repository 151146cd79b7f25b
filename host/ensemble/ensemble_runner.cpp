#include "ensemble/ensemble_runner.hpp"

#include <algorithm>

namespace coevo {
namespace {

using engine::Segment;
using engine::u32;
using engine::u64;

/// Hands the realizations out as segments, a window of them at a time, so that memory does not grow with their number.
class EnsembleRunner {
 public:
  EnsembleRunner(const engine::Job& job, const Backend& backend, const Options& options, Keeper& keeper)
      : job_(job),
        backend_(backend),
        options_(options),
        keeper_(keeper),
        progress_(keeper.state().run),
        wanted_(keeper.shard().shareOf(job.runs)) {}

  void run() {
    while (progress_.totals.runs < wanted_ && keeper_.goesOn()) {
      fillWindow();
      std::vector<Segment*> segments;
      segments.reserve(progress_.open.size());
      for (RunProgress::Open& open : progress_.open) segments.push_back(&bind(open));
      backend_.simulate(segments, [&](double share) {
        keeper_.watch((progress_.totals.runs + share * static_cast<double>(segments.size())) /
                      static_cast<double>(wanted_));
      });
      for (RunProgress::Open& open : progress_.open) {
        if (open.segment.finished) addToTotals(open);
      }
      std::erase_if(progress_.open, [](const RunProgress::Open& open) { return open.segment.finished; });
    }
  }

 private:
  std::size_t chains() const { return job_.chains.recipes.size(); }

  void fillWindow() {
    constexpr u64 windowBytes = 1 << 27;
    const u64 bytesEach = sizeof(RunProgress::Open) + job_.times.size() * chains() * sizeof(u64);
    const u64 window = std::max<u64>(2 * backend_.width(), std::min<u64>(windowBytes / bytesEach, 1 << 16));
    while (progress_.open.size() < window && progress_.begun < wanted_) {
      Segment& segment = progress_.open.emplace_back().segment;
      segment.realization = static_cast<u32>(keeper_.shard().item(progress_.begun++));
      segment.capacity = job_.capacity;
      segment.endSample = static_cast<u32>(job_.times.size());
      segment.leavesSnapshot = segment.tracksOrigins =
          std::ranges::count(options_.keepNetworks, segment.realization) > 0;
    }
  }

  Segment& bind(RunProgress::Open& open) const {
    open.segment.rules = job_.rules.get();
    open.segment.onSample = [this, &open](u32 sample, const u64* counts) {
      open.counts.resize(job_.times.size() * chains());
      std::copy_n(counts, chains(), &open.counts[sample * chains()]);
    };
    return open.segment;
  }

  void addToTotals(RunProgress::Open& open) {
    Segment& segment = open.segment;
    if (!segment.failure.empty()) throw InputError(segment.failure);
    progress_.totals.add(job_, open.counts, segment.eventCounts());
    if (options_.keepRuns) progress_.series[segment.realization] = std::move(open.counts);
    if (!segment.snapshot) return;
    segment.snapshot->dropPools();
    progress_.networks[segment.realization] = std::move(*segment.snapshot);
  }

  const engine::Job& job_;
  const Backend& backend_;
  const Options& options_;
  Keeper& keeper_;
  RunProgress& progress_;
  u64 wanted_;
};

}  // namespace

void runEnsemble(const engine::Job& job, const Backend& backend, const Options& options, Keeper& keeper) {
  keeper.startClock();
  if (keeper.persists() || options.keepRuns || !options.keepNetworks.empty() || backend.isShared()) {
    EnsembleRunner(job, backend, options, keeper).run();
  } else {
    // Only the sums are needed, and a GPU can make those without sending any counts back.
    keeper.state().run.totals = backend.simulate([&](double share) { keeper.watch(share); });
  }
  keeper.stopClock();
}

}  // namespace coevo
