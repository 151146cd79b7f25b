#include "network/saved_network.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::string_view savedFormat = "1";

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
  if (value.empty() || value == savedFormat) return !value.empty();
  throw InputError(
      fmt::format("{}: this release reads saved networks of format {}, not {}", file, savedFormat, quote(value)));
}

// Written line by line, since a document in memory would take many times the network's size.
void writeGraphMl(std::ostream& stream, const Graph& graph) {
  stream << fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="{0}" for="graph" attr.name="{0}" attr.type="int"/>
<key id="state" for="node" attr.name="state" attr.type="string"/>
<graph edgedefault="undirected">
<data key="{0}">{1}</data>
)",
                        savedFormatKey, savedFormat);
  std::vector<std::string> ids;
  for (std::size_t node = 0; node < graph.labels.size(); ++node) {
    ids.push_back(withEntities(graph.labels[node], false));
    const std::string state =
        hasStateAt(graph, node) ? fmt::format("<data key=\"state\">{}</data>", withEntities(graph.states[node], false))
                                : "";
    stream << fmt::format("<node id=\"{}\">{}</node>\n", ids.back(), state);
  }
  for (const auto& [first, second] : graph.links) {
    stream << fmt::format("<edge source=\"{}\" target=\"{}\"/>\n", ids[first], ids[second]);
  }
  stream << "</graph>\n</graphml>\n";
}

void writeGml(std::ostream& stream, const Graph& graph) {
  stream << fmt::format("graph [\n  directed 0\n  {} {}\n", savedFormatKey, savedFormat);
  for (std::size_t node = 0; node < graph.labels.size(); ++node) {
    stream << fmt::format("  node [\n    id {}\n    label \"{}\"\n", node, withEntities(graph.labels[node], true));
    if (hasStateAt(graph, node)) stream << fmt::format("    state \"{}\"\n", withEntities(graph.states[node], true));
    stream << "  ]\n";
  }
  for (const auto& [first, second] : graph.links) {
    stream << fmt::format("  edge [\n    source {}\n    target {}\n  ]\n", first, second);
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
