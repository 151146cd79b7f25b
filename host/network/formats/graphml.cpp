// GraphML: nodes and edges, with data under keys that the file declares first.
#include "network/formats/readers.hpp"
#include "network/formats/xml.hpp"
#include "network/saved_network.hpp"

namespace coevo {
namespace {

bool isKeyOf(pugi::xml_node key, std::string_view owner) {
  const std::string_view scope = key.attribute("for").as_string("all");
  return tagOf(key) == "key" && (scope == owner || scope == "all");
}

pugi::xml_node keyNamed(pugi::xml_node root, std::string_view name, std::string_view owner) {
  return root.find_child(
      [&](pugi::xml_node key) { return isKeyOf(key, owner) && lowerCase(key.attribute("attr.name").value()) == name; });
}

std::string_view dataOf(pugi::xml_node element, pugi::xml_node key) {
  if (key.empty()) return "";
  const pugi::xml_node data = element.find_child_by_attribute("key", key.attribute("id").value());
  std::string_view value = (data.empty() ? childWith(key, "default") : data).child_value();
  value.remove_prefix(std::min(value.find_first_not_of(" \t\n"), value.size()));
  return value.substr(0, value.find_last_not_of(" \t\n") + 1);
}

}  // namespace

Network parseGraphMl(std::string_view text, const NetworkSource& source) {
  XmlNetwork xml(text, source, NetworkFormat::GraphMl);
  NetworkBuilder& builder = xml.nodesAndLinks.builder;
  if (std::string_view(xml.graph.attribute("edgedefault").value()) == "directed") builder.remark(directionIgnored);
  for (const pugi::xml_node key : xml.root.children()) {
    if (isKeyOf(key, "node")) builder.noteNodeAttribute(key.attribute("attr.name").value());
    if (isKeyOf(key, "edge")) builder.noteLinkAttribute(key.attribute("attr.name").value());
  }

  // NetworkX declares a name twice if some of its values are whole and others are not.
  const auto valuesOf = [&](pugi::xml_node element) {
    return [&xml, element](const std::string& name) {
      for (const pugi::xml_node key : xml.root.children()) {
        const bool isNamedSo =
            isKeyOf(key, tagOf(element)) && lowerCase(key.attribute("attr.name").value()) == lowerCase(name);
        if (isNamedSo && !dataOf(element, key).empty()) return std::string(dataOf(element, key));
      }
      return std::string();
    };
  };
  const pugi::xml_node stateKey = keyNamed(xml.root, "state", "node");
  pugi::xml_node nameKey = keyNamed(xml.root, "name", "node");  // as igraph writes it
  if (nameKey.empty()) nameKey = keyNamed(xml.root, "label", "node");
  for (const pugi::xml_node node : xml.graph.children()) {
    if (tagOf(node) == "hyperedge") xml.fail(placeOf(node), "coevo has no hyperedges; turn them into edges");
    if (!childWith(node, "graph").empty()) xml.fail(placeOf(node), "a graph is nested here; ungroup its nodes");
    if (tagOf(node) == "node") xml.declare(node, dataOf(node, nameKey), dataOf(node, stateKey), valuesOf(node));
  }
  const pugi::xml_node weightKey = keyNamed(xml.root, "weight", "edge");
  for (const pugi::xml_node edge : xml.graph.children()) {
    if (tagOf(edge) != "edge") continue;
    xml.link(edge, dataOf(edge, weightKey), valuesOf(edge));
    if (edge.attribute("directed").as_bool()) builder.remark(directionIgnored);
  }
  Network network = std::move(xml.nodesAndLinks).finish(NetworkFormat::GraphMl, DeclaredGraph::LabelsAre::Ids);
  network.savedByCoevo = isSavedFormat(dataOf(xml.graph, keyNamed(xml.root, savedFormatKey, "graph")), source.file);
  return network;
}

}  // namespace coevo
