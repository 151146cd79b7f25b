// What a sweep has done so far, point by point. A checkpoint holds all of it.
#pragma once

#include <algorithm>

#include "coevo/engine/segment.hpp"
#include "outcomes/outcome.hpp"
#include "steady/steady_state.hpp"
#include "theory/theories.hpp"

namespace coevo {

struct PointResult {
  bool finished = false;
  std::string failure;
  SteadyState state;  ///< empty unless hasCounts()
  double tEnd = 0;
  bool precise = true;
  std::vector<Theory> theories;
  u64 events = 0, directEvents = 0;
  u32 realizations = 0;            ///< or 0 for as many as the plan says
  std::optional<bool> allStopped;  ///< only in a sweep of outcomes

  bool hasCounts() const { return finished && failure.empty(); }
  /// "settled" or "ended", or its marks joined by +.
  std::string status() const;
  bool isMarked() const { return status() != "settled" && status() != "ended"; }
};

/// A realization at the end of a round.
struct RoundEnd {
  Series series;
  u64 events = 0, directEvents = 0;
};

struct PointProgress {
  PointResult result;

  // While it is being simulated, by realization.
  u32 round = 0;
  std::vector<Series> series;
  std::vector<engine::Segment> segments;

  /// By round, then realization. With more realizations the point is judged anew in each round, and these need not
  /// be run again.
  std::vector<std::vector<RoundEnd>> roundEnds;

  // In a sweep of outcomes, which has none of those.
  RunProgress ensemble;
  OutcomeMoments outcomes;
};

struct SweepProgress {
  std::map<u64, PointProgress> points;   ///< by their place in the grid
  std::vector<engine::Segment> carried;  ///< under hysteresis, as the last point that did not fail left them

  /// For when realizations are added: every point is then judged again.
  void reopenPoints();
  /// For when a sweep is resumed, perhaps with more memory. Gives the number of points that had failed, and are tried
  /// again.
  u64 retryFailures(bool hysteresis);

  u64 finishedPoints() const {
    return std::ranges::count_if(points, [](const auto& point) { return point.second.result.finished; });
  }
};

}  // namespace coevo
