// Runs gnuplot, which draws the figures.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace coevo {

/// Runs these scripts of `folder`, there. Gives false if there is no gnuplot, and throws std::runtime_error if it
/// fails.
bool runGnuplot(const std::filesystem::path& folder, const std::vector<std::string>& scripts);

}  // namespace coevo
