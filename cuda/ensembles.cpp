// Feeds each GPU with batches of one job's realizations that fit its free memory, and sums them there.
#include <algorithm>
#include <optional>

#include "batch.hpp"
#include "coevo/engine/worker_pool.hpp"
#include "held_samples.hpp"

namespace coevo::gpu {
namespace {

/// Runs its device's share of a job.
class EnsembleFeeder {
 public:
  EnsembleFeeder(const Job& job, const Device& device, u32 share, const Tuning& tuning)
      : job_(job),
        device_(device),
        tuning_(tuning),
        capacity_(job.capacity),
        limit_(std::min(share, job.batch)),
        totals_(job) {}

  Totals run(WorkerPool& workers, u32 member) {
    check(cudaSetDevice(device_.index), "cudaSetDevice");
    double finished = 0;
    const auto onProgress = [&](double realizations) { return workers.record(member, finished + realizations); };
    for (WorkerPool::Range left{}; true;) {
      try {
        if (!batch_) allocate();
        if (left.count == 0) left = workers.claim(batch_->size());
        if (left.count == 0) break;
        const WorkerPool::Range part{left.first, std::min(left.count, batch_->size())};
        const Batch::Ending ending = runBatch(part, onProgress);
        if (ending == Batch::Ending::Stopped) break;
        if (ending == Batch::Ending::Outgrown) {
          capacity_ = grown(capacity_);
          batch_.reset();
          continue;
        }
        left = {left.first + part.count, left.count - part.count};
        finished += part.count;
      } catch (const std::bad_alloc&) {
        // Another program took the memory, or Thrust found none for its scratch.
        batch_.reset();
        if (limit_ == 1) throw Batch::refusal(job_, job_.layout(capacity_), 0, device_, tuning_);
        limit_ /= 2;
      }
    }
    return totals_;
  }

 private:
  struct Resident {
    explicit Resident(const Job& job)
        : shared(job), rules(job.rules.get(), 1), moments(job.moments), sums(job.times.size() * job.moments.size()) {}

    DeviceJob shared;
    DeviceArray<Rules> rules;
    DeviceArray<Moment> moments;
    DeviceArray<Wide> sums;  ///< of one batch
  };

  void allocate() {
    if (!resident_) resident_.emplace(job_);
    const Layout layout = job_.layout(capacity_);
    const u32 fitting = Batch::fitting(job_, layout, limit_, 0, tuning_);
    if (fitting == 0) throw Batch::refusal(job_, layout, 0, device_, tuning_);
    limit_ = fitting;
    batch_.emplace(job_, resident_->shared, layout, limit_, tuning_);
  }

  /// Adds the realizations to the totals if all finish.
  Batch::Ending runBatch(WorkerPool::Range range, const std::function<bool(double)>& onProgress) {
    std::vector<Assignment> assignments(range.count);
    const auto samples = static_cast<u32>(job_.times.size());
    for (u32 i = 0; i < range.count; ++i)
      assignments[i] = {.realization = job_.firstRealization + range.first + i, .endSample = samples};
    const BatchView all = batch_->admit(assignments, resident_->rules.data());
    resident_->sums.fillWithZeros();
    Recording recording{.moments = resident_->moments.data(),
                        .momentCount = static_cast<u32>(job_.moments.size()),
                        .sums = resident_->sums.data()};
    Batch::Hooks hooks{onProgress};

    const u32 first = assignments.front().realization;
    std::vector<std::vector<u64>> series(std::min(range.count, job_.firstRuns - std::min(job_.firstRuns, first)));
    std::optional<HeldSamples> held;
    if (!series.empty()) {
      assignments.resize(series.size());
      held.emplace(job_, assignments).addTo(recording);
      hooks.afterLaunch = [&] {
        held->handOver(all, [&](u32 slab, u32 /*sample*/, const u64* counts) {
          series[slab].insert(series[slab].end(), counts, counts + job_.countsPerSample());
        });
      };
    }
    const Batch::Ending ending = batch_->run(all, recording, hooks);
    if (ending != Batch::Ending::Finished) return ending;

    Totals own(job_);
    resident_->sums.copyTo(own.sums.data());
    own.runs = range.count;
    own.addEvents(batch_->surveyed().events);
    totals_.add(own);
    for (u32 i = 0; i < series.size(); ++i) totals_.offerSeries(first + i, series[i]);
    return ending;
  }

  const Job& job_;
  const Device& device_;
  const Tuning& tuning_;
  Capacity capacity_;
  u32 limit_;  ///< on the size of a batch
  Totals totals_;
  std::optional<Resident> resident_;
  std::optional<Batch> batch_;
};

}  // namespace

Totals simulate(const Job& job, const std::vector<Device>& devices, const ProgressReport& report,
                const Tuning& tuning) {
  COEVO_EXPECT(job.watch.counters == 0 && !job.watch.looksAtTheEnd());  // those need segments
  const auto members = static_cast<u32>(std::min<u64>(devices.size(), job.runs));
  WorkerPool workers(job.runs, members, tuning.betweenReports);
  const auto work = [&](u32 member) {
    return EnsembleFeeder(job, devices[member], (job.runs - 1) / members + 1, tuning).run(workers, member);
  };
  return workers.sum(job, work, report);
}

}  // namespace coevo::gpu
