#include "ensemble/ensemble_runner.hpp"

#include <algorithm>

namespace coevo {
namespace {

using engine::Leg;
using engine::u32;
using engine::u64;

/// Hands the realizations out as legs, a window of them at a time, so that memory does not grow with their number.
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
      std::vector<Leg*> legs;
      legs.reserve(progress_.open.size());
      for (RunProgress::Open& open : progress_.open) legs.push_back(&bind(open));
      backend_.simulate(legs, [&](double share) {
        keeper_.watch((progress_.totals.runs + share * static_cast<double>(legs.size())) /
                      static_cast<double>(wanted_));
      });
      for (RunProgress::Open& open : progress_.open) {
        if (open.leg.finished) addToTotals(open);
      }
      std::erase_if(progress_.open, [](const RunProgress::Open& open) { return open.leg.finished; });
    }
  }

 private:
  std::size_t chains() const { return job_.chains.recipes.size(); }

  void fillWindow() {
    constexpr u64 windowBytes = 1 << 27;
    const u64 bytesEach = sizeof(RunProgress::Open) + job_.times.size() * chains() * sizeof(u64);
    const u64 window = std::max<u64>(2 * backend_.width(), std::min<u64>(windowBytes / bytesEach, 1 << 16));
    while (progress_.open.size() < window && progress_.begun < wanted_) {
      Leg& leg = progress_.open.emplace_back().leg;
      leg.realization = static_cast<u32>(keeper_.shard().item(progress_.begun++));
      leg.capacity = job_.capacity;
      leg.endSample = static_cast<u32>(job_.times.size());
      leg.leavesSnapshot = leg.tracksOrigins = std::ranges::count(options_.keepNetworks, leg.realization) > 0;
    }
  }

  Leg& bind(RunProgress::Open& open) const {
    open.leg.rules = job_.rules.get();
    open.leg.onSample = [this, &open](u32 sample, const u64* counts) {
      open.counts.resize(job_.times.size() * chains());
      std::copy_n(counts, chains(), &open.counts[sample * chains()]);
    };
    return open.leg;
  }

  void addToTotals(RunProgress::Open& open) {
    Leg& leg = open.leg;
    if (!leg.failure.empty()) throw InputError(leg.failure);
    progress_.totals.add(job_, open.counts, leg.events, leg.directEvents);
    if (options_.keepRuns) progress_.series[leg.realization] = std::move(open.counts);
    if (leg.snapshot) progress_.networks[leg.realization] = std::move(*leg.snapshot);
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
