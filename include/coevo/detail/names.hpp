// What the command line shares with the library about names. It is not public, and is not installed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo {

/// " (did you mean 'nearest'?)", or nothing if no valid name is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& valid);

/// The parameter of a `--vary` text, unchecked.
std::string variedName(std::string_view text);

}  // namespace coevo
