// GraphML, through pugixml, which neither recurses nor expands or fetches entities.
#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>

#include "network/builder.hpp"
#include "network/saved_network.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Without the prefix of its namespace.
std::string_view tagOf(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node childWith(pugi::xml_node parent, std::string_view tag) {
  return parent.find_child([&](pugi::xml_node child) { return tagOf(child) == tag; });
}

class GraphMlReader {
 public:
  GraphMlReader(std::string_view text, const NetworkSource& source) : text_(text), source_(source), builder_(source) {
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!parsed) fail(parsed.offset, fmt::format("this is not whole XML: {}", parsed.description()));
    root_ = document_.document_element();
    if (tagOf(root_) != "graphml") {
      fail(root_, fmt::format("this XML is {}, and not GraphML; save the network as GraphML", quote(root_.name())));
    }
  }

  Network read() && {
    pugi::xml_node graph;
    for (const pugi::xml_node child : root_.children()) {
      if (tagOf(child) != "graph") continue;
      if (!graph.empty()) fail(child, "a second graph begins here; save each in a file of its own");
      graph = child;
    }
    if (std::string_view(graph.attribute("edgedefault").value()) == "directed") builder_.remark(directionIgnored);
    if (!keyNamed("weight", "edge").empty()) builder_.remark(weightsIgnored);
    std::vector<std::string> states = readNodes(graph);
    readEdges(graph);

    Network network = std::move(builder_).finish("GraphML");
    if (std::ranges::count(states, std::string()) < std::ssize(states)) network.states = std::move(states);
    network.savedByCoevo = isSavedFormat(valueOf(graph, keyNamed(savedFormatKey, "graph")), source_.file);
    return network;
  }

 private:
  [[noreturn]] void fail(std::ptrdiff_t offset, const std::string& cause) const {
    const std::string_view before = text_.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    throw InputError(fmt::format("{}:{}: {}", source_.file, std::ranges::count(before, '\n') + 1, cause));
  }
  [[noreturn]] void fail(pugi::xml_node element, const std::string& cause) const {
    fail(element.offset_debug(), cause);
  }

  pugi::xml_node keyNamed(std::string_view name, std::string_view owner) const {
    return root_.find_child([&](pugi::xml_node key) {
      const std::string_view scope = key.attribute("for").as_string("all");
      return tagOf(key) == "key" && lowerCase(key.attribute("attr.name").value()) == name &&
             (scope == owner || scope == "all");
    });
  }

  static std::string_view valueOf(pugi::xml_node element, pugi::xml_node key) {
    if (key.empty()) return "";
    const pugi::xml_node data = element.find_child_by_attribute("key", key.attribute("id").value());
    std::string_view value = (data.empty() ? childWith(key, "default") : data).child_value();
    value.remove_prefix(std::min(value.find_first_not_of(" \t\n"), value.size()));
    return value.substr(0, value.find_last_not_of(" \t\n") + 1);
  }

  /// Gives their states.
  std::vector<std::string> readNodes(pugi::xml_node graph) {
    const pugi::xml_node stateKey = keyNamed("state", "node");
    std::vector<std::string> states;
    for (const pugi::xml_node node : graph.children()) {
      if (tagOf(node) == "hyperedge") fail(node, "coevo has no hyperedges; turn them into edges");
      if (!childWith(node, "graph").empty()) fail(node, "a graph is nested here; ungroup its nodes");
      if (tagOf(node) != "node") continue;
      const pugi::xml_attribute id = node.attribute("id");
      if (id.empty()) fail(node, "a node has no id");
      if (builder_.addNode(id.value()) != states.size()) fail(node, "two nodes have the id " + quote(id.value()));
      states.emplace_back(valueOf(node, stateKey));
    }
    return states;
  }

  void readEdges(pugi::xml_node graph) {
    for (const pugi::xml_node edge : graph.children()) {
      if (tagOf(edge) != "edge") continue;
      const auto endAt = [&](const char* name) {
        const pugi::xml_attribute id = edge.attribute(name);
        const u32 node = id.empty() ? none : builder_.labels().find(id.value());
        if (node == none) fail(edge, fmt::format("an edge's {} is {}, which is no node's id", name, quote(id.value())));
        return node;
      };
      const u32 from = endAt("source");
      builder_.addLink(from, endAt("target"));
      if (edge.attribute("directed").as_bool()) builder_.remark(directionIgnored);
    }
  }

  std::string_view text_;
  const NetworkSource& source_;
  NetworkBuilder builder_;
  pugi::xml_document document_;
  pugi::xml_node root_;
};

}  // namespace

Network parseGraphMl(std::string_view text, const NetworkSource& source) { return GraphMlReader(text, source).read(); }

}  // namespace coevo
