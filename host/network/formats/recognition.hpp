// Tells a file's format from its text.
#pragma once

#include "network/network.hpp"

namespace coevo {

/// Gives nothing for a table, which may be of several kinds. A name's ending only helps with formats that have no mark
/// of their own. Throws InputError for what is no network, or is in a format that is not read.
std::optional<NetworkFormat> recogniseFormat(const Text& text, const NetworkSource& source);

}  // namespace coevo
