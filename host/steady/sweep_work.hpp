// The work of a sweep. As many points as fit in memory form a wave, and a batch is the present round of each of them.
// Under hysteresis a wave is one point.
#pragma once

#include <list>

#include "execution/work.hpp"
#include "steady/point_rounds.hpp"

namespace coevo {

struct SweepRequest {
  std::vector<std::size_t> points;  ///< by their place in the grid. They have the same start.
  u64 memory;                       ///< in bytes: for the points' series, and for their networks between rounds
  bool isSaved;                     ///< in checkpoints, so that realizations may be added later
};

class SweepWork final : public Work {
 public:
  /// `job` is the common job of the request's points. Throws InputError if not even one point fits in memory.
  SweepWork(SweepPlan& plan, const engine::Job& job, const SweepRequest& request, SweepProgress& progress);

  bool isDone() const override { return nextPoint_ == points_.size() && wave_.empty(); }
  Segments nextBatch() override;
  double shareDone(double shareOfBatch) const override;
  void takeInBatch() override;

 private:
  /// A point of the wave.
  struct Point {
    std::size_t index;  ///< in the grid
    PointProgress& progress;
    engine::Job job = {};
    double cost = 0;  ///< roughly, for a unit of time
  };

  void shareOutMemory(const engine::Job& job, u64 memory);
  /// Takes the next point into the wave, unless it is finished or cannot be run.
  void admitPoint();
  void prepare(Point& point);
  /// Starts the point unless it has segments, and sets what a checkpoint does not hold of them.
  void connect(Point& point) const;
  Segments unfinishedSegments() const;
  /// Frees what a finished point no longer needs.
  void retire(PointProgress& point);

  SweepPlan& plan_;
  SweepProgress& progress_;
  PointRounds rounds_;
  std::vector<std::size_t> points_;
  u64 nextPoint_ = 0;

  std::size_t mostInAWave_ = 1;
  bool keepsSnapshots_ = false;  ///< or else each round starts again at t = 0
  std::list<Point> wave_;
  bool isFillingWave_ = true;
  std::size_t batchSize_ = 0;
};

}  // namespace coevo
