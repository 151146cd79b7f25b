// The CPU back end: one realization at a time on each thread.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::cpu {

/// The threads that will run the job: those wanted, or as many as have work and fit in `memory` bytes.
u32 fittingThreads(const engine::Job& job, u32 wanted, u64 memory);

/// Likewise, but throws InputError if not even one fits.
u32 usableThreads(const engine::Job& job, u32 wanted, u64 memory);

engine::Totals simulate(const engine::Job& job, u32 threads, u64 memory, const engine::ProgressReport& report);

/// Runs the segments, in their order, with the job's start, chains, times, seed and method.
void simulate(const engine::Job& job, const std::vector<engine::Segment*>& segments, u32 threads, u64 memory,
              const engine::ProgressReport& report);

}  // namespace coevo::cpu
