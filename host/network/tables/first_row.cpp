#include "network/tables/first_row.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "network/builder.hpp"
#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Such as "A9" for P12 or YAL001, and "Aa" for Ana.
std::string formOf(std::string_view label) {
  std::string form;
  for (const unsigned char c : label) {
    char kind = static_cast<char>(c);
    if (std::isdigit(c) != 0) kind = '9';
    if (std::isupper(c) != 0) kind = 'A';
    if (std::islower(c) != 0 || c >= 0x80) kind = 'a';
    if (!form.ends_with(kind)) form += kind;
  }
  return form;
}

/// Whether it has the form of another label, and one that the name of a column seldom has.
bool looksLikeTheOthers(std::string_view label, SampledRows others, ColumnPair ends) {
  const std::string form = formOf(label);
  const bool isACode = form.find('9') != std::string::npos || (form == "A" && label.size() <= 4) || label.size() == 1;
  const auto isAlike = [&](std::string_view other) {
    return formOf(other) == form && (label.size() > 1 || other.size() == 1);
  };
  return isACode && std::ranges::any_of(
                        others, [&](const SampledRow& row) { return isAlike(row[ends[0]]) || isAlike(row[ends[1]]); });
}

/// Whether the first row's link is a component by itself, as few others are.
bool firstLinkStandsAlone(const Network& network) {
  if (network.links.size() < 2 || network.links[0].first != 0 || network.links[0].second != 1) return false;
  const std::vector<u32> degrees = degreesOf(network);
  const auto isAlone = [&](Link link) { return degrees[link.first] == 1 && degrees[link.second] == 1; };
  const auto others = std::count_if(network.links.begin() + 1, network.links.end(), isAlone);
  return isAlone(network.links[0]) && 4 * others < std::ssize(network.links) - 1;
}

bool mayBeAHeader(SampledRows body, ColumnPair ends, const Network& network) {
  const Fields& fields = body[0].fields;
  const SampledRows others = body.subspan(1);
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const auto isSame = [&](const SampledRow& row) { return row[column] == fields[column] && row.fields != fields; };
    if (isNumber(fields[column]) || isDate(fields[column]) || std::ranges::any_of(others, isSame)) return false;
  }
  const auto isLabel = [&](std::size_t end) { return looksLikeTheOthers(body[0][end], others, ends); };
  return std::ranges::none_of(ends, isLabel) && firstLinkStandsAlone(network);
}

/// As in "nodes links", or in Matrix Market's "rows columns entries".
bool mayCountTheRest(SampledRows body, u64 rows) {
  const Fields& fields = body[0].fields;
  if (fields.size() < 2 || fields.size() > 3 || rows < 3) return false;
  const u64 nodes = parseCount(fields[0]).value_or(0);
  const u64 links = parseCount(fields.back()).value_or(0);
  const ColumnProfile first(body.subspan(1), 0);
  const ColumnProfile second(body.subspan(1), 1);
  if (first.kind != ColumnProfile::Kind::Wholes || second.kind != first.kind || first.most > static_cast<double>(nodes))
    return false;
  const auto columns = static_cast<double>(fields.size() == 3 ? parseCount(fields[1]).value_or(0) : nodes);
  const bool mayListBothWays = fields.size() == 2 && links > nodes;
  // In a tiny list, the numbers could agree by chance. They then are labels too, and name a link that fits in.
  const bool isUnlikeALink =
      rows > 5 || static_cast<double>(std::max(nodes, links)) > std::max(first.most, second.most);
  return second.most <= columns && (links == rows - 1 || (mayListBothWays && 2 * links == rows - 1)) && isUnlikeALink;
}

}  // namespace

void checkFirstRow(const Sample& sample, const EdgeReading& reading, u64 rows, const Network& network,
                   const NetworkSource& source) {
  if (source.assumed.header || reading.heading.lastRowIsHeader() || isFromKonect(sample)) return;
  const SampledRows body = SampledRows(sample.rows).subspan(reading.heading.rows);
  const std::string place = fmt::format("{}:{}", source.file, body[0].lineNumber);
  const std::string row = "the first row, " + quote(body[0].line) + ",";
  const Alternative aLink{"a link: " + sizeOf(network), "--assume no-header"};
  if (mayCountTheRest(body, rows)) {
    if (body[0].fields.size() == 2) {
      throw twoReadings(place, row, {{"a header with the numbers of nodes and links", "--assume header"}, aLink});
    }
    throw twoReadings(place, row,
                      {{"the size of a Matrix Market file that lacks its header", "--format matrix-market"}, aLink});
  }
  if (reading.heading.names.empty() && mayBeAHeader(body, reading.ends, network)) {
    throw twoReadings(place, row, {{"a header, since its words are in no other row", "--assume header"}, aLink});
  }
}

void checkLoneNumber(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  const SampledRow& first = sample.rows[heading.rows];
  if (heading.lastRowIsHeader() || first.cells > 1 || !parseCount(first[0]) || sample.rows.size() < heading.rows + 2)
    return;
  throw twoReadings(fmt::format("{}:{}", source.file, first.lineNumber), "the first row, " + quote(first.line) + ",",
                    {{"a header with the number of nodes", "--assume header"},
                     {"a node with no link, in an adjacency list", "--format adjacency-list"}});
}

void addCountedNodes(const Heading& heading, NetworkBuilder& builder) {
  const Labels& labels = builder.labels();
  const u64 nodes = heading.count;
  if (nodes <= labels.size()) return;
  const u64 first = labels.find("0") == none ? 1 : 0;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (parseCount(labels[node]).value_or(UINT64_MAX) - first >= nodes) return;  // so it counts something else
  }
  builder.expect(nodes, 0);
  for (u64 number = first; number < first + nodes; ++number) builder.addNode(std::to_string(number));
}

}  // namespace coevo
