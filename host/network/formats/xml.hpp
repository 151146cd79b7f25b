// XML, through pugixml, which neither recurses nor expands or fetches entities.
#pragma once

#include <pugixml.hpp>

#include "network/formats/declared_graph.hpp"
#include "network/formats/lines.hpp"

namespace coevo {

/// Without the prefix of its namespace.
inline std::string_view tagOf(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

inline pugi::xml_node childWith(pugi::xml_node parent, std::string_view tag) {
  return parent.find_child([&](pugi::xml_node child) { return tagOf(child) == tag; });
}

inline std::size_t placeOf(pugi::xml_node element) { return std::max<std::ptrdiff_t>(element.offset_debug(), 0); }

/// A file of GraphML or GEXF, with one graph. The text and the source must outlive it.
class XmlNetwork {
 public:
  XmlNetwork(std::string_view text, const NetworkSource& source, NetworkFormat format)
      : nodesAndLinks(source, [this](std::size_t place, const std::string& cause) { fail(place, cause); }),
        text_(text),
        file_(source.file) {
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!parsed) fail(parsed.offset, fmt::format("this is not whole XML: {}", parsed.description()));
    root = document_.document_element();
    if (tagOf(root) != namesOf(format).flag) {
      fail(placeOf(root), fmt::format("this XML is {}, and not {}", quote(root.name()), namesOf(format).words));
    }
    for (const pugi::xml_node child : root.children()) {
      if (tagOf(child) != "graph") continue;
      if (!graph.empty()) fail(placeOf(child), "a second graph begins here; save each in a file of its own");
      graph = child;
    }
  }
  XmlNetwork(const XmlNetwork&) = delete;
  XmlNetwork& operator=(const XmlNetwork&) = delete;

  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_, lineAt(text_, static_cast<std::ptrdiff_t>(offset)), cause));
  }

  /// valueOf(name) gives the text of the element's attribute of that name.
  template <class ValueOf>
  void declare(pugi::xml_node node, std::string_view name, std::string_view state, const ValueOf& valueOf) {
    const pugi::xml_attribute id = node.attribute("id");
    if (id.empty()) fail(placeOf(node), "a node has no id");
    nodesAndLinks.declare(id.value(), std::string(name), std::string(state), placeOf(node));
    if (nodesAndLinks.builder.wantsAttributes()) nodesAndLinks.describeNode(id.value(), valueOf);
  }

  template <class ValueOf>
  void link(pugi::xml_node edge, std::string_view weight, const ValueOf& valueOf) {
    if (nodesAndLinks.builder.wantsLinkTraits()) {
      const auto place = [&] {
        return fmt::format("{}:{}", file_, lineAt(text_, static_cast<std::ptrdiff_t>(placeOf(edge))));
      };
      nodesAndLinks.builder.describeLink({place, valueOf, weight});
    }
    nodesAndLinks.link(edge.attribute("source").value(), edge.attribute("target").value(), parseNumber(weight),
                       placeOf(edge));
  }

  pugi::xml_node root, graph;
  DeclaredGraph nodesAndLinks;

 private:
  std::string_view text_;
  const std::string& file_;
  pugi::xml_document document_;
};

}  // namespace coevo
