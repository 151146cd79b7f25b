#pragma once

#include "cluster/cluster.hpp"
#include "coevo/engine/gpu_backend.hpp"

namespace coevo {

/// The GPUs with these numbers, or all if none is given. Throws InputError if one cannot be used.
gpu::DeviceSearch chooseDevices(const std::vector<std::int64_t>& numbers);

/// The back end that will run a job. On the first rank of a cluster, it shares segments with the other ranks.
class Backend {
 public:
  /// Says what it chose, and why. Throws InputError if the one asked for is not there or the job cannot fit.
  Backend(const engine::Job& job, const Options& options, const Observer& observer);

  engine::Totals simulate(const engine::ProgressReport& report) const;
  void simulate(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const;

  std::string name() const { return devices_.empty() ? "cpu" : "cuda"; }
  engine::u32 threads() const { return threads_; }
  /// The segments that it can run at once, roughly.
  engine::u32 width() const;
  bool isShared() const { return !members_.empty(); }
  /// Such as "2 threads", or the GPUs' names.
  std::string hardware() const;

 private:
  void simulateHere(const std::vector<engine::Segment*>& segments, const engine::ProgressReport& report) const;

  const engine::Job& job_;
  RankSlot slot_;
  std::vector<Cluster::Member> members_;
  std::vector<gpu::Device> devices_;
  engine::u32 threads_ = 0;
  engine::u64 memory_;
};

}  // namespace coevo
