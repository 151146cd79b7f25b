// Runs realizations, one after another, in one slab.
#pragma once

#include "coevo/engine/segment.hpp"
#include "cpu/chain_counter.hpp"
#include "cpu/event_recorder.hpp"
#include "cpu/kept_network.hpp"
#include "cpu/leap_loop.hpp"
#include "cpu/pool_loop.hpp"
#include "cpu/row_counter.hpp"

namespace coevo::cpu {

/// Thrown when a realization needs more slots than the worker's share of memory holds.
struct OutOfRoom {
  Capacity capacity;
};

class Worker {
 public:
  Worker(const Job& job, u64 memoryShare)
      : job_(job), memoryShare_(memoryShare), recordsAtStart_(job), linkCounter_(job.chains), rowCounter_(job.chains) {}

  /// The memory that a worker needs with these slots.
  static u64 bytesFor(const Job& job, Capacity capacity, const Rules& rules);

  /// Calls `onProgress` between tasks with the share of the segment that is done, and pauses if that returns false.
  /// Gives whether the segment is finished.
  bool run(Segment& segment, const std::function<bool(double)>& onProgress);

  /// Before rules that it has run may go out of memory.
  void forgetRules() { rules_ = rules_ == job_.rules.get() ? rules_ : nullptr; }

  /// For a job that sees events, and one realization that is taken from t = 0 to its end.
  void logTo(EventListener listener) { recorder_ = std::make_unique<EventRecorder>(std::move(listener)); }

  /// For tests: shows them the realization after each task.
  void watch(std::function<void(const Realization&)> afterTask) { afterTask_ = std::move(afterTask); }

 private:
  Realization prepare(const Segment& segment);
  void begin(const Realization& r, const Segment& segment);
  /// Gives the first sample that is not taken, or nothing if the slots were too few.
  std::optional<u32> simulate(const Realization& r, const Segment& segment,
                              const std::function<bool(double)>& onProgress);
  void perform(const Realization& r, Task task, double until);
  void takeLeapsOverPools(const Realization& r, double until);
  JournalingTeam teamFor(const Realization& r);
  /// Unless a link has changed since t = 0, it is the given network's. Gives null if that is not so.
  const Topology* knownTopology(const Realization& r);

  /// These two give false if the slots were too few.
  bool listLinks(const Realization& r);
  bool count(const Realization& r);

  /// Before the links change in a way that the journals do not see.
  void closeJournals();

  const Job& job_;
  u64 memoryShare_;
  Records recordsAtStart_;
  const Rules* rules_ = nullptr;
  Capacity capacity_{};  ///< that was asked for
  LeapSteps leapSteps_;
  PoolSteps poolSteps_;
  PoolLoop::Habits poolHabits_;
  Memos memos_;
  Layout layout_{};
  std::shared_ptr<std::byte> slab_;
  u64 slabBytes_ = 0;
  CandidateChunk* chunk_ = nullptr;  ///< at the start of `slab_`
  ChainCounter linkCounter_;
  RowCounter rowCounter_;
  KeptNetwork kept_;
  std::optional<Topology> givenTopology_;
  std::vector<u32> origins_;
  std::unique_ptr<EventRecorder> recorder_;  ///< or null
  std::function<void(const Realization&)> afterTask_;
};

}  // namespace coevo::cpu
