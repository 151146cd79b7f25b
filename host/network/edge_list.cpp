#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/table_shape.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

class EdgeListReader {
 public:
  EdgeListReader(std::string_view text, const NetworkSource& source)
      : source_(source),
        rows_(text, source.file),
        builder_(source),
        shape_(findShape(rows_, source, text.starts_with('%'))),
        isBipartite_(text.starts_with("% bip")) {
    if (text.starts_with("% asym") || text.substr(0, 1000).find("# Directed") != std::string_view::npos)
      builder_.remark(directionIgnored);
    builder_.makeRoomForLinks(std::ranges::count(text, '\n') + 1);
    if (isBipartite_) builder_.remark(sidesRenamed);
  }

  Network read() && {
    for (std::size_t row = 0; row < shape_.leadingRows && rows_.next(); ++row) {
      const bool isHeader = row + 1 == shape_.leadingRows && !shape_.header.empty();
      builder_.remark(fmt::format("{} {} skipped", isHeader ? "header" : "title", quote(rows_.line())));
    }
    rows_.next();
    const std::size_t earlyComments = rows_.comments();
    const Fields first = rows_.fields();
    do {
      addRow();
    } while (rows_.next());
    builder_.flush();

    if (rows_.comments() > earlyComments) {
      builder_.remark(fmt::format("comment lines among the links: {}", rows_.comments() - earlyComments));
    }
    remarkOnColumns();
    remarkOnDecimalLabels();
    Network network = std::move(builder_).finish(shape_.isContactList ? "a contact list" : "");
    if (shape_.header.empty() && shape_.ends[0] == 0 && shape_.ends[1] == 1) checkFirstRow(first, network);
    return network;
  }

 private:
  void addRow() {
    const Fields& fields = rows_.fields();
    const auto [from, to] = shape_.ends;
    if (fields.size() <= std::max(from, to) || fields[from].empty() || fields[to].empty()) {
      rows_.fail(fmt::format("{} is not two node labels; put '#' before a line that is no link", quote(rows_.line())));
    }
    if (fields == shape_.header) return;  // files were joined
    checkFurtherColumns();
    ++links_;
    if (!isBipartite_) return builder_.addLink(fields[from], fields[to]);
    const u32 left = builder_.addNode(fmt::format("{}{}", sidePrefixes[0], fields[from]));
    builder_.addLink(left, builder_.addNode(fmt::format("{}{}", sidePrefixes[1], fields[to])));
  }

  /// A label with a space or a comma in it would push the others along.
  void checkFurtherColumns() const {
    const Fields& fields = rows_.fields();
    const bool shifted =
        fields.size() > shape_.width && (shape_.width == 2 || shape_.thirdIsNumber) && !isNumber(fields[2]);
    if (shifted || (shape_.guessed && fields.size() != shape_.width)) {
      rows_.fail(fmt::format("{} has {} columns, but the first row has {}; put a label with spaces in quotes",
                             quote(rows_.line()), fields.size(), shape_.width));
    }
    if (shape_.guessed && !shape_.isContactList && !std::all_of(fields.begin() + 2, fields.end(), isNumber)) {
      rows_.fail(
          fmt::format("cannot tell which columns of {} are the nodes; give them with --columns", quote(rows_.line())));
    }
  }

  void remarkOnColumns() {
    if (shape_.width <= 2) return;
    builder_.remark(
        fmt::format("columns {} and {} are the nodes, and the others, such as weights or times, are ignored",
                    shape_.ends[0] + 1, shape_.ends[1] + 1));
  }

  /// As when one column of a data frame holds floating-point numbers.
  void remarkOnDecimalLabels() {
    const Labels& labels = builder_.labels();
    for (std::size_t node = 0; node < labels.size(); ++node) {
      const std::string_view label = labels[node];
      if (!label.ends_with(".0") || labels.find(label.substr(0, label.size() - 2)) == none) continue;
      return builder_.remark(
          fmt::format("beware that {} and {} are two nodes", quote(label.substr(0, label.size() - 2)), quote(label)));
    }
  }

  /// A first row whose second field is in no other may be no link at all.
  void checkFirstRow(const Fields& first, Network& network) const {
    if (links_ < 3 || first[0] == first[1] || isBipartite_) return;
    const auto isLone = [&](u32 node) {
      return std::ranges::count_if(network.links,
                                   [&](Link link) { return link.first == node || link.second == node; }) == 1;
    };
    const bool countsLinks = links_ > 5 && parseCount(first[1]) == links_ - 1;
    if (countsLinks && source_.columns.empty() && parseCount(first[0]) >= network.labels.size() - 2 && isLone(1)) {
      throw InputError(fmt::format(
          "{}: the first row, {} {}, looks like the numbers of nodes and links; put '#' before it, or if it "
          "is a link, give --columns 1,2",
          source_.file, first[0], first[1]));
    }
    if (!shape_.thirdIsNumber && !isNumber(first[0]) && !isNumber(first[1]) && isLone(0) && isLone(1)) {
      network.account +=
          fmt::format("; the first row, {} and {}, is read as a link, so put '#' before it if it is a header",
                      quote(first[0]), quote(first[1]));
    }
  }

  const NetworkSource& source_;
  Rows rows_;
  NetworkBuilder builder_;
  TableShape shape_;
  bool isBipartite_;
  std::uint64_t links_ = 0;
};

}  // namespace

Network parseEdgeList(std::string_view text, const NetworkSource& source) {
  return EdgeListReader(text, source).read();
}

}  // namespace coevo
