// Judges whether the realizations of one point have settled, and averages them.
#pragma once

#include "statistics/statistics.hpp"
#include "statistics/within_runs.hpp"
#include "steady/series.hpp"

namespace coevo {

struct SteadyState {
  Eigen::VectorXd means, errors;  ///< by chain
  std::vector<Score> scores;      ///< of each closure's relations, in order
  double surviving = 1;           ///< the share of the realizations
  double burnIn = 0;
  bool settled = false;
  bool oscillating = false;

  std::vector<ScoreWithin> scoresWithin;  ///< like `scores`; none in a checkpoint of format 1 or 2
  double frozen = 0;                      ///< the share that have not died out, but in which no node can change again
  /// Whether all have come to an end, and chance chose which. More realizations would then help, and more time would
  /// not.
  bool endedByChance = false;
  std::vector<double> further;  ///< for SweepPlan::furtherColumns()

  /// The largest over the chains whose mean is not 0.
  double relativeError() const;
};

inline bool diedOut(const Rules& rules, const Series& series) {
  return hasDiedOut(rules, statesPresent(series.latest(), rules.states));
}

/// All must outlive it.
struct SteadyJudge {
  const Model& model;
  const Measurements& measurements;
  double dt;
  std::optional<double> burnIn;  ///< or found from the series

  /// Averages the survivors, whose series must be equally long, over the times after the burn-in. If there are
  /// none, or all are at rest, it averages the last samples. A series may have the rows of quasi_stationary.hpp.
  SteadyState operator()(const std::vector<Series>& realizations, const Values& parameters) const;
};

}  // namespace coevo
