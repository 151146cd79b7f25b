// GEXF, which is Gephi's: lists of nodes and of edges, with values under attributes that the file declares first.
#include "network/formats/readers.hpp"
#include "network/formats/xml.hpp"

namespace coevo {
namespace {

template <class Visit>
void forEachGrandchild(pugi::xml_node graph, std::string_view list, std::string_view tag, const Visit& visit) {
  for (const pugi::xml_node child : graph.children()) {
    if (tagOf(child) != list) continue;
    for (const pugi::xml_node grandchild : child.children()) {
      if (tagOf(grandchild) == tag) visit(grandchild);
    }
  }
}

std::string_view attValueOf(pugi::xml_node element, pugi::xml_node attribute) {
  if (attribute.empty()) return "";
  const pugi::xml_node own =
      childWith(element, "attvalues").find_child_by_attribute("for", attribute.attribute("id").value());
  return own.empty() ? childWith(attribute, "default").child_value() : own.attribute("value").value();
}

}  // namespace

Network parseGexf(std::string_view text, const NetworkSource& source) {
  XmlNetwork xml(text, source, NetworkFormat::Gexf);
  NetworkBuilder& builder = xml.nodesAndLinks.builder;
  const auto has = [](pugi::xml_node element, const char* name, std::string_view value) {
    return element.attribute(name).value() == value;
  };
  if (has(xml.graph, "defaultedgetype", "directed")) builder.remark(directionIgnored);
  if (has(xml.graph, "mode", "dynamic")) builder.remark("times ignored");

  pugi::xml_node state;
  std::map<std::pair<std::string, std::string>, pugi::xml_node> declared;  // by class and title
  const auto valuesOf = [&](pugi::xml_node element) {
    return [&declared, element](const std::string& name) {
      const auto found = declared.find({std::string(tagOf(element)), lowerCase(name)});
      return std::string(found == declared.end() ? element.attribute(name.c_str()).value()
                                                 : attValueOf(element, found->second));
    };
  };
  forEachGrandchild(xml.graph, "attributes", "attribute", [&](pugi::xml_node attribute) {
    const std::string title = attribute.attribute("title").value();
    const bool isOfNodes = has(attribute.parent(), "class", "node");
    isOfNodes ? builder.noteNodeAttribute(title) : builder.noteLinkAttribute(title);
    declared[{isOfNodes ? "node" : "edge", lowerCase(title)}] = attribute;
    if (isOfNodes && lowerCase(title) == "state") state = attribute;
  });
  forEachGrandchild(xml.graph, "nodes", "node", [&](pugi::xml_node node) {
    if (!childWith(node, "nodes").empty()) xml.fail(placeOf(node), "nodes are nested here; ungroup them");
    xml.declare(node, node.attribute("label").value(), attValueOf(node, state), valuesOf(node));
  });
  forEachGrandchild(xml.graph, "edges", "edge", [&](pugi::xml_node edge) {
    if (has(edge, "type", "directed")) builder.remark(directionIgnored);
    if (!edge.attribute("weight").empty()) builder.noteLinkAttribute("weight");
    xml.link(edge, edge.attribute("weight").value(), valuesOf(edge));
  });
  return std::move(xml.nodesAndLinks).finish(NetworkFormat::Gexf, DeclaredGraph::LabelsAre::NamesIfTheyDiffer);
}

}  // namespace coevo
