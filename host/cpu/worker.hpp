// Runs realizations, one after another, in one slab.
#pragma once

#include "coevo/engine/segment.hpp"
#include "cpu/chain_counter.hpp"
#include "cpu/leap_sweep.hpp"
#include "cpu/pages.hpp"

namespace coevo::cpu {

/// Thrown when a realization needs more slots than the worker's share of memory holds.
struct OutOfRoom {
  Capacity capacity;
};

class Worker {
 public:
  Worker(const Job& job, u64 memoryShare) : job_(job), memoryShare_(memoryShare), counter_(job.chains) {}

  /// The memory that a worker needs with these slots.
  static u64 bytesFor(const Job& job, Capacity capacity, const Rules& rules);

  /// Calls `onProgress` between tasks with the share of the segment that is done, and pauses if that returns false.
  /// Gives whether the segment is finished.
  bool run(Segment& segment, const std::function<bool(double)>& onProgress);

 private:
  Realization prepare(const Segment& segment);
  /// Gives the first sample that is not taken, or nothing if the slots were too few.
  std::optional<u32> simulate(const Realization& r, const Segment& segment,
                              const std::function<bool(double)>& onProgress);
  void perform(const Realization& r, Task task, double until);

  const Job& job_;
  u64 memoryShare_;
  const Rules* rules_ = nullptr;
  std::vector<SweepStep> steps_;  ///< of `rules_`
  Layout layout_{};
  Pages slab_;
  u64 slabBytes_ = 0;
  CandidateChunk* chunk_ = nullptr;  ///< at the start of `slab_`
  ChainCounter counter_;
  std::vector<u32> origins_;
};

}  // namespace coevo::cpu
