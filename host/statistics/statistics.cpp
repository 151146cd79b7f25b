#include "statistics/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace coevo {
namespace {

using engine::Wide;

/// Modulo 2^192, which no product of fewer than 2^32 realizations' sums reaches.
Wide times(const Wide& a, const Wide& b) {
  const Wide cross = Wide::product(a.low, b.middle) + Wide::product(a.middle, b.low);
  const u64 top = a.low * b.high + a.middle * b.middle + a.high * b.low;
  return Wide::product(a.low, b.low) + Wide{0, cross.low, cross.middle + top};
}

/// Subtracts before rounding, so that a small spread about a large mean keeps its digits.
double difference(const Wide& a, const Wide& b) {
  if (std::tie(a.high, a.middle, a.low) < std::tie(b.high, b.middle, b.low)) return -difference(b, a);
  return toDouble(a + Wide{~b.low, ~b.middle, ~b.high} + Wide{1});
}

}  // namespace

double toDouble(const Wide& n) {
  return (static_cast<double>(n.high) * 0x1p64 + static_cast<double>(n.middle)) * 0x1p64 + static_cast<double>(n.low);
}

double covarianceOf(const Wide& a, const Wide& b, const Wide& products, u32 runs) {
  if (runs < 2) return undefined;
  return difference(times(products, Wide{runs}), times(a, b)) / runs / (runs - 1);
}

Statistics::Statistics(const Measurements& measurements, const engine::Totals& totals, u32 runs)
    : measurements_(measurements), totals_(totals), runs_(runs) {
  for (std::size_t i = 0; i < measurements.moments.size(); ++i) {
    const engine::Moment& moment = measurements.moments[i];
    if (moment.kind == engine::Moment::Product) productAt_[{moment.a, moment.b}] = i;
  }
}

const Wide& Statistics::sum(std::size_t sample, std::size_t moment) const {
  return totals_.sums[sample * measurements_.moments.size() + moment];
}

double Statistics::mean(std::size_t sample, u32 chain) const { return toDouble(sum(sample, chain)) / runs_; }

double Statistics::covariance(std::size_t sample, u32 a, u32 b) const {
  return covarianceOf(sum(sample, a), sum(sample, b), sum(sample, productAt_.at(std::minmax(a, b))), runs_);
}

double Statistics::deviation(std::size_t sample, u32 chain) const {
  return std::sqrt(covariance(sample, chain, chain));
}

double Statistics::standardError(std::size_t sample, u32 chain) const {
  return deviation(sample, chain) / std::sqrt(runs_);
}

u64 Statistics::extinct(std::size_t sample) const { return sum(sample, measurements_.moments.size() - 1).low; }

Score Statistics::scoreOfMeans(std::size_t sample, const Relation& relation, const Values& parameters) const {
  return scoreRelation(relation, parameters,
                       [&](const Chain& chain) { return mean(sample, measurements_.indexOf(chain)); });
}

Score Statistics::score(std::size_t sample, const Relation& relation, const Values& parameters) const {
  if (runs_ < 2) return scoreOfMeans(sample, relation, parameters);
  const std::vector<u32> chains = measurements_.chainsOf(relation);
  Eigen::VectorXd means = Eigen::VectorXd::Zero(std::ssize(measurements_.chains));
  for (const u32 chain : chains) means[chain] = mean(sample, chain);
  return scoreRelation(relation, parameters, measurements_, means, [&](const Eigen::VectorXd& weights) {
    double variance = 0;
    for (const u32 a : chains) {
      for (const u32 b : chains) variance += weights[a] * weights[b] * covariance(sample, a, b);
    }
    return std::sqrt(std::max(variance / runs_, 0.0));
  });
}

Score scoreRelation(const Relation& relation, const Values& parameters,
                    const std::function<double(const Chain&)>& countOf) {
  double measured = 0;
  for (const NamedChain& term : relation.measured) measured += countOf(term.chain);
  const double predicted = relation.predict(parameters, countOf);
  const double ratio = predicted / measured;
  const double error = std::isfinite(ratio) ? std::abs(1 - ratio) : undefined;
  return {measured, predicted, error, undefined};
}

Score scoreRelation(const Relation& relation, const Values& parameters, const Measurements& measurements,
                    const Eigen::VectorXd& means, const std::function<double(const Eigen::VectorXd&)>& errorOf) {
  std::vector<std::pair<const Chain*, u32>> indices;  // so that each is looked up once
  const auto indexOf = [&](const Chain& chain) {
    const auto known = std::ranges::find(indices, &chain, &std::pair<const Chain*, u32>::first);
    if (known != indices.end()) return known->second;
    return indices.emplace_back(&chain, measurements.indexOf(chain)).second;
  };
  Eigen::VectorXd counts = means;
  const std::function<double(const Chain&)> countOf = [&](const Chain& chain) { return counts[indexOf(chain)]; };
  Score score = scoreRelation(relation, parameters, countOf);
  if (std::isnan(score.error)) return score;

  const auto ratioWith = [&](u32 chain, double factor) {
    counts[chain] = means[chain] * factor;
    const Score scaled = scoreRelation(relation, parameters, countOf);
    counts[chain] = means[chain];
    return scaled.predicted / scaled.measured;
  };
  constexpr double step = 1e-5;
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(means.size());
  for (const auto& [place, chain] : indices) {
    if (means[chain] == 0 || gradient[chain] != 0) continue;  // a count whose mean is 0 does not vary
    gradient[chain] = (ratioWith(chain, 1 + step) - ratioWith(chain, 1 - step)) / (2 * step * means[chain]);
  }
  score.standardError = errorOf(gradient);
  return score;
}

}  // namespace coevo
