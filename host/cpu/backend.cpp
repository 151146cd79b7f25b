#include "cpu/backend.hpp"

#include <algorithm>

#include "coevo/engine/worker_pool.hpp"
#include "cpu/sums_of_changes.hpp"
#include "cpu/worker.hpp"

namespace coevo::cpu {
namespace {

/// A thread's own counts and sums.
u64 bytesOfSums(const Job& job) {
  return job.times.size() * (job.countsPerSample() * sizeof(u64) + 2 * job.moments.size() * sizeof(Wide));
}

u64 bytesOfThread(const Job& job) { return Worker::bytesFor(job, job.capacity, *job.rules) + bytesOfSums(job); }

/// Runs the realizations that this worker can claim.
Totals sumRealizations(const Job& job, u64 memoryShare, WorkerPool& workers, u32 member) {
  const auto worker = std::make_unique<Worker>(job, memoryShare - bytesOfSums(job));
  SumsOfChanges sums(job);
  Segment segment;
  segment.rules = job.rules.get();
  segment.capacity = job.capacity;
  segment.endSample = static_cast<u32>(job.times.size());
  segment.onSample = [&](u32 sample, const u64* counts) { sums.noteChange(sample, counts); };
  segment.skipsRepeats = true;

  double finished = 0;
  const std::function<bool(double)> onProgress = [&](double share) { return workers.record(member, finished + share); };
  // Realizations of a microsecond would spend most of it on claiming their numbers.
  const auto claim = [&] { return workers.claim(std::clamp(workers.unclaimed() / 4096, 1U, 64U)); };
  for (WorkerPool::Range range = claim(); range.count > 0; range = claim()) {
    for (u32 number = range.first; number < range.first + range.count; ++number) {
      segment.realization = job.firstRealization + number;
      if (!worker->run(segment, onProgress)) return sums.totals();
      sums.finishRealization(segment);
      workers.record(member, ++finished);
    }
  }
  return sums.totals();
}

}  // namespace

u32 fittingThreads(const Job& job, u32 wanted, u64 memory) {
  return static_cast<u32>(std::min<u64>({wanted, job.runs, job.batch, memory / bytesOfThread(job)}));
}

u32 usableThreads(const Job& job, u32 wanted, u64 memory) {
  if (bytesOfThread(job) > memory) throw lackOfMemory(job, job.capacity, bytesOfThread(job), memory, "memory");
  return fittingThreads(job, wanted, memory);
}

Totals simulate(const Job& job, u32 threads, u64 memory, const ProgressReport& report) {
  threads = usableThreads(job, threads, memory);
  WorkerPool workers(job.runs, threads);
  try {
    return workers.sum(
        job, [&](u32 member) { return sumRealizations(job, memory / threads, workers, member); }, report);
  } catch (const OutOfRoom& need) {
    // The networks grew past the forecast. Fewer at once may still fit, and give the same totals.
    Job larger = job;
    larger.capacity = need.capacity;
    return simulate(larger, threads, memory, report);
  }
}

void simulate(const Job& job, const std::vector<Segment*>& segments, u32 threads, u64 memory,
              const ProgressReport& report, KeptWorkers* kept) {
  if (segments.empty()) return;
  threads = static_cast<u32>(std::min<u64>({threads, segments.size(), job.batch}));
  WorkerPool workers(static_cast<u32>(segments.size()), threads);
  std::vector<Segment*> tooLarge(segments.size());  // for a share of the memory
  if (kept != nullptr) kept->resize(threads);
  const auto work = [&](u32 member) {
    std::shared_ptr<Worker> own;
    std::shared_ptr<Worker>& worker = kept != nullptr ? (*kept)[member] : own;
    if (!worker) worker = std::make_shared<Worker>(job, memory / threads);
    worker->forgetRules();
    double finished = 0;
    const std::function onProgress = [&](double share) { return workers.record(member, finished + share); };
    for (WorkerPool::Range range = workers.claim(1); range.count > 0; range = workers.claim(1)) {
      Segment& segment = *segments[range.first];
      try {
        worker->run(segment, onProgress);
      } catch (const OutOfRoom& need) {
        if (threads > 1) {
          tooLarge[range.first] = &segment;
        } else {
          segment.fail(
              lackOfMemory(job, need.capacity, Worker::bytesFor(job, need.capacity, *segment.rules), memory, "memory"));
        }
      } catch (const InputError& error) {
        segment.fail(error);
      }
      workers.record(member, ++finished);
    }
  };
  workers.run(work, report);
  std::erase(tooLarge, nullptr);
  if (kept != nullptr && !tooLarge.empty()) kept->clear();
  if (!workers.stopped()) simulate(job, tooLarge, threads / 2, memory, report);
}

void replay(Job job, u32 realization, u64 memory, EventListener listener, const std::function<void()>& meanwhile) {
  job.watch = {.seesEvents = true, .endsAtStop = job.watch.endsAtStop, .counters = countersOfEvents(*job.rules)};
  Segment segment;
  segment.rules = job.rules.get();
  segment.capacity = job.capacity;
  segment.realization = realization;
  segment.endSample = static_cast<u32>(job.times.size());
  segment.onSample = [](u32 /*sample*/, const u64* /*counts*/) {};
  const auto worker = std::make_unique<Worker>(job, memory);
  worker->logTo(std::move(listener));
  try {
    worker->run(segment, [&](double /*share*/) {
      meanwhile();
      return true;
    });
  } catch (const OutOfRoom& need) {
    throw lackOfMemory(job, need.capacity, Worker::bytesFor(job, need.capacity, *job.rules), memory, "memory");
  }
}

}  // namespace coevo::cpu
