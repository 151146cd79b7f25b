#include "execution/executor_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "execution/gpu_executor.hpp"
#include "execution/mpi/mpi_executor.hpp"
#include "execution/side_by_side.hpp"
#include "execution/thread_executor.hpp"
#include "execution/work_estimate.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

/// Chooses among this process's own cores and GPUs.
class LocalChoice {
 public:
  LocalChoice(const engine::Job& job, const Hardware& asked, const RankSlot& slot, const Observer& observer)
      : job_(job),
        asked_(asked),
        observer_(observer),
        slot_(slot),
        cores_(asked.threads.value_or(availableCores(slot.coreSharers, slot.localRanks))),
        memory_(availableMemory() / slot.localRanks) {}

  std::unique_ptr<Executor> make(double usualEnd, u32 runs) {
    if (asked_.backend == Hardware::Backend::Cpu) return onCores();
    const WorkEstimate estimate(job_, usualEnd, runs);
    const gpu::DeviceSearch search = chooseGpus(estimate);
    if (!search.obstacle.empty()) remarks_ = " (" + search.obstacle + ")";
    if (search.usable.empty()) return onCores();
    return onGpus(search.usable, estimate);
  }

  /// On what it left out.
  const std::string& remarks() const { return remarks_; }

 private:
  /// A rank does not know how much of the work will be its own, so it cannot weigh one choice against another.
  bool goesByTheWork() const { return asked_.backend == Hardware::Backend::Auto && slot_.ranks == 1; }
  u32 fittingThreads() const { return cpu::fittingThreads(job_, cores_, memory_); }

  gpu::DeviceSearch chooseGpus(const WorkEstimate& estimate) const {
    const bool mayLeaveThem = goesByTheWork() && asked_.devices.empty() && fittingThreads() > 0;
    // Even to ask for them starts the driver, after which a forked process cannot use it.
    const bool isTooShort = mayLeaveThem && !isWorthIt(WorkEstimate::startOfAGpu, estimate);
    if (isTooShort && gpu::isBuiltIn()) return {{}, "too short for a GPU to pay"};
    gpu::DeviceSearch search = chooseDevices(asked_.devices);
    if (search.usable.size() > 1 && slot_.ranks > 1) {
      search.usable = {search.usable[slot_.localRank % search.usable.size()]};
    }
    if (mayLeaveThem && !search.usable.empty() && !gpusPay(search.usable, estimate, 0)) {
      return {{}, "a GPU would not be faster at this; --backend cuda takes it"};
    }
    const auto uncompiled = std::ranges::find(search.usable, false, &gpu::Device::hasMachineCode);
    if (uncompiled != search.usable.end()) {
      const std::string cause = whyTheDriverCompiles(*uncompiled);
      if (mayLeaveThem && !gpusPay(search.usable, estimate, WorkEstimate::compilingForAGpu))
        return {{}, fmt::format("too short for a GPU to pay, since {}; or --backend cuda takes it", cause)};
      tell(observer_, cause);
    }
    search = startDevices(search, &job_);
    if (search.usable.empty() && asked_.backend == Hardware::Backend::Cuda) {
      throw InputError(fmt::format("--backend cuda: {}; or use --backend cpu", search.obstacle));
    }
    return search;
  }

  /// Whether that time is a fifth less than the cores would take alone.
  bool isWorthIt(double seconds, const WorkEstimate& estimate) const {
    return seconds <= 0.8 * estimate.onCores(fittingThreads());
  }

  bool gpusPay(const std::vector<gpu::Device>& devices, const WorkEstimate& estimate, double compiling) const {
    const double working = estimate.bestSplit(devices, threadsBesideGpus()).seconds;
    return isWorthIt(WorkEstimate::startOfAGpu + compiling + working, estimate);
  }

  /// --batch limits the realizations in memory at once, which two sides could not keep to.
  u32 threadsBesideGpus() const { return goesByTheWork() && job_.batch == none ? fittingThreads() : 0; }

  std::unique_ptr<Executor> onCores() {
    const u32 threads = cpu::usableThreads(job_, cores_, memory_);
    if (threads < std::min({cores_, job_.runs, job_.batch})) remarks_ += "; more would not fit in memory";
    return std::make_unique<ThreadExecutor>(job_, threads, memory_);
  }

  std::unique_ptr<Executor> onGpus(const std::vector<gpu::Device>& devices, const WorkEstimate& estimate) const {
    auto gpus = std::make_unique<GpuExecutor>(job_, devices);
    const u32 threads = threadsBesideGpus();
    const double share = estimate.bestSplit(devices, threads).shareOfGpus;
    if (share > 0.95) return gpus;
    auto cores = std::make_unique<ThreadExecutor>(job_, threads, memory_);
    return std::make_unique<SideBySide>(job_,
                                        SideBySide::Side{std::move(gpus), share, 4 * multiprocessorsOf(devices),
                                                         estimate.tooFewForGpus(devices, threads)},
                                        SideBySide::Side{std::move(cores), 1 - share, threads});
  }

  const engine::Job& job_;
  const Hardware& asked_;
  const Observer& observer_;
  RankSlot slot_;
  u32 cores_;
  u64 memory_;
  std::string remarks_;
};

}  // namespace

std::unique_ptr<Executor> chooseExecutor(const engine::Job& job, const Hardware& asked, const Observer& observer,
                                         std::optional<double> usualEnd, std::optional<u32> runs) {
  Cluster* cluster = Cluster::current();
  const RankSlot slot = cluster != nullptr ? cluster->slot() : RankSlot();
  LocalChoice choice(job, asked, slot, observer);
  std::unique_ptr<Executor> executor =
      choice.make(usualEnd.value_or(job.forecastEnd()), std::max(runs.value_or(job.runs), 1U));
  if (slot.ranks > 1 && slot.rank == 0) {
    executor = std::make_unique<MpiExecutor>(job, cluster->messenger(), std::move(executor));
  }
  tell(observer, fmt::format("back end: {}, {}{}", executor->backend(), executor->hardware(), choice.remarks()));
  return executor;
}

}  // namespace coevo
