// A table in which each row is a node and then its neighbours.
#pragma once

#include "network/tables/heading.hpp"

namespace coevo {

/// Whatever the rows are like. Throws InputError.
Network readAdjacencyList(const Sample& sample, const Heading& heading, const NetworkSource& source);

/// Gives the network if the table is surely an adjacency list, and nothing if it is none. Throws InputError if it might
/// be either that or an edge list.
std::optional<Network> readIfAdjacencyList(const Sample& sample, const Heading& heading, const NetworkSource& source);

}  // namespace coevo
