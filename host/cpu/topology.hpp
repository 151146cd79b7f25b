// Counts a network's components and triangles on one core.
#pragma once

#include <span>
#include <vector>

#include "coevo/core/link.hpp"
#include "coevo/engine/watch.hpp"

namespace coevo::cpu {

engine::Topology topologyOf(std::span<const State> states, std::vector<Link> links);

}  // namespace coevo::cpu
