// Runs the points of a sweep in one pool of work, each for as long as it needs.
#pragma once

#include <list>

#include "checkpoint/keeper.hpp"
#include "ensemble/backend_choice.hpp"
#include "steady/sweep_plan.hpp"

namespace coevo {

/// The work goes in rounds. Each takes an unfinished point half as far again, and then judges it. What is
/// decided depends on the point's own counts alone, and so not on the hardware, the memory or the pauses.
/// Under hysteresis the points go one by one.
class SweepRunner {
 public:
  /// Throws InputError if no point can be run. It sets the plan's parameters to each point's in turn.
  SweepRunner(SweepPlan& plan, const Observer& observer);

  const Backend& backend() const { return backend_; }

  /// Takes the keeper's sweep on until it is finished or interrupted. `memory` is for the points' series, and for
  /// their networks between rounds.
  void run(Keeper& keeper, engine::u64 memory);

 private:
  struct Point {
    std::size_t index;
    PointProgress& progress;
    std::shared_ptr<const engine::Rules> rules = {};
    double cost = 0;  ///< roughly, for a unit of time
  };

  /// Sets the scenario to the point's. Throws InputError.
  engine::Job jobAt(std::size_t index);
  engine::Job commonJob();
  /// Gives how many points fit in memory at once.
  std::size_t shareOut(engine::u64 memory);
  void prepare(Point& point, const SweepProgress& sweep);
  void runWave(std::list<Point>& going, Keeper& keeper, double finishedBefore, double points);

  engine::u32 horizonOf(const PointProgress& point) const;
  void beginRound(PointProgress& point) const;
  /// Judges the point as often as its segments are all finished. Gives whether the point is.
  bool advance(const Point& point, Keeper& keeper);
  void keepStage(PointProgress& point);
  bool judge(const Point& point) const;

  SweepPlan& plan_;
  Values fixed_;
  SteadyJudge judge_;
  engine::Job job_;
  Backend backend_;
  bool keepsSnapshots_ = false;
  engine::u64 stageBytes_ = 0;
};

}  // namespace coevo
