#include "execution/work.hpp"

#include "coevo/api/results.hpp"
#include "execution/progress_watch.hpp"

namespace coevo {

void handOut(Work& work, const Executor& executor, const Observer& observer, CheckpointTimer& checkpoints) {
  ProgressWatch watch(observer);
  const engine::ProgressReport report = [&](double shareOfBatch) {
    watch.show(work.shareDone(shareOfBatch));
    if (watch.isInterrupted() || checkpoints.isDue()) throw engine::Pause();
  };
  while (!work.isDone() && !watch.isInterrupted()) {
    checkpoints.saveIfDue();
    Segments batch;
    try {
      batch = work.nextBatch();
    } catch (const Interrupted&) {
      return;
    }
    if (!batch.empty()) executor.simulate(batch, report);
    work.takeInBatch();
  }
}

}  // namespace coevo
