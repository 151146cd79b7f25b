// The columns of closures.csv that a run and a sweep share, and what they say of averaging.
#pragma once

#include "coevo/api/results.hpp"
#include "statistics/statistics.hpp"
#include "statistics/within_runs.hpp"

namespace coevo {

/// They come after the time or the varied parameters.
std::vector<std::string> closureColumns();
std::vector<Table::Cell> closureCells(const Closure& closure, const Relation& relation, const Score& score,
                                      const ScoreWithin& within);

/// Empty unless, in a tenth or more of its rows, a closure scores otherwise on the means than within the realizations:
/// by over 2% of the measured count, and by over three standard errors.
std::string noteOnAveraging(const Table& closures);

}  // namespace coevo
