#pragma once

#include "coevo/engine/leg.hpp"
#include "model/model.hpp"

namespace coevo {

/// Has `leg` begin, at t = 0 and under its own rules, with the network that `earlier` left. If that has died out, this
/// share of its nodes, and at least one unless the share is 0, first gets the model's first active state.
void carryOn(engine::Leg& leg, const engine::Leg& earlier, const Model& model, engine::u64 seed, double reseed);

}  // namespace coevo
