#include "network/saved_network.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {
namespace {

/// The second has weights, kinds or attributes, which a reader of the first would pass over.
std::string_view savedFormatOf(const Graph& graph) {
  return graph.weights.empty() && graph.kinds.empty() && graph.attributes.empty() ? "1" : "2";
}

/// For both formats. GML is ASCII.
std::string withEntities(std::string_view text, bool asciiOnly) {
  std::string result;
  while (!text.empty()) {
    utf8proc_int32_t character = 0;
    const auto length = std::max<utf8proc_ssize_t>(
        utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &character), 1);
    const bool special = character < ' ' || character == '"' || character == '&' || character == '<' ||
                         character == '>' || (asciiOnly && character > '~');
    result += special ? fmt::format("&#{};", character < 0 ? 0xFFFD : character) : text.substr(0, length);
    text.remove_prefix(length);
  }
  return result;
}

bool hasStateAt(const Graph& graph, std::size_t node) { return !graph.states.empty() && !graph.states[node].empty(); }

}  // namespace

bool isSavedFormat(std::string_view value, const std::string& file) {
  if (value.empty() || value == "1" || value == "2") return !value.empty();
  throw InputError(fmt::format("{}: this release reads saved networks of formats 1 and 2, not {}", file, quote(value)));
}

// Written line by line, since a document in memory would take many times the network's size.
void writeGraphMl(std::ostream& stream, const Graph& graph) {
  std::string keys;
  const auto addKey = [&](const std::string& name, std::string_view owner, std::string_view type) {
    keys += fmt::format("<key id=\"{1}.{0}\" for=\"{1}\" attr.name=\"{0}\" attr.type=\"{2}\"/>\n",
                        withEntities(name, false), owner, type);
  };
  for (const auto& attribute : graph.attributes) addKey(attribute.first, "node", "double");
  if (!graph.weights.empty()) addKey("weight", "edge", "double");
  if (!graph.kinds.empty()) addKey("kind", "edge", "string");
  stream << fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="{0}" for="graph" attr.name="{0}" attr.type="int"/>
<key id="state" for="node" attr.name="state" attr.type="string"/>
{2}<graph edgedefault="undirected">
<data key="{0}">{1}</data>
)",
                        savedFormatKey, savedFormatOf(graph), keys);
  const auto data = [](const std::string& key, const std::string& text) {
    return fmt::format("<data key=\"{}\">{}</data>", withEntities(key, false), withEntities(text, false));
  };
  std::vector<std::string> ids;
  for (std::size_t node = 0; node < graph.labels.size(); ++node) {
    ids.push_back(withEntities(graph.labels[node], false));
    std::string values = hasStateAt(graph, node) ? data("state", graph.states[node]) : "";
    for (const auto& [name, numbers] : graph.attributes) {
      if (std::isfinite(numbers[node])) values += data("node." + name, withAPoint(numbers[node]));
    }
    stream << fmt::format("<node id=\"{}\">{}</node>\n", ids.back(), values);
  }
  for (std::size_t i = 0; i < graph.links.size(); ++i) {
    std::string values = graph.weights.empty() ? "" : data("edge.weight", withAPoint(graph.weights[i]));
    if (!graph.kinds.empty()) values += data("edge.kind", graph.kinds[i]);
    stream << fmt::format("<edge source=\"{}\" target=\"{}\"{}\n", ids[graph.links[i][0]], ids[graph.links[i][1]],
                          values.empty() ? "/>" : ">" + values + "</edge>");
  }
  stream << "</graph>\n</graphml>\n";
}

void writeGml(std::ostream& stream, const Graph& graph) {
  stream << fmt::format("graph [\n  directed 0\n  {} {}\n", savedFormatKey, savedFormatOf(graph));
  for (std::size_t node = 0; node < graph.labels.size(); ++node) {
    stream << fmt::format("  node [\n    id {}\n    label \"{}\"\n", node, withEntities(graph.labels[node], true));
    if (hasStateAt(graph, node)) stream << fmt::format("    state \"{}\"\n", withEntities(graph.states[node], true));
    for (const auto& [name, numbers] : graph.attributes) {
      if (std::isfinite(numbers[node])) stream << fmt::format("    {} {}\n", name, withAPoint(numbers[node]));
    }
    stream << "  ]\n";
  }
  for (std::size_t i = 0; i < graph.links.size(); ++i) {
    stream << fmt::format("  edge [\n    source {}\n    target {}\n", graph.links[i][0], graph.links[i][1]);
    if (!graph.weights.empty()) stream << fmt::format("    weight {}\n", withAPoint(graph.weights[i]));
    if (!graph.kinds.empty()) stream << fmt::format("    kind \"{}\"\n", withEntities(graph.kinds[i], true));
    stream << "  ]\n";
  }
  stream << "]\n";
}

bool namesGml(const std::filesystem::path& path) {
  const std::string extension = lowerCase(path.extension().string());
  if (extension == ".gml") return true;
  if (extension == ".graphml" || extension == ".xml" || extension.empty()) return false;
  throw InputError(fmt::format("--save-network: '{}' should end in .graphml or .gml", path.string()));
}

void saveNetwork(const Graph& graph, const std::filesystem::path& path, bool force) {
  const Writer write = [&](std::ostream& file) { namesGml(path) ? writeGml(file, graph) : writeGraphMl(file, graph); };
  try {
    if (std::error_code absent; !force && std::filesystem::exists(path, absent)) {
      if (checksumOf(write) == checksumOf([&](std::ostream& sink) { sink << readFile(path, "file"); })) return;
      throw std::runtime_error("it holds something else; choose another name, or replace it with --force");
    }
    writeWhole(path, write);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot save the network as '{}': {}", path.string(), error.what()));
  }
}

void checkLabelsCanBeSaved(const std::vector<std::string>& labels) {
  const auto isForbidden = [](unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; };
  for (const std::string& label : labels) {
    if (std::ranges::none_of(label, isForbidden)) continue;
    throw InputError(
        fmt::format("the label {} has a control character, which GraphML cannot hold; rename the node", quote(label)));
  }
}

}  // namespace coevo
