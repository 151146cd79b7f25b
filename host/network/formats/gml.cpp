// GML: nested lists of keys and values.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "network/formats/declared_graph.hpp"
#include "network/formats/entities.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/saved_network.hpp"

namespace coevo {
namespace {

constexpr int deepestList = 100;

class GmlReader {
 public:
  GmlReader(std::string_view text, const NetworkSource& source)
      : text_(text),
        source_(source),
        graph_(source, [this](std::size_t place, const std::string& cause) { fail(text_.substr(place), cause); }) {}

  Network read() && {
    bool hasGraph = false;
    forEachEntry(0, [&](std::string_view key, std::string_view value) {
      if (key != "graph" || value != "[") return false;
      if (std::exchange(hasGraph, true)) fail(key, "a second graph begins here; save each in a file of its own");
      readGraph();
      return true;
    });
    Network network = std::move(graph_).finish(NetworkFormat::Gml, DeclaredGraph::LabelsAre::NamesIfTheyDiffer);
    network.savedByCoevo = isSavedFormat(savedFormat_, source_.file);
    return network;
  }

 private:
  /// `token` is a part of the text.
  [[noreturn]] void fail(std::string_view token, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", source_.file, lineAt(text_, token.data() - text_.data()), cause));
  }

  /// A bracket, a word, or a text with its quotes. It is empty at the end.
  std::string_view nextToken() {
    const auto skipTo = [&](std::size_t place) { at_ = std::min(place, text_.size()); };
    for (skipTo(text_.find_first_not_of(" \t\n", at_)); text_.substr(at_).starts_with('#');) {
      skipTo(text_.find_first_not_of(" \t\n", text_.find('\n', at_)));
    }
    const std::string_view rest = text_.substr(at_);
    std::size_t length = std::min<std::size_t>(1, rest.size());
    if (rest.starts_with('"')) {
      length = rest.find('"', 1) + 1;
      if (length == 0) fail(rest, "a quote is never closed");
    } else if (!rest.starts_with('[') && !rest.starts_with(']')) {
      length = std::min(rest.find_first_of(" \t\n[]\""), rest.size());
    }
    at_ += length;
    return rest.substr(0, length);
  }

  static bool isKey(std::string_view token) {
    return std::ranges::all_of(
        token, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.' || c >= 0x80; });
  }

  static std::string_view bare(std::string_view value) {
    return value.starts_with('"') ? value.substr(1, value.size() - 2) : value;
  }

  /// Goes through a list whose bracket is open, or at depth 0 the file. For a value of "[", take(key, value) gives
  /// whether it has read that list.
  void forEachEntry(int depth, const std::function<bool(std::string_view, std::string_view)>& take) {
    for (std::string_view key = nextToken(); depth == 0 ? !key.empty() : key != "]"; key = nextToken()) {
      const std::string_view value = nextToken();
      if (value.empty()) fail(key, "the file ends before its lists do; is it cut short?");
      if (!isKey(key) || value == "]") {
        fail(key, fmt::format("{} and {} are not a key and its value", quote(key), quote(value)));
      }
      if (take(key, value) || value != "[") continue;
      if (depth >= deepestList) fail(key, fmt::format("lists are nested deeper than the limit of {}", deepestList));
      forEachEntry(depth + 1, [](std::string_view, std::string_view) { return false; });
    }
  }

  void readGraph() {
    forEachEntry(1, [&](std::string_view key, std::string_view value) {
      if (key == "directed" && value == "1") graph_.builder.remark(directionIgnored);
      if (key == savedFormatKey) savedFormat_ = bare(value);
      if (value != "[" || (key != "node" && key != "edge")) return false;
      key == "node" ? readNode(key) : readEdge(key);
      return true;
    });
  }

  /// The values of these keys in a list, each with a null address if it is not there. Keys after the first `structural`
  /// ones are attributes.
  template <std::size_t Count>
  std::array<std::string_view, Count> valuesOf(const std::array<std::string_view, Count>& keys,
                                               std::ptrdiff_t structural,
                                               void (NetworkBuilder::*note)(std::string_view)) {
    std::array<std::string_view, Count> values;
    const bool keepsAll = graph_.builder.wantsAttributes() || graph_.builder.wantsLinkTraits();
    entries_.clear();
    forEachEntry(2, [&](std::string_view key, std::string_view value) {
      if (keepsAll && value != "[") entries_[lowerCase(key)] = bare(value);
      const auto known = std::ranges::find(keys, key);
      if (known != keys.end() && value != "[") values[known - keys.begin()] = bare(value);
      if (known - keys.begin() >= structural) (graph_.builder.*note)(key);
      return false;
    });
    return values;
  }

  /// In the list that valuesOf() has last read.
  std::function<std::string(const std::string&)> lastValues() const {
    return [this](const std::string& name) {
      return entries_.contains(lowerCase(name)) ? withoutEntities(entries_.at(lowerCase(name))) : "";
    };
  }

  std::size_t placeOf(std::string_view token) const { return token.data() - text_.data(); }

  void readNode(std::string_view start) {
    const auto [id, label, name, state] =
        valuesOf<4>({"id", "label", "name", "state"}, 1, &NetworkBuilder::noteNodeAttribute);
    const std::string_view shown = label.empty() ? name : label;  // igraph writes names
    if (id.data() == nullptr && shown.empty()) fail(start, "a node has no id");
    graph_.declare(id.data() == nullptr ? shown : id, withoutEntities(shown), withoutEntities(state), placeOf(start));
    if (graph_.builder.wantsAttributes()) graph_.describeNode(id.data() == nullptr ? shown : id, lastValues());
  }

  void readEdge(std::string_view start) {
    const auto [from, to, weight, value] =
        valuesOf<4>({"source", "target", "weight", "value"}, 2, &NetworkBuilder::noteLinkAttribute);
    if (from.data() == nullptr || to.data() == nullptr) fail(start, "an edge lacks its source or its target");
    const auto place = [&] { return fmt::format("{}:{}", source_.file, lineAt(text_, start.data() - text_.data())); };
    if (graph_.builder.wantsLinkTraits())
      graph_.builder.describeLink({place, lastValues(), weight.empty() ? value : weight});
    graph_.link(from, to, parseNumber(weight.empty() ? value : weight), placeOf(start));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  const NetworkSource& source_;
  DeclaredGraph graph_;
  std::string_view savedFormat_;
  std::map<std::string, std::string_view> entries_;
};

}  // namespace

Network parseGml(std::string_view text, const NetworkSource& source) { return GmlReader(text, source).read(); }

}  // namespace coevo
