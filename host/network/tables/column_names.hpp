// What the name in a header says of its column. Case, spaces and punctuation do not count.
#pragma once

#include <array>

#include "network/tables/rows.hpp"

namespace coevo {

using ColumnPair = std::array<std::size_t, 2>;

/// Columns whose names go together, such as source and target, i and j, or person_a and person_b. In the header's
/// order.
std::vector<ColumnPair> namedPairs(const Fields& header);

/// Such as "source". No other evidence is needed that a first row of two such words is a header.
bool surelyNamesAnEnd(std::string_view name);
/// "from", "to", "start" and "end" are as often the times of a link as its nodes.
bool mayNameATime(std::string_view name);

bool namesAWeight(std::string_view name);
/// A time, a type, a row's number and so on: neither a node nor a weight.
bool namesAnotherAttribute(std::string_view name);
bool namesNeighbours(std::string_view name);
/// Such as "id,label" or "node,degree".
bool isHeaderOfNodeTable(const Fields& header);

/// Whether it is any word that headers are known to have.
bool isColumnWord(std::string_view name);

}  // namespace coevo
