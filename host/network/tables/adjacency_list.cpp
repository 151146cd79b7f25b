#include "network/tables/adjacency_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/column_names.hpp"
#include "network/tables/dialect.hpp"
#include "network/tables/odd_labels.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Without the missing values with which R fills up a short row.
std::size_t widthWithoutPadding(const Fields& fields) {
  std::size_t width = fields.size();
  while (width > 2 && (fields[width - 1] == "NA" || fields[width - 1] == "nan" || fields[width - 1] == "NaN")) --width;
  return width;
}

/// If the second of two columns holds whole lists, as in "1<tab>2,3,4": what separates their items. Otherwise 0.
char separatorOfLists(SampledRows body) {
  const ColumnProfile owners(body, 0);
  const auto isNarrow = [](const SampledRow& row) { return row.fields.size() <= 2; };
  if (!owners.neverRepeats() || !std::ranges::all_of(body, isNarrow)) return 0;
  for (const char separator : {',', ';', '|', ' '}) {
    std::size_t items = 0;
    std::size_t nodes = 0;
    for (const SampledRow& row : body) {
      if (row[1].find(separator) == std::string_view::npos || owners.distinct.contains(row[1])) continue;
      for (const std::string_view item : split(row[1], separator)) {
        ++items;
        nodes += owners.distinct.contains(item) || (owners.isNumeric() && parseCount(item)) ? 1 : 0;
      }
    }
    if (items > 0 && 2 * nodes >= items) return separator;
  }
  return 0;
}

struct ListedNetwork {
  Network network;
  bool hasARowForEachNode = false;
  bool listsEachLinkTwice = false;  ///< once at each end
};

ListedNetwork readLists(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  // A row of one word is a node with no link, unless it stands above a header, a blank line or numbers.
  const SampledRows body = SampledRows(sample.rows).subspan(heading.rows);
  const bool isSetApart = heading.rows > 0 && body[0].lineNumber > sample.rows[heading.rows - 1].lineNumber + 1;
  const bool hasHeading = heading.lastRowIsHeader() || isSetApart || ColumnProfile(body, 0).isNumeric();
  const char innerSeparator = separatorOfLists(body);
  NetworkBuilder builder(source);
  builder.remark(
      fmt::format("each row is a node and its neighbours, between {}", nameOfSeparator(sample.dialect().separator)));
  Rows rows = sample.reader();
  if (hasHeading) skipHeading(rows, heading, builder);
  if (!hasHeading && heading.rows > 0)
    builder.remark(fmt::format("beware that the first row, {}, is not taken for a title", quote(sample.rows[0].line)));

  u64 owners = 0;
  u64 entries = 0;
  u64 padding = 0;
  while (rows.next()) {
    Fields fields = rows.fields();
    padding += fields.size() - widthWithoutPadding(fields);
    fields.resize(widthWithoutPadding(fields));
    if (fields[0].empty()) rows.fail(quote(rows.line()) + " does not begin with a node");
    const u32 owner = builder.addNode(fields[0]);
    ++owners;
    if (innerSeparator != 0 && fields.size() == 2) {
      fields = split(fields[1], innerSeparator);
    } else {
      fields.erase(fields.begin());
    }
    std::erase(fields, "");
    for (const std::string_view label : fields) builder.addLink(owner, builder.addNode(label));
    entries += fields.size();
  }
  if (rows.comments() > 0) builder.remark(fmt::format("comment lines skipped: {}", rows.comments()));
  if (padding > 0) builder.remark(fmt::format("missing values dropped: {}", padding));
  ListedNetwork listed{std::move(builder).finish(NetworkFormat::AdjacencyList)};
  listed.hasARowForEachNode = owners == listed.network.labels.size();
  listed.listsEachLinkTwice = listed.hasARowForEachNode && entries == 2 * listed.network.links.size();
  return listed;
}

/// Once it is clear that the table is an adjacency list.
Network withLabelsChecked(ListedNetwork listed, const NetworkSource& source) {
  const OddLabels odd(listed.network.labels);
  if (!odd.missing.empty() && !odd.areAmongCodes && source.assumed.missing != false) {
    throw InputError(
        fmt::format("{}: {} may be a missing value in this adjacency list; take it out, or give --assume "
                    "no-missing if it is a label",
                    source.file, quote(odd.missing[0])));
  }
  if (!odd.mergedExample.empty()) {
    throw InputError(
        fmt::format("{}: {} spell the same number; write each node in one way", source.file, odd.mergedExample));
  }
  for (const std::string& warning : odd.warnings) listed.network.account += "; " + warning;
  return std::move(listed.network);
}

/// To see whether the table is one. If it is not, it may well have the weights or kinds that such lists lack.
ListedNetwork tryLists(const Sample& sample, const Heading& heading, NetworkSource source) {
  source.wanted = {.attributes = source.wanted.attributes};
  return readLists(sample, heading, source);
}

/// Whether a header names each column, and as an edge list's header would.
bool namesColumnsOfLinks(const Fields& names, std::size_t width) {
  const bool endsWithWeight = names.size() > 2 && namesAWeight(names.back()) && !namesAWeight(names[1]);
  return names.size() >= width && (endsWithWeight || !namedPairs(names).empty());
}

/// Each node has one row, and the rest of a row could be labels like the first.
bool fitsTheRows(SampledRows body) {
  const ColumnProfile owners(body, 0);
  const auto isLabel = [&](std::string_view field) {
    return isMissing(field) || (owners.isNumeric() ? parseCount(field).has_value() : !isNumber(field));
  };
  return owners.neverRepeats() &&
         std::ranges::all_of(body, [&](const SampledRow& row) { return std::ranges::all_of(row.fields, isLabel); });
}

}  // namespace

Network readAdjacencyList(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  return withLabelsChecked(readLists(sample, heading, source), source);
}

std::optional<Network> readIfAdjacencyList(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  const SampledRows body = SampledRows(sample.rows).subspan(heading.rows);
  const Fields& names = heading.names;
  const bool saysSo = names.size() == 2 && namesNeighbours(names[1]);
  const auto mayBeEither = [&](const SampledRow& row, const std::string& otherwise) {
    std::vector<Alternative> readings = {{"a node and its neighbours, in an adjacency list", "--format adjacency-list"},
                                         {otherwise, "--format edge-list"}};
    const bool mayHaveTags = row.fields.size() > 2 && shareInCommon({body, 0}, {body, 1}) == 0 && !isNumber(row[1]);
    if (mayHaveTags) readings.push_back({"a node, a kind of link and its neighbours, as in SIF", "--format sif"});
    return twoReadings(fmt::format("{}:{}", source.file, row.lineNumber), quote(row.line), readings);
  };
  const auto accept = [&](ListedNetwork tried) {
    return withLabelsChecked(source.wanted.ofLinks() ? readLists(sample, heading, source) : std::move(tried), source);
  };
  if (const char separator = separatorOfLists(body); separator != 0) {
    ListedNetwork listed = tryLists(sample, heading, source);
    if (saysSo || listed.listsEachLinkTwice) return accept(std::move(listed));
    const auto hasList = [&](const SampledRow& row) { return row[1].find(separator) != std::string_view::npos; };
    throw mayBeEither(*std::ranges::find_if(body, hasList), "one link");
  }
  const auto widthOf = [](const SampledRow& row) { return widthWithoutPadding(row.fields); };
  const auto [shortest, longest] = std::ranges::minmax_element(body, {}, widthOf);
  const bool isRagged = widthOf(*shortest) != widthOf(*longest);
  const bool isNamedThroughout = namesColumnsOfLinks(names, longest->fields.size());
  if ((!isRagged && widthOf(*longest) < 3) || isNamedThroughout || !fitsTheRows(body)) return std::nullopt;

  ListedNetwork listed = tryLists(sample, heading, source);
  const bool endsLikeNetworkX = listed.hasARowForEachNode && shortest->cells == 1;
  if (saysSo || listed.listsEachLinkTwice || endsLikeNetworkX) return accept(std::move(listed));
  // Words in a third column are neighbours only if they are nodes elsewhere.
  const ColumnProfile third(body, 2);
  const bool thirdHasNodes =
      third.isNumeric() || shareInCommon(third, {body, 0}) > 0 || shareInCommon(third, {body, 1}) > 0;
  if (!isRagged || widthOf(*longest) < 3 || !thirdHasNodes) return std::nullopt;
  throw mayBeEither(*longest, "one link, with further columns that vary");
}

}  // namespace coevo
