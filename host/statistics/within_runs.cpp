#include "statistics/within_runs.hpp"

namespace coevo {

BoundRelation::BoundRelation(const Relation& relation, const Values& parameters, const Measurements& measurements)
    : formula_(relation.prediction), values_(relation.inputs.size()) {
  for (const NamedChain& term : relation.measured) measured_.push_back(measurements.indexOf(term.chain));
  for (u32 variable = 0; variable < relation.inputs.size(); ++variable) {
    if (const std::optional<Chain>& chain = relation.inputs[variable]) {
      chainOfVariable_.emplace_back(variable, measurements.indexOf(*chain));
    } else {
      values_[variable] = parameters.at(formula_.variables()[variable]);
    }
  }
}

// To first order, the error of a ratio r of two means is that of the mean of (predicted - r measured) / mean measured.

ScoreWithin scoreWithinRuns(BoundRelation& relation, const engine::Job& job, const engine::Totals& totals,
                            std::size_t sample) {
  std::vector<BoundRelation::Sides> all;
  all.reserve(totals.firstSeries.size());
  BoundRelation::Sides sums{0, 0};
  for (const auto& [realization, counts] : totals.firstSeries) {
    all.push_back(relation.on(&counts[sample * job.countsPerSample()]));
    sums.measured += all.back().measured;
    sums.predicted += all.back().predicted;
  }
  if (sums.measured == 0) return {};
  const double ratio = sums.predicted / sums.measured;
  if (all.size() < 2) return {ratio};
  double squares = 0;
  for (const BoundRelation::Sides& one : all) squares += std::pow(one.predicted - ratio * one.measured, 2);
  const auto runs = static_cast<double>(all.size());
  return {ratio, std::sqrt(squares * runs / (runs - 1)) / sums.measured};
}

ScoreWithin scoreWithinRuns(BoundRelation& relation, const std::vector<Eigen::MatrixXd>& realizations) {
  Traces measured(realizations.size(), realizations.front().cols());
  Traces predicted(measured.rows(), measured.cols());
  for (Eigen::Index run = 0; run < measured.rows(); ++run) {
    for (Eigen::Index time = 0; time < measured.cols(); ++time) {
      const BoundRelation::Sides sides = relation.on(&realizations[run](0, time));
      measured(run, time) = sides.measured;
      predicted(run, time) = sides.predicted;
    }
  }
  if (measured.sum() == 0) return {};
  const double ratio = predicted.sum() / measured.sum();
  return {ratio, standardErrorOfMean(predicted - ratio * measured) / measured.mean()};
}

}  // namespace coevo
