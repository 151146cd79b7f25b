#include "cpu/backend.hpp"

#include <algorithm>

#include "coevo/engine/crew.hpp"
#include "cpu/worker.hpp"

namespace coevo::cpu {
namespace {

/// A thread's own counts and sums.
u64 bytesOfSums(const Job& job) {
  return job.times.size() * (job.chains.recipes.size() * sizeof(u64) + 2 * job.moments.size() * sizeof(Wide));
}

/// Runs the realizations that this member of the crew can claim.
Totals sumRealizations(const Job& job, u64 memoryShare, Crew& crew, u32 member) {
  const auto worker = std::make_unique<Worker>(job, memoryShare - bytesOfSums(job));
  const std::size_t chains = job.chains.recipes.size();
  std::vector<u64> counts(job.times.size() * chains);  // kept apart until the realization is whole
  Leg leg;
  leg.rules = job.rules.get();
  leg.capacity = job.capacity;
  leg.endSample = static_cast<u32>(job.times.size());
  leg.onSample = [&](u32 sample, const u64* found) { std::copy_n(found, chains, &counts[sample * chains]); };

  Totals totals(job);
  double finished = 0;
  const std::function<bool(double)> onProgress = [&](double share) { return crew.record(member, finished + share); };
  for (Crew::Range range = crew.claim(1); range.count > 0; range = crew.claim(1)) {
    leg.realization = range.first;
    if (!worker->run(leg, onProgress)) break;
    totals.add(job, counts, leg.events, leg.directEvents);
    crew.record(member, ++finished);
  }
  return totals;
}

}  // namespace

u32 usableThreads(const Job& job, u32 wanted, u64 memory) {
  const u64 each = Worker::bytesFor(job, job.capacity, *job.rules) + bytesOfSums(job);
  if (each > memory) throw lackOfMemory(job, job.capacity, each, memory, "memory");
  return static_cast<u32>(std::min<u64>({wanted, job.runs, job.batch, memory / each}));
}

Totals simulate(const Job& job, u32 threads, u64 memory, const ProgressReport& report) {
  threads = usableThreads(job, threads, memory);
  Crew crew(job.runs, threads);
  try {
    return crew.sum(
        job, [&](u32 member) { return sumRealizations(job, memory / threads, crew, member); }, report);
  } catch (const OutOfRoom& need) {
    // The networks grew past the forecast. Fewer at once may still fit, and give the same totals.
    Job larger = job;
    larger.capacity = need.capacity;
    return simulate(larger, threads, memory, report);
  }
}

void simulate(const Job& job, const std::vector<Leg*>& legs, u32 threads, u64 memory, const ProgressReport& report) {
  if (legs.empty()) return;
  threads = static_cast<u32>(std::min<u64>({threads, legs.size(), job.batch}));
  Crew crew(static_cast<u32>(legs.size()), threads);
  std::vector<Leg*> tooLarge(legs.size());  // for a share of the memory
  const auto work = [&](u32 member) {
    const auto worker = std::make_unique<Worker>(job, memory / threads);
    double finished = 0;
    const std::function<bool(double)> onProgress = [&](double share) { return crew.record(member, finished + share); };
    for (Crew::Range range = crew.claim(1); range.count > 0; range = crew.claim(1)) {
      Leg& leg = *legs[range.first];
      try {
        worker->run(leg, onProgress);
      } catch (const OutOfRoom& need) {
        if (threads > 1) {
          tooLarge[range.first] = &leg;
        } else {
          leg.fail(
              lackOfMemory(job, need.capacity, Worker::bytesFor(job, need.capacity, *leg.rules), memory, "memory"));
        }
      } catch (const InputError& error) {
        leg.fail(error);
      }
      crew.record(member, ++finished);
    }
  };
  crew.run(work, report);
  std::erase(tooLarge, nullptr);
  if (!crew.stopped()) simulate(job, tooLarge, threads / 2, memory, report);
}

}  // namespace coevo::cpu
