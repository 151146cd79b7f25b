// Reads a table as a network, without guessing.
//
// A table may be a matrix, an adjacency list or an edge list, and an edge list may have its nodes in any columns. A
// sample of the rows shows which readings are possible. Each of those is held to the whole file, and only if one is
// left does the reading go on. If more are, the error shows them and names the flags that choose.
#pragma once

#include "network/network.hpp"

namespace coevo {

/// `format` is one of the three kinds of table, or nothing. Throws InputError.
Network parseTable(std::string_view text, std::optional<NetworkFormat> format, const NetworkSource& source);

}  // namespace coevo
