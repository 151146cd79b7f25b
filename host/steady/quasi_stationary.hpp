// What a sweep with restarts adds to a point: each state's susceptibility, and the lifetime of the state.
//
// The susceptibility of a count n is (<n^2> - <n>^2) / <n>, over time and realizations. In the quasi-stationary state a
// realization stops at a constant rate, 1 / lifetime. So the share of the samples that need a restart is
// 1 - exp(-dt / lifetime).
#pragma once

#include "steady/steady_state.hpp"

namespace coevo {

/// After the chains, a series with restarts has a row for whether there was one, and one for each state's squared
/// count.
inline u32 rowsOfRestarts(u32 states) { return 1 + states; }

/// Adds a sample of a job with restarts.
void addWithRestarts(Series& series, u32 sample, const u64* counts, u32 states);

/// Fills in the further columns, from the block `first` on.
void describeRestarts(SteadyState& state, const std::vector<const Series*>& realizations, Eigen::Index first,
                      const SteadyJudge& judge);

}  // namespace coevo
