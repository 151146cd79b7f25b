// Realizations on all the ranks of a cluster, as the first rank sees them.
#pragma once

#include "execution/executor.hpp"
#include "execution/mpi/cluster.hpp"

namespace coevo {

/// Each rank runs its segments with an executor of its own. What another rank throws is thrown here.
class MpiExecutor final : public Executor {
 public:
  /// Sends the job to the other ranks. `own` is this one's executor.
  MpiExecutor(const engine::Job& job, Messenger& messenger, std::unique_ptr<Executor> own);

  void simulate(const Segments& segments, const engine::ProgressReport& report) const override;

  engine::Totals sum(Range realizations, const engine::ProgressReport& report) const override {
    return own_->sum(realizations, report);
  }
  bool sumsEverywhere() const override { return false; }

  u32 width() const override;
  std::string backend() const override { return own_->backend(); }
  std::string hardware() const override;

 private:
  const engine::Job& job_;
  Messenger& messenger_;
  std::unique_ptr<Executor> own_;
  // By rank.
  std::vector<u32> widths_;
  std::vector<std::string> hardware_;
};

}  // namespace coevo
