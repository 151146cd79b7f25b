// Takes a leap's candidates in order on one core.
#pragma once

#include <vector>

#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// Changes of state take no branch: both ends get the states that the action table gives, changed or not.
/// Only rewirings, births and deaths leave the loop.
class LeapSweep {
 public:
  explicit LeapSweep(const Rules& rules);

  void run(const Realization& r);

 private:
  /// An Action with what it adds to the counters.
  struct alignas(8) Step {
    i32 tally;  ///< events, plus the gain in target nodes * 2^16
    Action action;
  };

  /// Goes from candidate `i` of the chunk to the first that needs more than a change of state, or to `end`.
  u32 changeStates(const Realization& r, u32 i, u32 end) const;

  std::vector<Step> steps_;
  CandidateChunk chunk_;
};

}  // namespace coevo::cpu
