// Takes a rate apart: rate = (what is the same at all sites) x (the link's weight, perhaps) x (the rest).
#pragma once

#include "model/rate_bounds.hpp"

namespace coevo {

/// Sets the rule's `factor`, and the flags that follow it. Gives the rule with only the rest for its rate.
GeneralRule takeOutCommonFactor(GeneralRule& rule, const KnownRanges& known);

}  // namespace coevo
