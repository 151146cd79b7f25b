// The plan of a sweep: its points, how long each may run, and the job at each.
#pragma once

#include "plan/grid.hpp"
#include "plan/job_setup.hpp"
#include "plan/outcome_plan.hpp"

namespace coevo {

struct SweepPlan {
  /// Its times end at the first horizon. Its parameters and rules are those of the last call of jobAt().
  Scenario scenario;
  Values fixed;  ///< the parameters that are not varied
  Grid grid;
  Measurements measurements;
  JobSettings settings;  ///< `runs` is for each point
  std::vector<std::string> theories;

  /// A point runs for the first number of sample intervals, and if need be for up to the last.
  u32 firstHorizon, lastHorizon;
  double tMax;                      ///< the last horizon as the user knows it
  std::optional<double> burnIn;     ///< or found for each point
  std::optional<double> precision;  ///< the relative error that a point goes on for

  bool hysteresis;  ///< each point starts from the networks that the one before left
  double reseed;    ///< the share that is made active in one of those that has died out

  u32 mostRuns;  ///< that a point may get, if its realizations all come to an end
  /// If it lists outcomes, each point is an ensemble that runs to the scenario's last time, and has no horizons.
  OutcomePlan outcomes;
  /// Null unless the grid varies the start. See VariedStart.
  std::function<void(Scenario&, const Values& start)> moveStart;
  std::optional<Values> presentStart = {};

  /// Those of a point's row that come after the usual ones.
  std::vector<std::string> furtherColumns() const;

  /// Moves the scenario to a point of the grid. Throws InputError if that point cannot be run.
  engine::Job jobAt(std::size_t point);

  /// What these points have in common: the start, the chains, and the times up to the last horizon. Its realizations
  /// are those of all of them. It is that of the first that can be run. Throws InputError if none can.
  engine::Job commonJob(const std::vector<std::size_t>& points);
};

}  // namespace coevo
