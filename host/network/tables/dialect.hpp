// Finds what separates the columns of a table.
#pragma once

#include "network/tables/rows.hpp"

namespace coevo {

/// The first rows are split by tabs, semicolons, commas, bars and blanks in turn. The separator is the one that splits
/// most of them, and leaves none of the others inside the first two fields.
Dialect findDialect(std::string_view text, bool hasMarkedLabels = false);

/// Such as "commas".
std::string_view nameOfSeparator(char separator);

}  // namespace coevo
