// What a candidate of `pools` does at a site, as a table for one plan.
#pragma once

#include <vector>

#include "coevo/engine/pools/events.hpp"

namespace coevo::cpu {

using namespace engine;

/// By rule, the state of the site's node, and that of its neighbour.
class PoolSteps {
 public:
  enum class Kind : u8 {
    Simple,      ///< nothing, or a change of state that touches no list or pool
    EnrolsNode,  ///< a change to a state that has a pool
    EnrolsOther,
    Rewires,
    Forgets,
    Retires,
    General,
  };
  struct alignas(4) Step {
    Kind kind;
    State node, other;  ///< their states after the first three kinds, and as they are for the rest
    u8 events;          ///< 1 if that is a change
  };

  static constexpr u32 codes = stateOfNone + 1;
  static constexpr u32 ofEachRule = codes * codes;

  /// Does nothing if it is for these rules and the realization's plan already.
  void prepare(const Realization& r);
  const Step* data() const { return steps_.data(); }

 private:
  const Rules* rules_ = nullptr;
  PoolPlan plan_;
  std::vector<Step> steps_;
};

}  // namespace coevo::cpu
