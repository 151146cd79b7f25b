// JSON, in the shapes that NetworkX, D3, Cytoscape, vis.js and pandas write: lists of nodes and links, a list of links
// alone, or each node with its neighbours.
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "network/formats/declared_graph.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"

namespace coevo {
namespace {

class JsonGraphReader {
 public:
  using Value = nlohmann::json;
  using Keys = std::initializer_list<const char*>;

  explicit JsonGraphReader(const NetworkSource& source)
      : source_(source), graph_(source, [this](std::size_t place, const std::string& cause) {
          fail(fmt::format("in item {} of its list, {}", place + 1, cause));
        }) {}

  Network read(std::string_view text) && {
    const Value root = parse(text);
    const Value& whole = innermostGraph(root);
    if (memberOf(whole, {"directed"}) == true) graph_.builder.remark(directionIgnored);
    const Value& nodes = memberOf(whole, {"nodes", "vertices"});
    const Value& links = memberOf(whole, {"links", "edges"});
    if (whole.is_array()) {
      readElements(whole);
    } else if (whole.contains("adjacency")) {
      readNodes(nodes);
      readAdjacency(whole["adjacency"]);
    } else if (links.is_array() && (nodes.is_null() ? whole.size() == 1 || (!links.empty() && links[0].is_structured())
                                                    : nodes.is_structured())) {
      readNodes(nodes);
      readLinks(links);
    } else {
      readNeighbours(whole);
    }
    return std::move(graph_).finish(NetworkFormat::Json, DeclaredGraph::LabelsAre::Ids);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: {}", source_.file, cause));
  }

  [[noreturn]] void failForShape() const {
    fail(
        "this JSON is in no shape that coevo knows. It reads node-link data, which is a list of 'nodes' with an 'id' "
        "each, "
        "and a list of 'links' or 'edges' with a 'source' and a 'target' each");
  }

  /// One value, or one on each line, which gives an array of them.
  Value parse(std::string_view text) const {
    constexpr std::size_t bytesForAByte = 20;  // that a parsed value takes
    graph_.builder.expect(0, text.size() * bytesForAByte / (3 * sizeof(Link)));
    checkDepth(text);
    const std::string strict = withNullForNaN(text);
    text = strict;
    try {
      const std::string_view first = trim(text.substr(0, text.find('\n')));
      if (!first.ends_with('}') || text.find('{', first.size()) == std::string_view::npos) return Value::parse(text);
      Value all = Value::array();
      for (const std::string_view line : split(text, '\n')) {
        if (!line.empty()) all.push_back(Value::parse(line));
      }
      return all;
    } catch (const Value::exception& error) {
      const std::string_view message = error.what();
      fail("this is not whole JSON: " + quote(trim(message.substr(message.find(']') + 1))));
    }
  }

  /// Python writes NaN and Infinity, which JSON lacks.
  static std::string withNullForNaN(std::string_view text) {
    std::string strict;
    strict.reserve(text.size());
    for (bool inText = false; !text.empty();) {
      inText = inText != (text[0] == '"');
      std::size_t length = 0;
      for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
        if (!inText && text.starts_with(word)) length = word.size();
      }
      const std::string_view plain = text.substr(0, text[0] == '\\' ? 2 : 1);
      strict += length > 0 ? "null" : plain;
      text.remove_prefix(length > 0 ? length : plain.size());
    }
    return strict;
  }

  /// Before it is parsed, since writing a value out again recurses.
  void checkDepth(std::string_view text) const {
    constexpr int deepest = 100;
    int depth = 0;
    bool inText = false;
    for (std::size_t at = 0; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
      inText = inText != (text[at] == '"');
      if (!inText && (text[at] == ']' || text[at] == '}')) --depth;
      if (!inText && (text[at] == '[' || text[at] == '{') && ++depth > deepest)
        fail(fmt::format("it is nested deeper than the limit of {}", deepest));
    }
  }

  /// The first that is there, or null.
  static const Value& memberOf(const Value& object, Keys keys) {
    static const Value nothing;
    for (const char* key : keys) {
      if (object.is_object() && object.contains(key)) return object[key];
    }
    return nothing;
  }

  // NOLINTBEGIN(bugprone-return-const-ref-from-parameter): they are only given parts of the document
  const Value& innermostGraph(const Value& root) const {
    if (root.is_object() && (root.contains("nodes") || root.contains("links") || root.contains("edges"))) return root;
    const Value& graphs = memberOf(root, {"graphs"});
    if (graphs.is_array() && graphs.size() != 1) fail("this JSON has several graphs; save each in a file of its own");
    const Value& inner = graphs.is_array() ? graphs[0] : memberOf(root, {"elements", "graph"});
    const bool isAGraph =
        inner.is_object() ? inner.contains("nodes") : inner.is_array() && !inner.empty() && inner[0].is_object();
    return isAGraph ? inner : root;
  }

  /// Cytoscape has all that describes an element under "data".
  static const Value& unwrapped(const Value& element) {
    const Value& data = memberOf(element, {"data"});
    return data.is_object() && !element.contains("id") && !element.contains("source") ? data : element;
  }
  // NOLINTEND(bugprone-return-const-ref-from-parameter)

  /// A node's id may be any value. D3 puts the whole node in its place.
  static std::string textOf(const Value& value) {
    if (value.is_null()) return "";
    if (value.is_object()) return textOf(memberOf(value, {"id", "name"}));
    return value.is_string() ? value.get<std::string>() : value.dump();
  }

  void noteKeys(const Value& element, void (NetworkBuilder::*note)(std::string_view)) {
    if (!element.is_object()) return;
    for (auto entry = element.begin(); entry != element.end(); ++entry) {
      if (!isOneOf(entry.key(), {"id", "source", "target", "from", "to"})) (graph_.builder.*note)(entry.key());
    }
  }

  static std::function<std::string(const std::string&)> valuesIn(const Value& element) {
    return [&element](const std::string& name) { return textOf(memberOf(element, {name.c_str()})); };
  }

  void declare(std::string id, const Value& node) {
    const std::string name = textOf(memberOf(node, {"name", "label"}));
    graph_.declare(id, name, textOf(memberOf(node, {"state"})), ids_.size());
    if (graph_.builder.wantsAttributes()) graph_.describeNode(id, valuesIn(node));
    noteKeys(node, &NetworkBuilder::noteNodeAttribute);
    ids_.push_back(std::move(id));
  }

  void readNodes(const Value& nodes) {
    const auto idOf = [](const Value& node) {
      return textOf(node.is_object() ? memberOf(node, {"id", "key", "name", "label"}) : node);
    };
    std::unordered_set<std::string> distinct;
    for (const Value& node : nodes) distinct.insert(idOf(unwrapped(node)));
    // Nodes with no ids go by their places, unless their names will do.
    const bool haveIds = !nodes.empty() && nodes.is_array() && !memberOf(unwrapped(nodes[0]), {"id", "key"}).is_null();
    const bool goByPlace = distinct.contains("") || (!haveIds && distinct.size() < nodes.size());
    for (auto node = nodes.begin(); node != nodes.end(); ++node) {
      if (nodes.is_object()) {
        declare(node.key(), *node);
      } else {
        declare(goByPlace ? std::to_string(ids_.size()) : idOf(unwrapped(*node)), unwrapped(*node));
      }
    }
  }

  std::array<const Value*, 2> endsOf(const Value& element) const {
    const Value& link = unwrapped(element);
    if (link.is_array() && link.size() >= 2) return {&link[0], &link[1]};
    for (const auto& [from, to] :
         {std::pair("source", "target"), {"from", "to"}, {"Source", "Target"}, {"src", "dst"}}) {
      if (link.is_object() && link.contains(from) && link.contains(to)) return {&link[from], &link[to]};
    }
    failForShape();
  }

  /// `description` is the link's own part of the document.
  void link(const std::string& from, const std::string& to, const Value& description, std::size_t place) {
    const Value& attributes = description.is_array() && description.size() == 3 ? description[2] : description;
    const Value& weight = attributes.is_object() ? memberOf(attributes, {"weight", "value"}) : attributes;
    if (graph_.builder.wantsLinkTraits()) {
      const auto where = [&] {
        return fmt::format("{}, at the link between {} and {}", source_.file, quote(from), quote(to));
      };
      graph_.builder.describeLink({where, valuesIn(attributes), weight.is_primitive() ? textOf(weight) : ""});
    }
    graph_.link(from, to, weight.is_number() ? std::optional(weight.get<double>()) : std::nullopt, place);
  }

  /// Older files give each end as its node's place in the list.
  template <class Links>
  void readLinks(const Links& links) {
    bool areIds = true;
    bool arePlaces = true;
    for (const Value& link : links) {
      for (const Value* end : endsOf(link)) {
        areIds = areIds && graph_.isDeclared(textOf(*end));
        arePlaces = arePlaces && end->is_number_unsigned() && end->get<u64>() < ids_.size();
      }
    }
    const bool goByPlace = arePlaces && !areIds;
    if (goByPlace) graph_.builder.remark("links give their nodes' places in the list, from 0");
    const auto idOf = [&](const Value* end) { return goByPlace ? ids_[end->get<u64>()] : textOf(*end); };
    std::size_t place = 0;
    for (const Value& link : links) {
      const auto [from, to] = endsOf(link);
      this->link(idOf(from), idOf(to), unwrapped(link), place++);
      noteKeys(unwrapped(link), &NetworkBuilder::noteLinkAttribute);
    }
  }

  /// Links alone, or with nodes among them.
  void readElements(const Value& elements) {
    std::vector<std::reference_wrapper<const Value>> links;
    for (const Value& element : elements) {
      const Value& own = unwrapped(element);
      if (&own != &element && !own.contains("source")) {
        declare(textOf(own), own);
      } else {
        links.emplace_back(element);
      }
    }
    readLinks(links);
  }

  void readAdjacency(const Value& lists) {
    if (!lists.is_array() || lists.size() != ids_.size()) failForShape();
    for (std::size_t node = 0; node < ids_.size(); ++node) {
      for (const Value& other : lists[node]) link(ids_[node], textOf(other), other.is_object() ? other : Value(), node);
    }
  }

  /// As NetworkX's to_dict_of_lists and to_dict_of_dicts give them. Every neighbour is a key too, or it is something
  /// else.
  void readNeighbours(const Value& lists) {
    if (!lists.is_object() || lists.size() < 2) failForShape();
    for (auto node = lists.begin(); node != lists.end(); ++node) declare(node.key(), {});
    std::size_t place = 0;
    for (const Value& neighbours : lists) {
      if (!neighbours.is_structured()) failForShape();
      for (auto other = neighbours.begin(); other != neighbours.end(); ++other) {
        const std::string id = neighbours.is_object() ? other.key() : textOf(*other);
        if (!graph_.isDeclared(id)) failForShape();
        link(ids_[place], id, neighbours.is_object() ? *other : Value(), place);
      }
      ++place;
    }
  }

  const NetworkSource& source_;
  DeclaredGraph graph_;
  std::vector<std::string> ids_;  ///< in the order of the file
};

}  // namespace

Network parseJsonGraph(std::string_view text, const NetworkSource& source) {
  return JsonGraphReader(source).read(text);
}

}  // namespace coevo
