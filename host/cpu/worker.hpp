// Runs whole realizations, one after another, in one slab.
#pragma once

#include <atomic>

#include "coevo/engine/job.hpp"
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
  Worker(const Job& job, u64 memoryShare);

  /// The memory that a worker needs with these slots.
  static u64 bytesFor(const Job& job, Capacity capacity);

  /// Adds the realization to the totals. Calls `onProgress` with the share of its time that is done,
  /// between tasks, and gives up if that returns false.
  void run(u32 realization, const std::function<bool(double)>& onProgress);

  const Totals& totals() const { return totals_; }

 private:
  void allocate(Capacity capacity);
  /// Gives the last task: Sample if all are taken.
  Task simulate(const Realization& r, const std::function<bool(double)>& onProgress);
  void perform(const Realization& r, Task task, double until);

  const Job& job_;
  u64 memoryShare_;
  Layout layout_{};
  Pages slab_;
  CandidateChunk* chunk_ = nullptr;  ///< at the start of `slab_`
  std::vector<SweepStep> steps_;
  ChainCounter counter_;
  std::vector<u64> counts_;  ///< by sample, then chain; kept apart until the realization is whole
  Totals totals_;
};

}  // namespace coevo::cpu
