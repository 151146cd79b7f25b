// Judges whether the realizations of one point have settled, and averages them.
#pragma once

#include "statistics/statistics.hpp"
#include "steady/series.hpp"

namespace coevo {

struct SteadyState {
  Eigen::VectorXd means, errors;  ///< by chain
  std::vector<Score> scores;      ///< of each closure's relations, in order
  double surviving = 1;           ///< the share of the realizations
  double burnIn = 0;
  bool settled = false;
  bool oscillating = false;

  /// The largest over the chains whose mean is not 0.
  double relativeError() const;
};

/// All must outlive it.
struct SteadyJudge {
  const Model& model;
  const Measurements& measurements;
  double dt;
  std::optional<double> burnIn;  ///< or found from the series

  bool diedOut(const Series& series) const;

  /// Averages the survivors, whose series must be equally long, over the times after the burn-in. If there are
  /// none, it averages the last samples of all.
  SteadyState operator()(const std::vector<Series>& realizations, const Values& parameters) const;
};

}  // namespace coevo
