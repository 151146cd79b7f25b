// Tables that rank closures by their errors over all the points or times of a result.
#pragma once

#include "report/stored_result.hpp"

namespace coevo {

struct ErrorSummary {
  /// Undefined errors are left out.
  explicit ErrorSummary(std::vector<double> errors);

  double median, largest;  ///< NaN if there are none
  std::uint64_t count;
};

/// For each chain, its closures on the measured counts, the best first.
Table rankClosures(const StoredResult& result);

/// For each state, the theories' solutions, the best first.
Table rankTheories(const StoredResult& result);

}  // namespace coevo
