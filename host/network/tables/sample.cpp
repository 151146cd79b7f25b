#include "network/tables/sample.hpp"

#include <algorithm>
#include <map>

#include "network/tables/cells.hpp"

namespace coevo {

Sample::Sample(std::string_view text, const std::string& file, const Dialect& dialect) : start_(text, file, dialect) {
  constexpr std::size_t firstRows = 5000;
  constexpr std::size_t mostFields = 1'000'000;
  constexpr std::size_t runs = 100;
  constexpr std::size_t rowsOfARun = 30;

  Rows ahead = start_;
  std::size_t fields = 0;
  const auto take = [&](std::size_t count) {
    for (; count > 0 && fields < mostFields && ahead.next(); --count) {
      if (rows.empty()) leadingComments = ahead.firstComments();
      rows.push_back(
          {ahead.fields(), ahead.cells(), ahead.line(), ahead.lineNumber(), ahead.line().starts_with(dialect.quote)});
      fields += ahead.cells();
    }
  };
  take(firstRows);
  if (rows.empty()) leadingComments = ahead.firstComments();
  isWhole = !Rows(ahead).next();
  // A jump might land inside a quote.
  if (isWhole || text.find(dialect.quote) != std::string_view::npos) return;
  try {
    for (const std::size_t stride = ahead.bytesLeft() / runs; ahead.bytesLeft() > 0 && fields < mostFields;) {
      take(rowsOfARun);
      ahead.skipBytes(stride);
    }
  } catch (const Misfit&) {
    return;  // the reading will meet it again, and know its line
  }
}

std::size_t usualWidth(SampledRows rows) {
  std::map<std::size_t, std::size_t> rowsOfWidth;
  std::size_t usual = 1;
  for (const SampledRow& row : rows) {
    const std::size_t width = row.fields.size();
    if (++rowsOfWidth[width] > rowsOfWidth[usual] ? width > 1 : usual == 1) usual = width;
  }
  return usual;
}

ColumnProfile::ColumnProfile(SampledRows rows, std::size_t column) {
  std::size_t numbers = 0;
  std::size_t dates = 0;
  for (const SampledRow& row : rows) {
    const std::string_view field = row[column];
    if (isMissing(field)) continue;
    ++cells;
    distinct.insert(field);
    const std::optional<double> number = numberIn(field);
    if (!number) {
      dates += isDate(field) ? 1 : 0;
      continue;
    }
    ++numbers;
    zeros += *number == 0 ? 1 : 0;
    if (*number != std::floor(*number)) kind = Kind::Fractions;
    ascends = ascends && *number >= most;
    least = std::min(least, *number);
    most = std::max(most, *number);
  }
  if (numbers < cells || cells == 0) kind = dates == cells && cells > 0 ? Kind::Dates : Kind::Words;
}

double shareInCommon(const ColumnProfile& a, const ColumnProfile& b) {
  const auto shared = std::ranges::count_if(a.distinct, [&](std::string_view one) { return b.distinct.contains(one); });
  return shared == 0
             ? 0
             : static_cast<double>(shared) / static_cast<double>(std::min(a.distinct.size(), b.distinct.size()));
}

double rangeInCommon(const ColumnProfile& a, const ColumnProfile& b) {
  if (!a.isNumeric() || !b.isNumeric()) return 0;
  const double both = std::min(a.most, b.most) - std::max(a.least, b.least) + 1;
  return std::max(0.0, both) / (std::max(a.most, b.most) - std::min(a.least, b.least) + 1);
}

bool areAlike(const ColumnProfile& a, const ColumnProfile& b) {
  const bool areWholes = a.kind == ColumnProfile::Kind::Wholes && b.kind == a.kind;
  return areWholes ? rangeInCommon(a, b) >= 0.25 : shareInCommon(a, b) > 0;
}

}  // namespace coevo
