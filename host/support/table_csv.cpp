// A table's cells by name, and a table as CSV.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "coevo/api/results.hpp"

namespace coevo {
namespace {

/// Fifteen digits survive any trip through text, and show 3 * 0.1 as 0.3.
std::string cellText(double number) { return std::isnan(number) ? "nan" : fmt::format("{:.15g}", number); }

std::string cellText(std::uint64_t count) { return std::to_string(count); }

/// Names from model files begin with a letter and need no quoting; a table that a caller made may.
std::string cellText(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

const Table::Cell& Table::at(std::size_t row, const std::string& column) const {
  const auto found = std::ranges::find(columns, column);
  if (found == columns.end()) throw std::out_of_range("the table has no column " + column);
  return rows.at(row).at(found - columns.begin());
}

double Table::number(std::size_t row, const std::string& column) const {
  const Cell& cell = at(row, column);
  const auto* count = std::get_if<std::uint64_t>(&cell);
  return count != nullptr ? static_cast<double>(*count) : std::get<double>(cell);
}

void writeCsv(std::ostream& stream, const Table& table) {
  const auto writeRow = [&](const std::vector<Table::Cell>& cells) {
    for (const Table::Cell& cell : cells) {
      stream << (&cell == cells.data() ? "" : ",")
             << std::visit([](const auto& value) { return cellText(value); }, cell);
    }
    stream << '\n';
  };
  writeRow({table.columns.begin(), table.columns.end()});
  for (const auto& row : table.rows) writeRow(row);
}

}  // namespace coevo
