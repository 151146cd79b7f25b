// A link between two nodes, and the largest network that can be simulated.
#pragma once

#include "coevo/core/portability.hpp"

namespace coevo {

/// Slots are numbered in 32 bits, and so is the work area, of up to 6 words a link and 3 a node.
inline constexpr u32 maxNodeSlots = 200'000'000;
inline constexpr u32 maxLinkSlots = 600'000'000;

struct alignas(8) Link {
  u32 first, second;
};

}  // namespace coevo
