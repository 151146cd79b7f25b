// The report of one run or sweep.
#pragma once

#include <filesystem>

#include "coevo/api/observer.hpp"
#include "coevo/api/results.hpp"

namespace coevo {

/// As Page::publish(). Throws InputError if the result is damaged, and std::runtime_error for any other failure.
bool drawReport(const Result& result, const std::filesystem::path& folder, bool force, const Observer& observer);

}  // namespace coevo
