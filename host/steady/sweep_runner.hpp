// Runs the points of a sweep in one pool of work, each for as long as it needs.
#pragma once

#include "ensemble/backend_choice.hpp"
#include "steady/steady_state.hpp"
#include "steady/sweep_plan.hpp"
#include "theory/theories.hpp"

namespace coevo {

struct PointResult {
  std::string failure;  ///< if there is one, `state` is empty
  SteadyState state;
  double tEnd = 0;
  bool precise = true;
  std::vector<Theory> theories;
  engine::u64 events = 0, directEvents = 0;

  /// "settled", or its marks joined by +.
  std::string status() const;
};

/// The work goes in rounds. Each takes every unfinished point half as far again, and then judges it. What is
/// decided depends on the point's own counts alone, and so not on the hardware or the memory.
/// Under hysteresis the points go one by one.
class SweepRunner {
 public:
  /// Throws InputError if no point can be run. It sets the plan's parameters to each point's in turn.
  SweepRunner(SweepPlan& plan, const Observer& observer);

  const Backend& backend() const { return backend_; }

  /// `memory` is for the points' series, and for their networks between rounds.
  std::vector<PointResult> run(engine::u64 memory);

 private:
  struct Point;

  /// Sets the scenario to the point's. Throws InputError.
  engine::Job jobAt(std::size_t index);
  engine::Job commonJob();
  void prepare(Point& point, PointResult& result, bool keepsSnapshots);
  void runWave(std::size_t first, std::size_t count, bool keepsSnapshots, std::vector<PointResult>& results);
  /// Gives whether the point is finished.
  bool judge(Point& point, engine::u32 horizon, PointResult& result) const;

  SweepPlan& plan_;
  const Observer& observer_;
  Values fixed_;
  SteadyJudge judge_;
  engine::Job job_;
  Backend backend_;
  std::vector<engine::Leg> carried_;  ///< under hysteresis, as the last point that did not fail left them
};

}  // namespace coevo
