#include "network/network.hpp"

#include <fmt/format.h>

#include "network/builder.hpp"
#include "network/formats/readers.hpp"
#include "network/formats/recognition.hpp"
#include "network/saved_network.hpp"
#include "network/tables/table.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

Network parseAs(NetworkFormat format, std::string_view text, const NetworkSource& source) {
  switch (format) {
    case NetworkFormat::EdgeList:
    case NetworkFormat::AdjacencyList:
    case NetworkFormat::AdjacencyMatrix:
      return parseTable(text, format, source);
    case NetworkFormat::MatrixMarket:
      return parseMatrixMarket(text, source);
    case NetworkFormat::Pajek:
      return parsePajek(text, source);
    case NetworkFormat::Gml:
      return parseGml(text, source);
    case NetworkFormat::GraphMl:
      return parseGraphMl(text, source);
    case NetworkFormat::Gexf:
      return parseGexf(text, source);
    case NetworkFormat::Json:
      return parseJsonGraph(text, source);
    case NetworkFormat::Sif:
      return parseSif(text, source);
    case NetworkFormat::Dimacs:
      return parseDimacs(text, source);
    case NetworkFormat::Lgl:
      return parseLgl(text, source);
    case NetworkFormat::Tgf:
      return parseTgf(text, source);
    case NetworkFormat::Gdf:
      return parseGdf(text, source);
    case NetworkFormat::GraphsJl:
      return parseGraphsJl(text, source);
  }
  COEVO_UNREACHABLE();
}

void checkSizesOf(const Graph& graph) {
  const auto check = [](std::size_t size, std::string_view items, std::size_t owners, std::string_view owner) {
    if (size != 0 && size != owners)
      throw InputError(fmt::format("the graph has {} {} and {} {}", owners, owner, size, items));
  };
  check(graph.states.size(), "states", graph.labels.size(), "nodes");
  check(graph.weights.size(), "weights", graph.links.size(), "links");
  check(graph.kinds.size(), "kinds", graph.links.size(), "links");
  for (const auto& [name, values] : graph.attributes)
    check(values.size(), "values of " + quote(name), graph.labels.size(), "nodes");
}

FileEntry entryOfLink(const Graph& graph, std::size_t i) {
  return {[&graph, i] {
            return fmt::format("the graph's link between {} and {}", quote(graph.labels[graph.links[i][0]]),
                               quote(graph.labels[graph.links[i][1]]));
          },
          [&graph, i](const std::string& name) -> std::string {
            if (name == "kind") return graph.kinds.empty() ? "" : graph.kinds[i];
            return graph.weights.empty() || std::isnan(graph.weights[i]) ? "" : fmt::format("{}", graph.weights[i]);
          }};
}

}  // namespace

Network parseNetwork(const Text& text, const NetworkSource& source) {
  const std::optional<NetworkFormat> format = source.format ? source.format : recogniseFormat(text, source);
  if (format && format != NetworkFormat::EdgeList && !source.columns.empty()) {
    throw InputError(
        fmt::format("--columns is for edge lists, and {} is {}; drop it", source.file, namesOf(*format).words));
  }
  Network network = format ? parseAs(*format, text.utf8, source) : parseTable(text.utf8, std::nullopt, source);
  network.crc32 = text.crc32;
  if (!text.member.empty()) network.account += "; read from its file " + quote(text.member);
  if (text.guessed) network.account += "; not UTF-8, so labels are read as Windows-1252";
  return network;
}

Network readNetwork(const std::filesystem::path& path, NetworkSource source) {
  try {
    const Text text = readText(path, "network file", mostBytesOfData());
    source.file = path == standardInput ? "standard input" : path.string();
    source.memory = availableMemory();
    return parseNetwork(text, source);
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("reading the network file '{}' needs more memory than is free", path.string()));
  }
}

Network adoptGraph(const Graph& graph, const Interruption& interruption, const WantedTraits& wanted) {
  checkSizesOf(graph);
  NetworkSource source{.file = "the graph", .interruption = interruption, .wanted = wanted};
  source.wanted.weightColumn = source.wanted.kindColumn = "";
  NetworkBuilder builder(source);
  for (const std::string& label : graph.labels) {
    const std::size_t number = builder.labels().size();
    if (builder.addNode(label) != number) throw InputError("the graph has two nodes labelled " + quote(label));
  }
  for (std::size_t i = 0; i < graph.links.size(); ++i) {
    const auto [first, second] = graph.links[i];
    if (std::max(first, second) >= graph.labels.size()) {
      throw InputError(fmt::format("the graph has {} nodes, numbered from 0, and a link from {} to {}",
                                   graph.labels.size(), first, second));
    }
    if (builder.wantsLinkTraits()) builder.describeLink(entryOfLink(graph, i));
    builder.addLink(first, second);
  }
  Network network = std::move(builder).finish();
  network.labels = graph.labels;  // as the caller spells them
  network.states = graph.states;
  network.savedByCoevo = true;
  for (const std::string& name : wanted.attributes) {
    if (graph.attributes.contains(name)) network.attributes[name] = graph.attributes.at(name);
  }
  network.crc32 = checksumOf([&](std::ostream& stream) { writeGraphMl(stream, graphOf(network)); });
  return network;
}

Graph graphOf(const Network& network) {
  Graph graph{network.labels, {}, network.states, network.weights, {}, network.attributes};
  for (const LinkKind kind : network.linkKinds) graph.kinds.push_back(network.kindNames[kind]);
  graph.links.reserve(network.links.size());
  for (const Link link : network.links) graph.links.push_back({link.first, link.second});
  return graph;
}

std::vector<u32> degreesOf(const Network& network) {
  std::vector<u32> degrees(network.labels.size());
  for (const Link link : network.links) {
    ++degrees[link.first];
    ++degrees[link.second];
  }
  return degrees;
}

std::vector<double> degreeHistogram(const Network& network) {
  std::vector<double> nodes;
  for (const u32 degree : degreesOf(network)) {
    if (degree >= nodes.size()) nodes.resize(degree + 1);
    ++nodes[degree];
  }
  return nodes;
}

std::string sizeOf(const Network& network) {
  return counted(network.labels.size(), "node") + " and " + counted(network.links.size(), "link");
}

}  // namespace coevo
