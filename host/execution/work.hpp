// The one way in which a run or a sweep gets its realizations done: in batches of segments, with pauses between them.
#pragma once

#include "coevo/api/observer.hpp"
#include "execution/checkpoint_timer.hpp"
#include "execution/executor.hpp"

namespace coevo {

/// Decides which segments are needed, and takes in their counts. Its progress is whole between any two batches, so it
/// can be saved there.
class Work {
 public:
  virtual ~Work() = default;

  virtual bool isDone() const = 0;

  /// The segments to run next. There are none while the work only prepares itself, which may throw Interrupted.
  virtual Segments nextBatch() = 0;

  /// The share of all the work that is done, once this share of the batch is.
  virtual double shareDone(double shareOfBatch) const = 0;

  /// After each batch. If that was paused, some of its segments are unfinished.
  virtual void takeInBatch() = 0;
};

/// Goes on until the work is done or the observer interrupts it. A batch is paused when a checkpoint is due.
void handOut(Work& work, const Executor& executor, const Observer& observer, CheckpointTimer& checkpoints);

}  // namespace coevo
