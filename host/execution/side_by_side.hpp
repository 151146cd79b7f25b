// Shares realizations between the GPUs and the CPU's cores, whose true speeds are not known beforehand.
#pragma once

#include <array>

#include "execution/executor.hpp"

namespace coevo {

/// Each side takes half of its share of what is left, again and again. So they end together even if the shares are
/// wrong.
class SideBySide final : public Executor {
 public:
  struct Side {
    std::unique_ptr<Executor> executor;
    double share;    ///< of the work, as expected
    u32 fewest;      ///< realizations that keep it busy
    u32 tooFew = 0;  ///< once it has had some, it leaves the last so many to the other side, which is done sooner
  };

  SideBySide(const engine::Job& job, Side gpus, Side cores) : job_(job), sides_{std::move(gpus), std::move(cores)} {
    COEVO_EXPECT(sides_[1].tooFew == 0);
  }

  void simulate(const Segments& segments, const engine::ProgressReport& report) const override;
  engine::Totals sum(Range realizations, const engine::ProgressReport& report) const override;

  u32 width() const override { return gpus().width() + cores().width(); }
  std::string backend() const override { return gpus().backend(); }
  std::string hardware() const override { return gpus().hardware() + " and " + cores().hardware(); }

 private:
  /// Does some items on one side, and is called on that side's own thread.
  using DoSome = std::function<void(u32 side, Range items, const engine::ProgressReport&)>;

  const Executor& gpus() const { return *sides_[0].executor; }
  const Executor& cores() const { return *sides_[1].executor; }
  void shareOut(u32 items, const DoSome& doSome, const engine::ProgressReport& report) const;

  const engine::Job& job_;
  std::array<Side, 2> sides_;
};

}  // namespace coevo
