// Finds out whether a run's realizations fall into two groups, such as minor and major outbreaks. Their mean is then
// typical of neither, and no mean-field theory should be expected to match it.
#pragma once

#include <optional>

#include "coevo/engine/job.hpp"

namespace coevo {

struct Mixture {
  struct Group {
    u64 runs;
    double mean;
  };

  u32 state;
  bool isOfPeaks;  ///< over the samples; otherwise of the count at the end
  u64 threshold;   ///< the upper group is above it
  Group lower, upper;
};

/// Among the realizations whose series the totals hold. Each state's count is cut in two where that explains the most
/// of its variance. That is a mixture if it explains nearly all, and the groups are far apart.
std::optional<Mixture> findMixture(const engine::Job& job, const engine::Totals& totals);

}  // namespace coevo
