// Finds the pairs of columns that could be the two ends of a table's links, and what a further column says of them.
#pragma once

#include "network/tables/column_names.hpp"
#include "network/tables/heading.hpp"

namespace coevo {

/// One way to read a table as an edge list.
struct EdgeReading {
  Heading heading;  ///< with a name for every column, or for none
  ColumnPair ends = {0, 1};
  std::size_t width = 2;
  std::string otherColumns = {};  ///< what this makes of them, such as "column 1 as times"; or nothing
};

/// All that the sample allows, and at least one. Throws InputError if --columns does not suit the table.
std::vector<EdgeReading> edgeReadings(const Sample& sample, const Heading& heading, const NetworkSource& source);

/// Its first line says so, as in "% sym unweighted". Its first two columns are then the ends, and every row is a link.
bool isFromKonect(const Sample& sample);

}  // namespace coevo
