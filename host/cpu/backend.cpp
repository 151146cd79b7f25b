#include "cpu/backend.hpp"

#include <algorithm>

#include "coevo/engine/crew.hpp"
#include "cpu/worker.hpp"

namespace coevo::cpu {

u32 usableThreads(const Job& job, u32 wanted, u64 memory) {
  const u64 each = Worker::bytesFor(job, job.capacity);
  if (each > memory) refuseForMemory(job, job.capacity, each, memory, "memory");
  return static_cast<u32>(std::min<u64>({wanted, job.runs, job.batch, memory / each}));
}

Totals simulate(const Job& job, u32 threads, u64 memory, const ProgressReport& report) {
  threads = usableThreads(job, threads, memory);
  Crew crew(job, threads);
  const auto work = [&](u32 member) {
    const auto worker = std::make_unique<Worker>(job, memory / threads);
    double finished = 0;
    const std::function<bool(double)> onProgress = [&](double share) { return crew.record(member, finished + share); };
    for (Crew::Range range = crew.claim(1); range.count > 0; range = crew.claim(1)) {
      worker->run(range.first, onProgress);
      crew.record(member, ++finished);
    }
    return worker->totals();
  };
  try {
    return crew.run(work, report);
  } catch (const OutOfRoom& need) {
    // The networks grew past the forecast. Fewer at once may still fit, and give the same totals.
    Job larger = job;
    larger.capacity = need.capacity;
    return simulate(larger, threads, memory, report);
  }
}

}  // namespace coevo::cpu
