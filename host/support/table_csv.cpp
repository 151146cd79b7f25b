// A table's cells by name, and a table as CSV.
#include "support/table_csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace coevo {
namespace {

/// Fifteen digits survive any trip through text, and show 3 * 0.1 as 0.3.
std::string cellText(double number) { return std::isnan(number) ? "nan" : fmt::format("{:.15g}", number); }

std::string cellText(std::uint64_t count) { return std::to_string(count); }

/// A text that only looks guarded is guarded too, so that reading can undo it.
bool looksLikeAFormula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  if (first == std::string_view::npos || std::string_view("=+-@").find(text[first]) == std::string_view::npos)
    return false;
  const std::optional<double> number = parseNumber(text.substr(first));
  return !number || !std::isfinite(*number);
}

/// Names from model files begin with a letter and need none of this. The labels of nodes may.
std::string cellText(std::string text) {
  if (looksLikeAFormula(text)) text.insert(0, "'");
  const bool looksLikeAComment = text.starts_with('#') || text.starts_with('%');
  if (!looksLikeAComment && text.find_first_of(",\"\r\n") == std::string::npos) return text;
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

std::string_view withoutFormulaGuard(std::string_view text) {
  return text.starts_with('\'') && looksLikeAFormula(text) ? text.substr(1) : text;
}

void writeCsvRow(std::ostream& stream, const std::vector<Table::Cell>& cells) {
  std::string line;
  for (const Table::Cell& cell : cells) {
    if (&cell != cells.data()) line += ',';
    line += std::visit([](const auto& value) { return cellText(value); }, cell);
  }
  stream << line << '\n';
}

void writeCsvHeader(std::ostream& stream, const std::vector<std::string>& columns) {
  writeCsvRow(stream, {columns.begin(), columns.end()});
}

void writeCsv(std::ostream& stream, const Table& table) {
  writeCsvHeader(stream, table.columns);
  for (const auto& row : table.rows) writeCsvRow(stream, row);
}

}  // namespace coevo
