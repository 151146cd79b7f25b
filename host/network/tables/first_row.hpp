// A first row that reads as a link may yet be a header, or give the numbers of nodes and links.
#pragma once

#include "network/tables/end_columns.hpp"

namespace coevo {

/// Once the table is read, with so many rows. Throws InputError if the first of them might be no link.
void checkFirstRow(const Sample& sample, const EdgeReading& reading, u64 rows, const Network& network,
                   const NetworkSource& source);

/// Before it is read. Throws InputError if the first row is shorter than a link, and might count the nodes or the
/// links.
void checkLoneNumber(const Sample& sample, const Heading& heading, const NetworkSource& source);

/// If the header is the numbers of nodes and links, adds the nodes that have no link.
void addCountedNodes(const Heading& heading, NetworkBuilder& builder);

}  // namespace coevo
