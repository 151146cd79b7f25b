// Two formats that give the numbers of nodes and links first, and then a link on each line, between nodes numbered
// from 1.
//
//   DIMACS       p edge 4 5, and then lines such as e 1 2
//   Graphs.jl    4,5,u,name,..., and then lines such as 1,2
#include "network/builder.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"

namespace coevo {
namespace {

class NumberedList {
 public:
  NumberedList(const WordLines& lines, const NetworkSource& source) : builder(source), lines_(lines) {}

  void declare(std::string_view nodes, std::string_view links) {
    if (promised_) lines_.fail("a second graph begins here; save each in a file of its own");
    promised_ = parseCount(links);
    if (!promised_ || !parseCount(nodes))
      lines_.fail(quote(lines_.line()) + " does not give the numbers of nodes and links");
    builder.addNumberedNodes(parseCount(nodes).value_or(0));
  }

  void link(std::string_view from, std::string_view to) {
    if (!promised_) lines_.fail("a link comes before the numbers of nodes and links");
    const u32 first = nodeNumbered(from);
    builder.addLink(first, nodeNumbered(to));
    ++links_;
  }

  /// Some files count each link once for each end.
  Network finish(NetworkFormat format) && {
    if (links_ < promised_ && 2 * links_ != promised_) {
      lines_.fail(
          fmt::format("the file ends after {} of its {} links; is it cut short?", links_, promised_.value_or(0)));
    }
    return std::move(builder).finish(format);
  }

  NetworkBuilder builder;

 private:
  u32 nodeNumbered(std::string_view word) const {
    const u64 number = parseCount(word).value_or(0);
    const std::size_t nodes = builder.labels().size();
    if (number == 0 || number > nodes) lines_.fail(fmt::format("{} is not a node from 1 to {}", quote(word), nodes));
    return static_cast<u32>(number - 1);
  }

  const WordLines& lines_;
  std::optional<u64> promised_;
  u64 links_ = 0;
};

}  // namespace

Network parseDimacs(std::string_view text, const NetworkSource& source) {
  WordLines lines(text, source.file);
  NumberedList list(lines, source);
  while (lines.next()) {
    const std::string_view tag = lines[0];
    if (tag == "p") {
      list.declare(lines[2], lines[3]);
    } else if (tag == "e" || tag == "a") {
      list.builder.describeLink(lines, lines[3]);
      list.link(lines[1], lines[2]);
      if (tag == "a") list.builder.remark(directionIgnored);
      if (!lines[3].empty()) list.builder.remark(weightsIgnored);
    } else if (parseCount(tag) && lines.words().size() == 2) {  // as in the PACE challenges
      list.builder.describeLink(lines, "");
      list.link(tag, lines[1]);
    } else if (tag[0] != 'c' && tag != "n" && tag != "v" && !isCommentMark(tag[0])) {
      lines.fail(quote(lines.line()) + " does not begin with one of DIMACS's letters c, p, n, v, e or a");
    }
  }
  return std::move(list).finish(NetworkFormat::Dimacs);
}

Network parseGraphsJl(std::string_view text, const NetworkSource& source) {
  WordLines lines(text, source.file);
  NumberedList list(lines, source);
  while (lines.next()) {
    const Fields fields = split(lines.line(), ',');
    if (isCommentMark(lines.line()[0])) continue;
    if (fields.size() < 2) lines.fail(quote(lines.line()) + " is not two nodes with a comma between them");
    if (fields.size() > 3) {
      list.declare(fields[0], fields[1]);
      if (fields[2] == "d") list.builder.remark(directionIgnored);
    } else {
      list.builder.describeLink(lines, fields.size() == 3 ? fields[2] : "");
      list.link(fields[0], fields[1]);
      if (fields.size() == 3) list.builder.remark(weightsIgnored);
    }
  }
  return std::move(list).finish(NetworkFormat::GraphsJl);
}

}  // namespace coevo
