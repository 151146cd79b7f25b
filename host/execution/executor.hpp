// The one interface behind which threads, GPUs and MPI ranks do a job's realizations. All give the same bits.
#pragma once

#include "coevo/engine/segment.hpp"
#include "coevo/engine/worker_pool.hpp"

namespace coevo {

using Segments = std::vector<engine::Segment*>;
/// Consecutive realizations, or places in a list of segments.
using Range = engine::WorkerPool::Range;

/// Serves one job, which must outlive it. Once a report throws engine::Pause, it returns with what is done.
class Executor {
 public:
  virtual ~Executor() = default;

  /// Takes each segment to its end. One that is paused keeps its place, and one that cannot be run has a `failure`.
  virtual void simulate(const Segments& segments, const engine::ProgressReport& report) const = 0;

  /// Runs whole realizations, and keeps only their sums. A GPU then sends no counts back.
  virtual engine::Totals sum(Range realizations, const engine::ProgressReport& report) const = 0;
  /// Whether sum() uses all of its hardware.
  virtual bool sumsEverywhere() const { return true; }

  /// The segments that it can run at once, roughly.
  virtual u32 width() const = 0;
  /// "cpu" or "cuda".
  virtual std::string backend() const = 0;
  /// Such as "2 threads", or the GPUs' names.
  virtual std::string hardware() const = 0;
};

/// The job, cut down to some of its realizations.
inline engine::Job partOf(engine::Job job, Range realizations) {
  COEVO_EXPECT(u64{realizations.first} + realizations.count <= job.runs);
  job.firstRealization += realizations.first;
  job.runs = realizations.count;
  return job;
}

}  // namespace coevo
