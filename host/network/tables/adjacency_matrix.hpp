// A table with a row and a column for each node. An entry that is not 0 is a link.
//
// It may have names for its columns, its rows, both or neither. It may also be only the lower triangle. One that is not
// square, or whose rows and columns have different names, joins two kinds of node.
#pragma once

#include "network/network.hpp"
#include "network/tables/sample.hpp"

namespace coevo {

/// Throws InputError.
Network readAdjacencyMatrix(const Sample& sample, const NetworkSource& source);

/// Gives the network if the table is surely a matrix, and nothing if it is none. Throws InputError if it might be
/// either that or an edge list.
std::optional<Network> readIfAdjacencyMatrix(const Sample& sample, const NetworkSource& source);

}  // namespace coevo
