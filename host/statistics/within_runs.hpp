// Scores a closure within each realization.
//
// A closure is not linear in the counts. Where realizations differ much, it can hold in each of them and still fail on
// their means. So it is also evaluated on each realization's own counts, and the predictions are averaged afterwards:
//
//   ratio = sum of the predicted / sum of the measured
//
// A realization in which the formula is undefined, as when it divides by a state that is empty, is left out of both
// sums.
#pragma once

#include <Eigen/Core>

#include "plan/measurements.hpp"
#include "statistics/time_series.hpp"

namespace coevo {

struct ScoreWithin {
  double ratio = std::nan("");
  double standardError = std::nan("");
};

/// A relation, with its chains looked up once.
class BoundRelation {
 public:
  /// The relation must outlive it.
  BoundRelation(const Relation& relation, const Values& parameters, const Measurements& measurements);

  struct Sides {
    double measured, predicted;
  };

  /// `counts` is by chain. Both sides are 0 where the formula is undefined.
  template <class Counts>
  Sides on(const Counts& counts) {
    for (const auto& [variable, chain] : chainOfVariable_) values_[variable] = static_cast<double>(counts[chain]);
    Sides sides{0, formula_(values_)};
    for (const u32 chain : measured_) sides.measured += static_cast<double>(counts[chain]);
    return std::isfinite(sides.predicted) ? sides : Sides{0, 0};
  }

 private:
  const Formula& formula_;
  std::vector<u32> measured_;
  std::vector<std::pair<u32, u32>> chainOfVariable_;
  std::vector<double> values_;
};

/// At one sample of the job, over the realizations whose series the totals hold.
ScoreWithin scoreWithinRuns(BoundRelation& relation, const engine::Job& job, const engine::Totals& totals,
                            std::size_t sample);

/// Over time too. Each realization has a row for each chain, and a column for each time.
ScoreWithin scoreWithinRuns(BoundRelation& relation, const std::vector<Eigen::MatrixXd>& realizations);

}  // namespace coevo
