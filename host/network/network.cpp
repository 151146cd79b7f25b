#include "network/network.hpp"

#include <fmt/format.h>

#include "network/builder.hpp"
#include "network/saved_network.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string_view afterSpace(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

Network parseAs(NetworkFormat format, std::string_view text, const NetworkSource& source) {
  switch (format) {
    case NetworkFormat::MatrixMarket:
      return parseMatrixMarket(text, source);
    case NetworkFormat::Pajek:
      return parsePajek(text, source);
    case NetworkFormat::Gml:
      return parseGml(text, source);
    case NetworkFormat::GraphMl:
      return parseGraphMl(text, source);
    case NetworkFormat::EdgeList:
      return parseEdgeList(text, source);
  }
  COEVO_UNREACHABLE();
}

}  // namespace

NetworkFormat recogniseFormat(std::string_view text, const std::string& file) {
  constexpr std::size_t headBytes = 1 << 16;
  const std::string head = lowerCase(afterSpace(text).substr(0, headBytes));
  if (head.starts_with("<?xml") || head.starts_with("<!") || head.starts_with("<graphml"))
    return NetworkFormat::GraphMl;
  const bool isJson = (head.starts_with('{') && afterSpace(head.substr(1)).starts_with('"')) || head.starts_with("[[");
  if (isJson || head.starts_with("<html") || head.starts_with("<gexf")) {
    throw InputError(file + " is JSON, HTML or GEXF; save it as an edge list, GraphML, GML, Pajek or Matrix Market");
  }
  // Titles and comments may come first.
  for (std::string_view rest = head; !rest.empty();
       rest = afterSpace(rest.substr(std::min(rest.find('\n'), rest.size())))) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.substr(0, 24).find("%matrixmarket") != std::string_view::npos) return NetworkFormat::MatrixMarket;
    if (rest.starts_with("*vertices")) return NetworkFormat::Pajek;
    const std::size_t graph = rest.starts_with("creator \"") ? line.rfind("graph") : 0;
    const std::string_view word = rest.substr(graph == std::string_view::npos ? 0 : graph);
    if (word.starts_with("graph") && afterSpace(word.substr(5)).starts_with('[')) return NetworkFormat::Gml;
  }
  return NetworkFormat::EdgeList;
}

Network parseNetwork(const Text& text, const NetworkSource& source) {
  const NetworkFormat format = recogniseFormat(text.utf8, source.file);
  if (format != NetworkFormat::EdgeList && !source.columns.empty()) {
    throw InputError(fmt::format("--columns is for edge lists, and {} is in another format; drop it", source.file));
  }
  Network network = parseAs(format, text.utf8, source);
  network.crc32 = text.crc32;
  if (text.guessed) network.account += "; not UTF-8, so labels are read as Windows-1252";
  return network;
}

Network readNetwork(const std::filesystem::path& path, const std::vector<std::string>& columns,
                    const Interruption& interruption) {
  try {
    const Text text = readText(path, "network file", mostBytesOfData());
    return parseNetwork(
        text, {path == standardInput ? "standard input" : path.string(), columns, availableMemory(), interruption});
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("reading the network file '{}' needs more memory than is free", path.string()));
  }
}

Network adoptGraph(const Graph& graph, const Interruption& interruption) {
  const NetworkSource source{.file = "the graph", .interruption = interruption};
  NetworkBuilder builder(source);
  for (const std::string& label : graph.labels) {
    const std::size_t number = builder.labels().size();
    if (builder.addNode(label) != number) throw InputError("the graph has two nodes labelled " + quote(label));
  }
  for (const auto& [first, second] : graph.links) {
    if (std::max(first, second) >= graph.labels.size()) {
      throw InputError(fmt::format("the graph has {} nodes, numbered from 0, and a link from {} to {}",
                                   graph.labels.size(), first, second));
    }
    builder.addLink(first, second);
  }
  if (!graph.states.empty() && graph.states.size() != graph.labels.size()) {
    throw InputError(fmt::format("the graph has {} nodes and {} states", graph.labels.size(), graph.states.size()));
  }
  Network network = std::move(builder).finish("");
  network.labels = graph.labels;  // as the caller spells them
  network.states = graph.states;
  network.savedByCoevo = true;
  network.crc32 = checksumOf([&](std::ostream& stream) { writeGraphMl(stream, graphOf(network)); });
  return network;
}

Graph graphOf(const Network& network) {
  Graph graph{network.labels, {}, network.states};
  graph.links.reserve(network.links.size());
  for (const Link link : network.links) graph.links.push_back({link.first, link.second});
  return graph;
}

std::vector<double> degreeHistogram(const Network& network) {
  std::vector<u32> degrees(network.labels.size());
  for (const Link link : network.links) {
    ++degrees[link.first];
    ++degrees[link.second];
  }
  std::vector<double> nodes;
  for (const u32 degree : degrees) {
    if (degree >= nodes.size()) nodes.resize(degree + 1);
    ++nodes[degree];
  }
  return nodes;
}

}  // namespace coevo
