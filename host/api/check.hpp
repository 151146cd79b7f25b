// check(), for tests that have no time for every model.
#pragma once

#include "coevo/coevo.hpp"

namespace coevo {

/// check(), with only these of the shipped models.
Table checkModels(const std::vector<std::string>& models, const Options& options, const Observer& observer);

}  // namespace coevo
