// What the method for general rules takes from a scenario, beside the rules.
#pragma once

#include "model/rule_tables.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

// Both point into the scenario.

/// Throws InputError.
Circumstances circumstancesOf(const Scenario& scenario);
Givens givensOf(const Scenario& scenario);

}  // namespace coevo
