// Flags that are given beside a study file or a record take the place of what it says.
#pragma once

#include "plan/option.hpp"

namespace coevo {

/// `given` are those of the `flags` that the user typed.
Options underFlags(Options study, const Options& flags, OptionList given);

}  // namespace coevo
