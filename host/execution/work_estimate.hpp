// How long a job would take on the CPU and on GPUs. It only chooses the hardware, so an error costs time and no more.
#pragma once

#include "coevo/engine/gpu_backend.hpp"

namespace coevo {

/// In seconds. The costs are fitted to an H200, and to the 16 Xeon cores beside it. Those of `pools` on a GPU are
/// from a model of its cycles.
class WorkEstimate {
 public:
  /// So many of the job's realizations are expected to run to `time`.
  WorkEstimate(const engine::Job& job, double time, u32 runs);

  /// Of all realizations.
  double onCores(u32 cores) const { return onCores(runs_, cores); }

  /// Some realizations on the GPUs, and the rest on the cores beside them.
  struct Split {
    double shareOfGpus;
    double seconds;  ///< without the time to start the GPUs
  };
  /// The quickest in which the GPUs get any. With no cores they get all.
  Split bestSplit(const std::vector<gpu::Device>& devices, u32 cores) const;

  /// The realizations that the cores finish while the GPUs do a single one. No more are worth a launch.
  u32 tooFewForGpus(const std::vector<gpu::Device>& devices, u32 cores) const;

  /// The first use of a GPU in a process takes about so long.
  static constexpr double startOfAGpu = 0.5;
  /// And so much longer if its driver must compile the kernels. There is no way to ask whether it has them cached.
  static constexpr double compilingForAGpu = 45;

 private:
  /// Of one realization on a GPU.
  struct Effort {
    double work;     ///< for one multiprocessor that is full
    double waiting;  ///< for its windows, which follow one another
  };

  double onCores(u32 runs, u32 cores) const;
  double onGpus(u32 runs, u32 multiprocessors) const;

  u32 runs_;
  double onACore_ = 0;
  Effort inOneBlock_{}, inSeveralBlocks_{};
};

u32 multiprocessorsOf(const std::vector<gpu::Device>& devices);

}  // namespace coevo
