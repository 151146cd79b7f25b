// Compiles rules into the tables that both methods run from.
#pragma once

#include <memory>
#include <vector>

#include "coevo/engine/rules.hpp"

namespace coevo {

std::shared_ptr<const engine::Rules> compileRules(std::size_t stateCount, const std::vector<engine::Rule>& rules);

}  // namespace coevo
