#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <unordered_map>

#include "coevo/error.hpp"
#include "network/network.hpp"
#include "network/rows.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using engine::u32;
using engine::u64;

/// Formats whose lines could pass for links.
void refuseOtherFormats(std::string_view text, const std::string& file) {
  const std::string_view head = text.substr(0, 4096);
  const auto has = [&](std::string_view mark) { return head.find(mark) != std::string_view::npos; };
  const char* format = nullptr;
  if (has("%MatrixMarket")) format = "a Matrix Market";
  if (has("*Vertices") || has("*vertices") || has("*VERTICES")) format = "a Pajek";
  if (has("graph [") || has("graph\n[") || has("graph\r\n[")) format = "a GML";
  if (has("<?xml") || has("<graphml")) format = "an XML";
  if (format != nullptr) {
    throw InputError(fmt::format("{} is {} file; save it as an edge list, with two node labels a line", file, format));
  }
}

bool isHeader(const std::vector<std::string_view>& fields) {
  const auto namesAnEnd = [](std::string_view field) {
    return isOneOf(field, {"source", "target", "from", "to", "src", "dst", "fromnodeid", "tonodeid", "id1", "id2"});
  };
  return fields.size() >= 2 && namesAnEnd(fields[0]) && namesAnEnd(fields[1]);
}

class EdgeListReader {
 public:
  EdgeListReader(std::string_view text, const std::string& file)
      : rows_(text, file), file_(file), isKonect_(text.starts_with('%')) {
    if (text.starts_with("% bip")) {
      throw InputError(file + " is bipartite, and numbers each side from 1; give the two sides different labels");
    }
  }

  Network read() {
    while (rows_.next()) {
      if (columns_ == 0 && isHeader(rows_.fields())) {
        hasHeader_ = true;
        columns_ = rows_.fields().size();
      } else {
        addRow();
      }
    }
    if (network_.labels.empty()) throw InputError(file_ + " has no links; an edge list has two node labels a line");
    refuseUnknownHeader();
    finish();
    return std::move(network_);
  }

 private:
  void addRow() {
    const auto& fields = rows_.fields();
    if (fields.size() < 2 || fields[0].empty() || fields[1].empty()) {
      rows_.fail(fmt::format("{} is not two node labels; put '#' before a line that is no link", quote(rows_.line())));
    }
    if (columns_ == 0) columns_ = fields.size();
    if (!hasHeader_) checkFurtherColumns();
    const u32 first = nodeOf(fields[0]);
    const u32 second = nodeOf(fields[1]);
    if (first == second) {
      ++loops_;
      return;
    }
    keys_.push_back(u64{std::min(first, second)} << 32 | std::max(first, second));
  }

  /// Without a header, only a weight (and in KONECT's files, a time) is sure to be no node.
  void checkFurtherColumns() const {
    const auto& fields = rows_.fields();
    if (fields.size() != columns_) {
      rows_.fail(fmt::format("{} has {} columns, but the first row has {}; put a label with spaces in quotes",
                             quote(rows_.line()), fields.size(), columns_));
    }
    if (columns_ > (isKonect_ ? 4 : 3) || !std::all_of(fields.begin() + 2, fields.end(), isNumber)) {
      rows_.fail(
          fmt::format("cannot tell which columns of {} are the nodes; keep only those two, or put them first "
                      "under the header 'source target'",
                      quote(rows_.line())));
    }
  }

  u32 nodeOf(std::string_view label) {
    const auto [entry, isNew] = nodes_.try_emplace(label, static_cast<u32>(nodes_.size()));
    if (isNew) network_.labels.emplace_back(label);
    if (nodes_.size() >= engine::maxNodeSlots) rows_.fail("there are more nodes than coevo can hold");
    return entry->second;
  }

  void refuseUnknownHeader() const {
    const auto& labels = network_.labels;
    if (hasHeader_ || labels.size() < 4 || isNumber(labels[0]) || isNumber(labels[1])) return;
    if (!std::all_of(labels.begin() + 2, labels.end(), isNumber)) return;
    if (std::ranges::count_if(keys_, [](u64 key) { return key >> 32 < 2; }) > 1) return;
    throw InputError(fmt::format("{}: the first row, {} and {}, looks like a header; put '#' before it", file_,
                                 quote(labels[0]), quote(labels[1])));
  }

  void finish() {
    std::ranges::sort(keys_);
    const std::size_t repeats = keys_.size() - (std::unique(keys_.begin(), keys_.end()) - keys_.begin());
    keys_.resize(keys_.size() - repeats);
    network_.links.reserve(keys_.size());
    for (const u64 key : keys_) network_.links.push_back({static_cast<u32>(key >> 32), static_cast<u32>(key)});

    std::string& account = network_.account;
    account = fmt::format("{}: {} nodes and {} undirected links", file_, network_.labels.size(), keys_.size());
    if (hasHeader_) account += "; header skipped";
    if (loops_ > 0) account += fmt::format("; loops dropped: {}", loops_);
    if (repeats > 0) account += fmt::format("; repeated or reversed links merged: {}", repeats);
    if (columns_ > 2) account += "; columns after the second ignored";
  }

  Rows rows_;
  std::string file_;
  bool isKonect_;
  bool hasHeader_ = false;
  std::size_t columns_ = 0;
  std::size_t loops_ = 0;
  std::unordered_map<std::string_view, u32> nodes_;
  std::vector<u64> keys_;
  Network network_;
};

}  // namespace

Network parseEdgeList(std::string_view bytes, const std::string& file) {
  const std::string_view text = plainText(bytes, file);
  refuseOtherFormats(text, file);
  Network network = EdgeListReader(text, file).read();
  network.crc32 = static_cast<u32>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
  return network;
}

}  // namespace coevo
