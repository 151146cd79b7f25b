// The CPU back end: one realization at a time on each thread.
#pragma once

#include "coevo/engine/segment.hpp"
#include "cpu/event_recorder.hpp"

namespace coevo::cpu {

/// The threads that will run the job: those wanted, or as many as have work and fit in `memory` bytes.
u32 fittingThreads(const engine::Job& job, u32 wanted, u64 memory);

/// Likewise, but throws InputError if not even one fits.
u32 usableThreads(const engine::Job& job, u32 wanted, u64 memory);

engine::Totals simulate(const engine::Job& job, u32 threads, u64 memory, const engine::ProgressReport& report);

class Worker;

/// A worker for each thread, which keeps what it has prepared from one batch of a job's segments to the next.
using KeptWorkers = std::vector<std::shared_ptr<Worker>>;

/// Runs the segments, in their order, with the job's start, chains, times, seed and method.
void simulate(const engine::Job& job, const std::vector<engine::Segment*>& segments, u32 threads, u64 memory,
              const engine::ProgressReport& report, KeptWorkers* kept = nullptr);

/// Runs one realization on the calling thread, and tells the listener its events. It takes the course that it takes
/// anywhere else. `meanwhile` is called between tasks, and may throw.
void replay(engine::Job job, u32 realization, u64 memory, EventListener listener,
            const std::function<void()>& meanwhile);

}  // namespace coevo::cpu
