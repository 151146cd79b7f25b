// Realizations on the CPU, one at a time on each thread.
#pragma once

#include <algorithm>

#include "cpu/backend.hpp"
#include "execution/executor.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {

class ThreadExecutor final : public Executor {
 public:
  /// `memory` is in bytes, for all threads together.
  ThreadExecutor(const engine::Job& job, u32 threads, u64 memory) : job_(job), threads_(threads), memory_(memory) {
    COEVO_EXPECT(threads > 0);
  }

  void simulate(const Segments& segments, const engine::ProgressReport& report) const override {
    // Snapshots may have taken memory meanwhile.
    cpu::simulate(job_, segments, threads_, std::min(memory_, availableMemory()), report,
                  job_.rules->startsQuietly() ? &workers_ : nullptr);
  }

  engine::Totals sum(Range realizations, const engine::ProgressReport& report) const override {
    return cpu::simulate(partOf(job_, realizations), threads_, memory_, report);
  }

  u32 width() const override { return threads_; }
  std::string backend() const override { return "cpu"; }
  std::string hardware() const override { return counted(threads_, "thread"); }

 private:
  const engine::Job& job_;
  u32 threads_;
  u64 memory_;
  /// Those of a quiet run, since preparing its network takes far longer than a batch of realizations.
  mutable cpu::KeptWorkers workers_;
};

}  // namespace coevo
