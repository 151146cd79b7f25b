#pragma once

#include "cluster/cluster.hpp"
#include "ensemble/side_by_side.hpp"
#include "ensemble/work_estimate.hpp"

namespace coevo {

/// The GPUs with these numbers, or all if none is given. Throws InputError if one cannot be used.
gpu::DeviceSearch chooseDevices(const std::vector<std::int64_t>& numbers);

/// Those of them that start, and can hold a realization of the job if it is not null.
gpu::DeviceSearch startDevices(const gpu::DeviceSearch& found, const engine::Job* job);

/// The back end that will run a job. On the first rank of a cluster, it shares segments with the other ranks.
class Backend {
 public:
  /// Says what it chose, and why. Throws InputError if the one asked for is not there or the job cannot fit. `usualEnd`
  /// is the time to which most realizations will run, if that is not the job's last.
  Backend(const engine::Job& job, const Options& options, const Observer& observer,
          std::optional<double> usualEnd = {});

  engine::Totals simulate(const engine::ProgressReport& report) const;
  void simulate(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const;

  std::string name() const { return devices_.empty() ? "cpu" : "cuda"; }
  engine::u32 threads() const { return threads_; }
  /// The segments that it can run at once, roughly.
  engine::u32 width() const;
  bool isShared() const { return !members_.empty(); }
  /// Such as "2 threads", or the GPUs' names, or both.
  std::string hardware() const;

 private:
  /// Gives the remark on a choice that leaves GPUs out, or nothing.
  std::string chooseGpus(const Options& options, const WorkEstimate& estimate, engine::u32 cores);
  void addCoresIfTheyPay(const WorkEstimate& estimate, engine::u32 cores);
  bool usesBoth() const { return !devices_.empty() && threads_ > 0; }
  /// `onGpus` and `onCores` are as Side::work.
  void share(engine::u32 items, decltype(Side::work) onGpus, decltype(Side::work) onCores,
             const engine::ProgressReport& report) const;
  void simulateHere(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const;

  const engine::Job& job_;
  RankSlot slot_;
  std::vector<Cluster::Member> members_;
  std::vector<gpu::Device> devices_;
  engine::u32 threads_ = 0;
  engine::u64 memory_;
  double shareOfCores_ = 0;  ///< of the work, when they run beside GPUs
};

}  // namespace coevo
