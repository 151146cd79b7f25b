// How long a job would take on the CPU and on GPUs. It only chooses the hardware, so an error costs time and no more.
#pragma once

#include "coevo/engine/gpu_backend.hpp"

namespace coevo {

/// In seconds. The CPU's costs were measured, and the GPU's come from a model of its compiled code.
class WorkEstimate {
 public:
  /// Each realization is expected to run to `time`.
  WorkEstimate(const engine::Job& job, double time);

  double ofOneOnACore() const { return onACore_; }
  double onCores(u32 cores) const;
  /// Without the time to start them.
  double onGpus(const std::vector<gpu::Device>& devices) const;

  /// The first use of a GPU in a process takes about so long.
  static constexpr double startOfAGpu = 0.5;

 private:
  /// Of one realization on a GPU.
  struct Effort {
    double work;     ///< for one multiprocessor that is full
    double waiting;  ///< for its windows, which follow one another
  };

  double runs_;
  double onACore_ = 0;
  Effort inOneBlock_{}, inSeveralBlocks_{};
};

u32 multiprocessorsOf(const std::vector<gpu::Device>& devices);

}  // namespace coevo
