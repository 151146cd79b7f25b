#include "network/tables/number_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/labels.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/dialect.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

double numberInColumn(const Rows& rows, std::size_t column, const std::string& what) {
  const std::string_view field = column < rows.fields().size() ? rows.fields()[column] : "";
  const std::optional<double> number = numberIn(field);
  if (isMissing(field)) rows.fail(what + " is missing");
  if (!number || !std::isfinite(*number))
    rows.fail(fmt::format("{} is {}, which is no finite number", what, quote(field)));
  return *number;
}

void refuseLongerRow(const Rows& rows, std::size_t width) {
  if (rows.fields().size() > width)
    rows.fail(
        fmt::format("{} has {} columns, and the first row has {}", quote(rows.line()), rows.fields().size(), width));
}

}  // namespace

void parseTimeSeries(std::string_view text, const std::string& file, const std::string& column,
                     const std::function<void(double time, double value)>& take) {
  Rows rows(text, file, findDialect(text));
  if (!rows.next()) throw InputError(file + " has no rows");
  const Fields first = rows.fields();
  const bool hasHeader = !isNumber(first[0]) && !isDate(first[0]);
  if (first[0].empty())
    rows.fail("the first column has no name, as a column of row numbers has none; it must hold the times");
  if (first.size() < 2 || (first.size() > 2 && column.empty()))
    rows.fail(fmt::format("it has {}; give a time and a value, or choose the values with 'column'",
                          counted(first.size(), "column")));
  std::size_t ofValues = column.empty() ? 1 : columnNamed(first, {lowerCase(column)});
  if (!column.empty() && (!hasHeader || ofValues == first.size())) ofValues = parseCount(column).value_or(0) - 1;
  if (ofValues == 0 || ofValues >= first.size())
    rows.fail(fmt::format("{} has no column of values {}", quote(rows.line()), quote(column)));
  if (hasHeader && !rows.next()) throw InputError(file + " has no rows below its header");
  do {
    refuseLongerRow(rows, first.size());
    const double time = numberInColumn(rows, 0, "the time");
    const double value = numberInColumn(rows, ofValues, "the value");
    try {
      take(time, value);
    } catch (const InputError& error) {
      rows.fail(error.what());
    }
  } while (rows.next());
}

std::size_t parseAttributes(std::string_view text, const std::string& file, const std::vector<std::string>& names,
                            Network& network) {
  Rows rows(text, file, findDialect(text));
  if (!rows.next()) throw InputError(file + " has no rows");
  const Fields header = rows.fields();
  std::size_t ofLabels = columnNamed(header, {"node", "id", "label", "name"});
  if (ofLabels == header.size()) ofLabels = 0;
  std::map<std::string, std::size_t> columns;
  for (const std::string& name : names) {
    const std::size_t column = columnNamed(header, {lowerCase(name)});
    if (column == header.size()) continue;
    if (column == ofLabels) rows.fail("the table needs a column of the nodes' labels; put it first, or name it 'node'");
    columns[name] = column;
    network.attributes[name].assign(network.labels.size(), undefined);
  }
  if (columns.empty())
    rows.fail(fmt::format("the header {} names none of the model's attributes: {}", quote(rows.line()),
                          fmt::join(names, ", ")));
  const Labels labels(network.labels);
  std::vector<bool> isListed(labels.size());
  while (rows.next()) {
    refuseLongerRow(rows, header.size());
    const std::string_view label = ofLabels < rows.fields().size() ? rows.fields()[ofLabels] : "";
    const u32 node = labels.find(label);
    if (node == none) rows.fail(fmt::format("node {} is not in the network", quote(label)));
    if (isListed[node]) rows.fail(fmt::format("node {} is listed twice", quote(label)));
    isListed[node] = true;
    for (const auto& [name, column] : columns)
      network.attributes[name][node] = numberInColumn(rows, column, "its " + name);
  }
  return columns.size();
}

}  // namespace coevo
