// Under hysteresis, carries a network from one point of a sweep to the next.
#pragma once

#include "coevo/engine/segment.hpp"
#include "model/model.hpp"

namespace coevo {

/// Has `segment` begin, at t = 0 and under its own rules, with the network that `earlier` left. If that has died out,
/// this share of its nodes, and at least one unless the share is 0, first gets the model's first active state.
void carryOn(engine::Segment& segment, const engine::Segment& earlier, const Model& model, u64 seed, double reseed);

}  // namespace coevo
