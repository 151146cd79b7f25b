// The parts of a CSV file, for a table that is written a few rows at a time.
#pragma once

#include "coevo/api/results.hpp"

namespace coevo {

void writeCsvRow(std::ostream& stream, const std::vector<Table::Cell>& cells);
void writeCsvHeader(std::ostream& stream, const std::vector<std::string>& columns);

/// A text that a spreadsheet would take for a formula is written with a ' in front. This takes that away again.
std::string_view withoutFormulaGuard(std::string_view text);

}  // namespace coevo
