#include "statistics/time_series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace coevo {
namespace {

using Eigen::Index;

/// Batches over all realizations together. Fewer give a rough variance, and more hide slow noise under fast.
constexpr Index wantedBatches = 24;
/// From this many on, the spread between realizations is a good enough measure of noise, and assumes nothing.
constexpr Index manyRealizations = 12;

/// The quantile of Student's t that matches the normal quantile z (Abramowitz and Stegun 26.7.5).
double student(double z, double freedom) {
  const double z2 = z * z;
  const double g1 = (z2 + 1) / 4;
  const double g2 = ((5 * z2 + 16) * z2 + 3) / 96;
  const double g3 = (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384;
  const double g4 = ((((79 * z2 + 776) * z2 + 1482) * z2 - 1920) * z2 - 945) / 92160;
  return z * (1 + (g1 + (g2 + (g3 + g4 / freedom) / freedom) / freedom) / freedom);
}

Traces batchMeans(const Traces& traces, Index batches) {
  Traces means(traces.rows(), batches);
  for (Index j = 0; j < batches; ++j) {
    const Index first = j * traces.cols() / batches;
    means.col(j) = traces.middleCols(first, (j + 1) * traces.cols() / batches - first).rowwise().mean();
  }
  return means;
}

/// Of deviations, over all realizations, with the divisor of lag 0.
double autocovariance(const Traces& deviations, Index lag) {
  const Index overlap = deviations.cols() - lag;
  return deviations.leftCols(overlap).cwiseProduct(deviations.rightCols(overlap)).sum() /
         static_cast<double>(deviations.size());
}

struct LongRun {
  double sum;   ///< of the autocovariances over the lags -L .. L
  double span;  ///< the same sum for a constant 1: what taking out a mean costs
};

/// L is the last lag before one whose autocovariance is not positive, or `mostLags`.
LongRun sumAutocovariances(const Traces& deviations, Index mostLags) {
  LongRun total{autocovariance(deviations, 0), 1};
  for (Index lag = 1; lag <= mostLags; ++lag) {
    const double covariance = autocovariance(deviations, lag);
    if (covariance <= 0) break;
    total.sum += 2 * covariance;
    total.span += 2 * (1 - static_cast<double>(lag) / static_cast<double>(deviations.cols()));
  }
  return total;
}

double variance(const Eigen::VectorXd& values) {
  return (values.array() - values.mean()).square().sum() / static_cast<double>(values.size() - 1);
}

/// Less each realization's own mean, and a straight line common to all.
Traces detrended(const Traces& traces) {
  const auto half = static_cast<double>(traces.cols() - 1) / 2;
  const Eigen::RowVectorXd time = Eigen::RowVectorXd::LinSpaced(traces.cols(), -half, half);
  const Traces centred = traces.colwise() - traces.rowwise().mean();
  return centred.rowwise() - centred.colwise().mean().dot(time) / time.squaredNorm() * time;
}

/// Differences below this are rounding, as in a count that the model conserves.
double resolution(const Traces& traces) { return 1e-11 * traces.cwiseAbs().maxCoeff(); }

}  // namespace

double standardErrorOfMean(const Traces& traces) {
  if (traces.size() < 2) return std::numeric_limits<double>::quiet_NaN();
  if (traces.maxCoeff() - traces.minCoeff() <= resolution(traces)) return 0;
  const Index batches = std::min((wantedBatches + traces.rows() - 1) / traces.rows(), traces.cols());
  Traces deviations = batchMeans(traces, batches);
  deviations.array() -= deviations.mean();
  // With all lags of several realizations, this is the variance between their means.
  const LongRun total = sumAutocovariances(deviations, traces.rows() > 1 ? batches - 1 : (batches - 1) / 3);
  const double independent = static_cast<double>(deviations.size()) / total.span;
  constexpr double z = 1.96;
  return std::sqrt(total.sum / total.span / (independent - 1)) * student(z, independent - 1) / z;
}

DriftTest::DriftTest(const Traces& tail) : canJudge_(tail.cols() >= (tail.rows() < manyRealizations ? 8 : 2)) {
  if (!canJudge_ || tail.rows() >= manyRealizations) return;
  const Index batches = std::min(std::max<Index>(wantedBatches / tail.rows(), 12), tail.cols());
  const Traces deviations = detrended(batchMeans(tail, batches));
  if (deviations.cwiseAbs().maxCoeff() <= resolution(tail)) return;
  const LongRun total = sumAutocovariances(deviations, batches / 4);
  const auto size = static_cast<double>(deviations.size());
  const double lost = total.span * static_cast<double>(tail.rows() + 1);  // to the means and the slope
  canJudge_ = autocovariance(deviations, 1) < 0.6 * autocovariance(deviations, 0) && lost < size;
  freedom_ = (size - lost) / total.span;
  longRunVariance_ = total.sum * size / (size - lost) * static_cast<double>(tail.cols()) / static_cast<double>(batches);
}

bool DriftTest::drifts(const Traces& window) const {
  const Index early = std::max<Index>(window.cols() / 4, 1);
  const Index late = window.cols() - early;
  const Eigen::VectorXd shifts = window.leftCols(early).rowwise().mean() - window.rightCols(late).rowwise().mean();
  const auto runs = static_cast<double>(window.rows());
  const bool many = window.rows() >= manyRealizations;
  const double ofOne =
      many ? variance(shifts) : longRunVariance_ * (1 / static_cast<double>(early) + 1 / static_cast<double>(late));
  // A dozen quantities are watched at once. The floor on the freedom keeps a rough estimate from hiding a drift.
  const double allowed = student(2.8, many ? runs - 1 : std::max(freedom_, 12.0)) * std::sqrt(ofOne / runs);
  return std::abs(shifts.mean()) > allowed + resolution(window);
}

bool oscillates(const Traces& traces) {
  constexpr Index fewestColumns = 32;
  constexpr double strong = 0.5;
  if (traces.cols() < fewestColumns) return false;
  const Traces deviations = detrended(traces);
  if (deviations.cwiseAbs().maxCoeff() <= resolution(traces)) return false;
  // The correlation must fall well below 0, and then come back.
  const double level = strong * autocovariance(deviations, 0);
  Index lag = 1;
  while (5 * lag <= traces.cols() && autocovariance(deviations, lag) > -level) ++lag;
  while (5 * lag <= traces.cols() && autocovariance(deviations, lag) < level) ++lag;
  return 5 * lag <= traces.cols();
}

}  // namespace coevo
