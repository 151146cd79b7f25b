#include "network/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/tables/adjacency_list.hpp"
#include "network/tables/adjacency_matrix.hpp"
#include "network/tables/brackets.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/dialect.hpp"
#include "network/tables/edge_list.hpp"
#include "network/tables/first_row.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Such as a list of nodes with a value for each, which has two columns too.
void refuseTablesOfNodes(SampledRows body, const EdgeReading& reading, const NetworkSource& source) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("{}:{}: {}, so this is no list of links; if it is one, give --format edge-list",
                                  source.file, body[0].lineNumber, cause));
  };
  const Fields& names = reading.heading.names;
  if (source.columns.empty() && isHeaderOfNodeTable(names))
    throw refuse(fmt::format("the header {} describes nodes", quote(fmt::format("{}", fmt::join(names, ",")))));
  const ColumnProfile first(body, reading.ends[0]);
  const ColumnProfile second(body, reading.ends[1]);
  for (const std::size_t end : reading.ends) {
    const bool isAValue =
        end < names.size() && isOneOf(names[end], {"weight", "value", "count", "time", "timestamp", "date"});
    if (isAValue) throw refuse(fmt::format("column {} is named {}", end + 1, quote(names[end])));
    const ColumnProfile& own = end == reading.ends[0] ? first : second;
    if (shareInCommon(first, second) > 0) continue;
    if (own.kind == ColumnProfile::Kind::Dates) throw refuse(fmt::format("column {} holds dates or times", end + 1));
    if (own.kind == ColumnProfile::Kind::Fractions && (first.kind != second.kind || first.neverRepeats())) {
      throw refuse(fmt::format("column {} holds fractions, as weights or times do", end + 1));
    }
  }
  const auto isInBrackets = [&](const SampledRow& row) {
    return !row.beginsWithQuote &&
           (!hasPairedBrackets(row[reading.ends[0]]) || !hasPairedBrackets(row[reading.ends[1]]));
  };
  if (2 * std::ranges::count_if(body, isInBrackets) > std::ssize(body)) {
    throw InputError(
        fmt::format("{}:{}: the brackets of {} would become parts of labels; take them out, or give --format "
                    "edge-list to keep them",
                    source.file, body[0].lineNumber, quote(body[0].line)));
  }
}

Alternative alternativeOf(const EdgeReading& reading, const Network& network) {
  const auto [first, second] = reading.ends;
  const std::string others = reading.otherColumns.empty() ? "" : ", with " + reading.otherColumns;
  return {fmt::format("a link between columns {} and {}{}: {}", first + 1, second + 1, others, sizeOf(network)),
          fmt::format("--columns {},{}", first + 1, second + 1)};
}

Network theOneEdgeList(const Sample& sample, const Heading& heading, const NetworkSource& source) {
  const SampledRows body = SampledRows(sample.rows).subspan(heading.rows);
  const std::vector<EdgeReading> readings = edgeReadings(sample, heading, source);
  if (readings.size() == 1) {
    if (!source.format) refuseTablesOfNodes(body, readings[0], source);
    return readEdgeList(sample, readings[0], source);
  }
  // Other doubts wait until the columns are chosen.
  NetworkSource lenient = source;
  lenient.wanted = {};
  lenient.assumed = {
      .header = source.assumed.header.value_or(false), .comments = true, .weights = false, .missing = false};
  std::vector<const EdgeReading*> fitting;
  std::vector<Alternative> alternatives;
  for (const EdgeReading& reading : readings) {
    try {
      alternatives.push_back(alternativeOf(reading, readEdgeList(sample, reading, lenient)));
      fitting.push_back(&reading);
    } catch (const Misfit&) {
      if (&reading == &readings.back() && fitting.empty()) throw;
    }
  }
  if (fitting.size() == 1) return readEdgeList(sample, *fitting[0], source);
  throw twoReadings(fmt::format("{}:{}", source.file, body[0].lineNumber), quote(body[0].line), alternatives);
}

/// --columns chooses among the columns of an edge list. It does not make an edge list of another table.
Network unlessColumnsAreGiven(Network network, const NetworkSource& source) {
  if (source.columns.empty()) return network;
  throw twoReadings(source.file, "the table",
                    {{fmt::format("{}: {}", namesOf(network.format.value()).words, sizeOf(network)), "no --columns"},
                     {"an edge list", "--format edge-list"}});
}

Network readTable(std::string_view text, std::optional<NetworkFormat> format, const NetworkSource& source,
                  bool hasMarkedLabels) {
  const Sample sample(text, source.file, findDialect(text, hasMarkedLabels));
  if (sample.rows.empty()) {
    const auto isMarked = [](const Rows::Comment& comment) { return beginsWithMarkedLabel(comment.line); };
    const bool mayHaveSome = std::ranges::any_of(sample.leadingComments, isMarked);
    throw InputError(source.file + " has no links; " +
                     (mayHaveSome ? "if its lines that begin with '#' are no comments, give --assume no-comments"
                                  : "an edge list has two node labels a line"));
  }
  if (format == NetworkFormat::AdjacencyMatrix) return readAdjacencyMatrix(sample, source);
  if (std::optional<Network> matrix = format ? std::nullopt : readIfAdjacencyMatrix(sample, source)) {
    return unlessColumnsAreGiven(*std::move(matrix), source);
  }
  const Heading heading = findHeading(sample, source);
  if (heading.rows == sample.rows.size()) throw InputError(source.file + " has no links below its header");
  if (format == NetworkFormat::AdjacencyList) return readAdjacencyList(sample, heading, source);
  if (std::optional<Network> lists = format ? std::nullopt : readIfAdjacencyList(sample, heading, source)) {
    return unlessColumnsAreGiven(*std::move(lists), source);
  }
  checkLoneNumber(sample, heading, source);
  return theOneEdgeList(sample, heading, source);
}

Network readWithOrWithoutComments(std::string_view text, std::optional<NetworkFormat> format,
                                  const NetworkSource& source) {
  try {
    return readTable(text, format, source, source.assumed.comments == false);
  } catch (const MarkedLabelsFound&) {
    return readTable(text, format, source, true);
  }
}

}  // namespace

Network parseTable(std::string_view text, std::optional<NetworkFormat> format, const NetworkSource& source) {
  std::optional<std::string> plain = tableOfBrackets(text);
  if (!plain && source.columns.empty() &&
      format.value_or(NetworkFormat::AdjacencyList) == NetworkFormat::AdjacencyList) {
    plain = tableOfColonLists(text);
    if (plain) format = NetworkFormat::AdjacencyList;
  }
  Network network = readWithOrWithoutComments(plain ? *plain : text, format, source);
  if (plain) network.account += "; the lists' brackets, colons and commas were turned into tabs";
  return network;
}

}  // namespace coevo
