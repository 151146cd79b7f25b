// GML: nested lists of keys and values.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "network/builder.hpp"
#include "network/rows.hpp"
#include "network/saved_network.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr int deepestList = 100;

/// The character of an entity such as "amp" or "#233", or 0.
char32_t entityCharacter(std::string_view name) {
  for (const auto& [known, character] :
       {std::pair("amp", '&'), {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return character;
  }
  if (!name.starts_with('#')) return 0;
  const bool hexadecimal = name.starts_with("#x");
  std::uint32_t number = 0;
  const char* end = name.data() + name.size();
  const bool whole =
      std::from_chars(name.data() + (hexadecimal ? 2 : 1), end, number, hexadecimal ? 16 : 10).ptr == end;
  return whole && number <= 0x10FFFF && (number < 0xD800 || number > 0xDFFF) ? number : 0;
}

std::string withoutEntities(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t length = text[at] == '&' ? text.substr(at + 1, 10).find(';') : std::string_view::npos;
    const char32_t character = length == std::string_view::npos ? 0 : entityCharacter(text.substr(at + 1, length));
    plain += character == 0 ? std::string(1, text[at]) : utf8Of(character);
    if (character != 0) at += length + 1;
  }
  return plain;
}

class GmlReader {
 public:
  GmlReader(std::string_view text, const NetworkSource& source) : text_(text), source_(source), builder_(source) {}

  Network read() && {
    bool hasGraph = false;
    forEachEntry(0, [&](std::string_view key, std::string_view value) {
      if (key != "graph" || value != "[") return false;
      if (std::exchange(hasGraph, true)) fail(key, "a second graph begins here; save each in a file of its own");
      readGraph();
      return true;
    });
    // Edges may come before their nodes.
    for (const auto& [from, to] : edges_) builder_.addLink(declared(from), declared(to));
    builder_.preferLabels(labels_);
    Network network = std::move(builder_).finish("GML");
    if (std::ranges::count(states_, std::string()) < std::ssize(states_)) network.states = std::move(states_);
    network.savedByCoevo = isSavedFormat(savedFormat_, source_.file);
    return network;
  }

 private:
  /// `token` is a part of the text.
  [[noreturn]] void fail(std::string_view token, const std::string& cause) const {
    const std::string_view before = text_.substr(0, token.data() - text_.data());
    throw InputError(fmt::format("{}:{}: {}", source_.file, std::ranges::count(before, '\n') + 1, cause));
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

  static std::string_view bare(std::string_view value) {
    return value.starts_with('"') ? value.substr(1, value.size() - 2) : value;
  }

  /// Goes through a list whose bracket is open, or at depth 0 the file. For a value of "[", take(key, value) gives
  /// whether it has read that list.
  void forEachEntry(int depth, const std::function<bool(std::string_view, std::string_view)>& take) {
    for (std::string_view key = nextToken(); depth == 0 ? !key.empty() : key != "]"; key = nextToken()) {
      const std::string_view value = nextToken();
      if (value.empty()) fail(key, "the file ends before its lists do; is it cut short?");
      if (!isName(fmt::format("a{}", key), "_-.") || value == "]") {
        fail(key, fmt::format("{} and {} are not a key and its value", quote(key), quote(value)));
      }
      if (take(key, value) || value != "[") continue;
      if (depth >= deepestList) fail(key, fmt::format("lists are nested deeper than the limit of {}", deepestList));
      forEachEntry(depth + 1, [](std::string_view, std::string_view) { return false; });
    }
  }

  void readGraph() {
    forEachEntry(1, [&](std::string_view key, std::string_view value) {
      if (key == "directed" && value == "1") builder_.remark(directionIgnored);
      if (key == savedFormatKey) savedFormat_ = bare(value);
      if (value != "[" || (key != "node" && key != "edge")) return false;
      key == "node" ? readNode(key) : readEdge(key);
      return true;
    });
  }

  /// The values of these keys in a list, each with a null address if it is not there.
  template <std::size_t Count>
  std::array<std::string_view, Count> valuesOf(const std::array<std::string_view, Count>& keys) {
    std::array<std::string_view, Count> values;
    forEachEntry(2, [&](std::string_view key, std::string_view value) {
      const auto known = std::ranges::find(keys, key);
      if (known != keys.end() && value != "[") values[known - keys.begin()] = bare(value);
      return false;
    });
    return values;
  }

  void readNode(std::string_view place) {
    const auto [id, label, name, state] = valuesOf<4>({"id", "label", "name", "state"});
    if (id.data() == nullptr) fail(place, "a node has no id");
    if (builder_.addNode(id) != labels_.size()) fail(id, "two nodes have the id " + quote(id));
    labels_.push_back(withoutEntities(label.empty() ? name : label));  // igraph writes names
    states_.push_back(withoutEntities(state));
  }

  void readEdge(std::string_view place) {
    const auto [from, to, weight, value] = valuesOf<4>({"source", "target", "weight", "value"});
    if (from.data() == nullptr || to.data() == nullptr) fail(place, "an edge lacks its source or its target");
    if (!weight.empty() || !value.empty()) builder_.remark(weightsIgnored);
    edges_.emplace_back(from, to);
  }

  u32 declared(std::string_view id) const {
    const u32 node = builder_.labels().find(id);
    if (node == none) fail(id, fmt::format("an edge ends at {}, which is no node's id", quote(id)));
    return node;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  const NetworkSource& source_;
  NetworkBuilder builder_;
  std::vector<std::string> labels_, states_;
  std::vector<std::pair<std::string_view, std::string_view>> edges_;
  std::string_view savedFormat_;
};

}  // namespace

Network parseGml(std::string_view text, const NetworkSource& source) { return GmlReader(text, source).read(); }

}  // namespace coevo
