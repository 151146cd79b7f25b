#include "steady/quasi_stationary.hpp"

#include <cmath>

namespace coevo {

void addWithRestarts(Series& series, u32 sample, const u64* counts, u32 states) {
  const std::size_t chains = series.latest().size() - rowsOfRestarts(states);
  std::vector<u64> rows(counts, counts + chains);
  rows.push_back(counts[chains + engine::RestartedNow]);
  for (u32 state = 0; state < states; ++state) rows.push_back(counts[state] * counts[state]);
  series.add(sample, rows.data());
}

void describeRestarts(SteadyState& state, const std::vector<const Series*>& realizations, Eigen::Index first,
                      const SteadyJudge& judge) {
  const auto tracesOf = [&](Eigen::Index row) {
    Traces traces(realizations.size(), realizations.front()->blocks().cols() - first);
    for (Eigen::Index i = 0; i < traces.rows(); ++i)
      traces.row(i) = realizations[i]->blocks().row(row).tail(traces.cols());
    return traces;
  };
  const Eigen::Index rowOfRestarts = std::ssize(judge.measurements.chains);
  for (Eigen::Index row = 0; row < std::ssize(judge.model.states); ++row) {
    const Traces counts = tracesOf(row);
    const Traces squares = tracesOf(rowOfRestarts + 1 + row);
    const double mean = counts.mean();
    const double meanSquare = squares.mean();
    // The error is by the delta method.
    const Traces linearised = squares / mean - counts * (meanSquare / (mean * mean) + 1);
    state.further.push_back(meanSquare / mean - mean);
    state.further.push_back(mean > 0 ? standardErrorOfMean(linearised) : std::nan(""));
  }

  const Traces restarts = tracesOf(rowOfRestarts);
  const double share = restarts.mean();
  const double lifetime = share > 0 && share < 1 ? -judge.dt / std::log1p(-share) : std::nan("");
  state.further.push_back(lifetime);
  state.further.push_back(lifetime * lifetime / judge.dt * standardErrorOfMean(restarts) / (1 - share));
  // Nearly every sample is then a copy of an earlier one, so the start is not forgotten although nothing drifts.
  constexpr double tooManyRestarts = 0.75;
  if (share > tooManyRestarts) state.settled = false;
}

}  // namespace coevo
