// Bounds on a general rule's rate, and what else follows from its formulas without a network.
#pragma once

#include "coevo/core/rules.hpp"

namespace coevo {

/// By the class of the network's largest degree.
std::array<RateBound, degreeClasses> boundsOf(const GeneralRule& rule);

/// The bound where no degree is above 10, or 1 if there is none. It is 0 only if the rule can never fire.
double typicalRateOf(const GeneralRule& rule);

Outline outlineOf(const GeneralRule& rule, u32 stateCount);

}  // namespace coevo
