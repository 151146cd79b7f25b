// GDF, from GUESS and Gephi: a table of nodes below "nodedef>", and one of links below "edgedef>".
#include <fmt/format.h>

#include "network/formats/declared_graph.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Each is followed by its type, as in "weight DOUBLE".
Fields gdfColumns(std::string_view line) {
  Fields names = split(line.substr(line.find('>') + 1), ',');
  for (std::string_view& name : names) name = name.substr(0, name.find(' '));
  return names;
}

}  // namespace

Network parseGdf(std::string_view text, const NetworkSource& source) {
  const bool hasSingleQuotes = text.find(",'") != std::string_view::npos || text.find("\n'") != std::string_view::npos;
  Rows rows(text, source.file, {.separator = ',', .hasMarkedLabels = true, .quote = hasSingleQuotes ? '\'' : '"'});
  DeclaredGraph graph(source, [&](std::size_t line, const std::string& cause) {
    throw InputError(fmt::format("{}:{}: {}", source.file, line, cause));
  });
  Fields columns;
  bool isOfLinks = false;
  const auto fieldAt = [&](std::size_t column) { return column < rows.fields().size() ? rows.fields()[column] : ""; };
  const auto valueOf = [&](std::string_view name) {
    const std::size_t column = columnNamed(columns, {name});
    return column < columns.size() ? fieldAt(column) : "";
  };
  const auto textOf = [&](const std::string& name) { return std::string(valueOf(lowerCase(name))); };
  while (rows.next()) {
    if (const std::string_view start = rows.line().substr(0, 8); isOneOf(start, {"nodedef>", "edgedef>"})) {
      isOfLinks = isOneOf(start, {"edgedef>"});
      columns = gdfColumns(rows.line());
      for (std::size_t i = isOfLinks ? 2 : 1; i < columns.size(); ++i) {
        isOfLinks ? graph.builder.noteLinkAttribute(columns[i]) : graph.builder.noteNodeAttribute(columns[i]);
      }
    } else if (columns.empty()) {
      rows.fail("a GDF file begins with 'nodedef>'");
    } else if (isOfLinks) {
      if (graph.builder.wantsLinkTraits()) graph.builder.describeLink({[&] { return rows.place(); }, textOf});
      graph.link(fieldAt(0), fieldAt(1), numberIn(valueOf("weight")), rows.lineNumber());
      if (valueOf("directed") == "true") graph.builder.remark(directionIgnored);
    } else {
      graph.declare(fieldAt(0), std::string(valueOf("label")), std::string(valueOf("state")), rows.lineNumber());
      if (graph.builder.wantsAttributes()) graph.describeNode(fieldAt(0), textOf);
    }
  }
  return std::move(graph).finish(NetworkFormat::Gdf, DeclaredGraph::LabelsAre::NamesIfTheyDiffer);
}

}  // namespace coevo
