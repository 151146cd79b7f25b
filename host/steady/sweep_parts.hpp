// Cuts a sweep into parts that can each be one job, and does one part after another.
//
// The points of a steady sweep are one part if they have the same start. In a sweep of outcomes, each point is a part.
#pragma once

#include "plan/shard.hpp"
#include "steady/sweep_work.hpp"

namespace coevo {

class SweepParts {
 public:
  /// Gives the executor for a job, which will run up to about this time.
  using ChooseExecutor = std::function<std::unique_ptr<Executor>(const engine::Job&, double usualEnd)>;

  /// The plan must outlive it.
  SweepParts(SweepPlan& plan, const Shard& shard);

  /// Prepares the first part that can be run, so that wrong options are refused before any work is done. Throws
  /// InputError if there is none.
  const Executor& prepareFirst(const ChooseExecutor& choose);

  /// Goes on until all are done, or the observer interrupts it. The points of a part that cannot be run fail.
  void run(SweepProgress& progress, u64 memory, const ChooseExecutor& choose, const Observer& observer,
           CheckpointTimer& checkpoints);

 private:
  using Points = std::vector<std::size_t>;

  void prepare(std::size_t part, const ChooseExecutor& choose);

  SweepPlan& plan_;
  Shard shard_;
  std::vector<Points> parts_;  ///< of all shards, so that a job is the same in each

  // Of the part that is prepared.
  std::optional<std::size_t> prepared_;
  engine::Job job_;
  std::unique_ptr<Executor> executor_;
};

}  // namespace coevo
