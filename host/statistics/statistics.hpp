// Means, errors and closures' scores over an ensemble of n realizations.
//
// The engine sums counts and their products exactly, so cov(a, b) = (n sum(ab) - sum(a) sum(b)) / (n (n - 1)) is
// rounded only after the subtraction. The standard error of a mean is sqrt(cov(a, a) / n). That of a score is by the
// delta method, which holds while the means' own relative errors are small.
#pragma once

#include <Eigen/Core>

#include "plan/measurements.hpp"

namespace coevo {

/// A relation on the ensemble means at one time. `error` is |1 - predicted / measured|.
struct Score {
  double measured, predicted, error, standardError;
};

/// With no standard error.
Score scoreRelation(const Relation& relation, const Values& parameters,
                    const std::function<double(const Chain&)>& countOf);

/// `means` is by chain. The standard error is by the delta method: errorOf(weights) gives that of a weighted sum of
/// the means.
Score scoreRelation(const Relation& relation, const Values& parameters, const Measurements& measurements,
                    const Eigen::VectorXd& means, const std::function<double(const Eigen::VectorXd&)>& errorOf);

double toDouble(const engine::Wide& number);

/// Unbiased, from the exact sums of a, b and their product over so many realizations. NaN for fewer than two.
double covarianceOf(const engine::Wide& a, const engine::Wide& b, const engine::Wide& products, u32 runs);

/// Means and spreads from the exact sums. With one realization, spreads are NaN.
class Statistics {
 public:
  /// The first two must outlive it.
  Statistics(const Measurements& measurements, const engine::Totals& totals, u32 runs);

  double mean(std::size_t sample, u32 chain) const;
  /// Unbiased. Only for a chain with itself, or two chains of one relation.
  double covariance(std::size_t sample, u32 a, u32 b) const;
  double deviation(std::size_t sample, u32 chain) const;
  double standardError(std::size_t sample, u32 chain) const;
  u64 extinct(std::size_t sample) const;

  Score score(std::size_t sample, const Relation& relation, const Values& parameters) const;
  /// With no standard error, which is most of the work.
  Score scoreOfMeans(std::size_t sample, const Relation& relation, const Values& parameters) const;

 private:
  const engine::Wide& sum(std::size_t sample, std::size_t moment) const;

  const Measurements& measurements_;
  const engine::Totals& totals_;
  u32 runs_;
  std::map<std::pair<u32, u32>, std::size_t> productAt_;
};

}  // namespace coevo
