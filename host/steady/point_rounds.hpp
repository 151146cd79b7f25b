// Takes one point of a sweep through its rounds, and decides when it is finished.
//
// The first round runs to the plan's first horizon. A point that has not settled runs 1.5 times as long in the next
// round, up to the last horizon. The decision depends on the point's own counts alone, and so not on the hardware, the
// memory or the pauses.
#pragma once

#include "plan/sweep_plan.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

class PointRounds {
 public:
  /// With `keepsRoundEnds`, a point can later get more realizations without running these again. `sweep` is what has
  /// been done before.
  PointRounds(const SweepPlan& plan, const SweepProgress& sweep, bool keepsRoundEnds);

  /// Gives the point its segments, at t = 0 and in the first round. `job` is the point's own.
  void start(PointProgress& point, const engine::Job& job) const;

  /// Sets the ends of the point's segments for its present round.
  void beginRound(PointProgress& point) const;

  /// Judges the point each time that all its segments are finished, and begins its next round unless it is finished.
  /// If it needs more realizations, it is left with no segments, and must be started again.
  void advance(PointProgress& point, const Values& parameters);

 private:
  /// In sample intervals.
  u32 horizonOf(u32 round) const;
  /// Fills in the point's result, and gives whether it is final.
  bool judge(PointProgress& point, const Values& parameters) const;
  bool needsMoreRuns(const PointResult& result) const;
  void keepRoundEnds(PointProgress& point);

  const SweepPlan& plan_;
  SteadyJudge judge_;
  bool keepsRoundEnds_;
  u64 keptBytes_ = 0;
};

}  // namespace coevo
