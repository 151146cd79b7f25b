// Compiles rules into the tables that both methods run from.
#pragma once

#include <memory>
#include <vector>

#include "coevo/core/rules.hpp"

namespace coevo {

std::shared_ptr<const Rules> compileRules(std::size_t stateCount, const std::vector<Rule>& rules);

}  // namespace coevo
