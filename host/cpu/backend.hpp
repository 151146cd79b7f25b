// The CPU back end: one realization at a time on each thread.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::cpu {

/// The threads that will run the job: those wanted, or as many as have work and fit in `memory` bytes.
engine::u32 fittingThreads(const engine::Job& job, engine::u32 wanted, engine::u64 memory);

/// Likewise, but throws InputError if not even one fits.
engine::u32 usableThreads(const engine::Job& job, engine::u32 wanted, engine::u64 memory);

engine::Totals simulate(const engine::Job& job, engine::u32 threads, engine::u64 memory,
                        const engine::ProgressReport& report);

/// Runs the segments, in their order, with the job's start, chains, times, seed and method.
void simulate(const engine::Job& job, const std::vector<engine::Segment*>& segments, engine::u32 threads,
              engine::u64 memory, const engine::ProgressReport& report);

}  // namespace coevo::cpu
