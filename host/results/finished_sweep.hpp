// A sweep that has ended, and the forms in which users get it: tables and a summary.
#pragma once

#include "execution/work_done.hpp"
#include "plan/sweep_plan.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

struct FinishedSweep {
  const SweepPlan& plan;
  const std::vector<PointResult>& points;  ///< all of the grid's, finished or not

  std::size_t finishedPoints() const {
    return static_cast<std::size_t>(std::ranges::count(points, true, &PointResult::finished));
  }

  /// Whether the theory is the same as an earlier one wherever it was solved.
  bool alwaysRepeats(std::size_t theory) const {
    return std::ranges::all_of(points, [&](const PointResult& point) {
      return point.theories.empty() || !point.theories[theory].sameAs.empty();
    });
  }
};

// The first columns of each are the varied parameters.
Table steadyTable(const FinishedSweep& sweep);
Table steadyTheoryTable(const FinishedSweep& sweep);
Table steadyClosureTable(const FinishedSweep& sweep);

/// Adds the points' events and failures.
void addPoints(WorkDone& work, const FinishedSweep& sweep);

/// `closures` is the sweep's table of them.
std::string summary(const FinishedSweep& sweep, const WorkDone& work, const Table& closures);

}  // namespace coevo
