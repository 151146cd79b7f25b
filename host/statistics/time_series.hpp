// Statistics of one quantity over time. A Traces has a row for each realization, and a column for each time.
#pragma once

#include <Eigen/Core>

namespace coevo {

using Traces = Eigen::MatrixXd;

/// The standard error of the mean of all the values, allowing for autocorrelation and for lasting differences
/// between realizations. It is widened by Student's t over 1.96, so that 1.96 of them make a 95% interval however
/// few independent values there are. NaN for a single value.
double standardErrorOfMean(const Traces& traces);

/// Tells a drift of the mean from noise.
class DriftTest {
 public:
  /// The noise is judged from `tail`, the part of the series most likely to be stationary.
  explicit DriftTest(const Traces& tail);

  /// Whether the tail is long enough, against the time that the noise takes to forget itself, to judge by.
  bool canJudge() const { return canJudge_; }

  /// Whether the first quarter of `window` differs from the rest by more than the noise allows.
  bool drifts(const Traces& window) const;

 private:
  bool canJudge_;
  double longRunVariance_ = 0;  ///< n times the variance of a mean over n columns of one realization
  double freedom_ = 1;          ///< of that estimate
};

/// Whether the realizations swing with a regular period, in phase or not, at least five times.
bool oscillates(const Traces& traces);

}  // namespace coevo
