// SIF, which is Cytoscape's: a node, the kind of its links, and one or more other nodes. A node may also stand alone.
#include "network/builder.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"

namespace coevo {
namespace {

/// Names may have spaces in them if the file has tabs.
Fields sifFields(const WordLines& lines, bool hasTabs) {
  Fields fields = hasTabs ? split(lines.line(), '\t') : lines.words();
  std::erase(fields, "");
  return fields;
}

}  // namespace

bool isSif(std::string_view text, bool isNamedSo) {
  const bool hasTabs = text.substr(0, 1 << 16).find('\t') != std::string_view::npos;
  std::size_t width = 0;
  bool isRagged = false;
  for (WordLines lines(text, ""); lines.next() && lines.number() < 1000;) {
    if (isCommentMark(lines.line()[0])) continue;
    const Fields fields = sifFields(lines, hasTabs);
    const bool hasKind = fields.size() > 2 && (isNamedSo ? !isNumber(fields[1]) : isKindOfSif(fields[1]));
    if (fields.size() > 1 && !hasKind) return false;
    if (fields.size() > 2 && (isNumber(fields.back()) != isNumber(fields[0]) || fields[2].ends_with(','))) return false;
    isRagged = isRagged || (width > 0 && fields.size() != width);
    width = std::max(width, fields.size());
  }
  return width > 2 && (isNamedSo || isRagged);  // three columns throughout are read as a table, and checked as one
}

Network parseSif(std::string_view text, const NetworkSource& source) {
  const bool hasTabs = text.find('\t') != std::string_view::npos;
  NetworkBuilder builder(source);
  builder.noteLinkAttribute("interaction");
  for (WordLines lines(text, source.file); lines.next();) {
    if (lines[0] == "#") continue;
    const Fields fields = sifFields(lines, hasTabs);
    if (fields.size() == 2) lines.fail(quote(lines.line()) + " is not SIF's node, kind of link and other nodes");
    const u32 node = builder.addNode(fields[0]);
    const auto kindIfAsked = [&](const std::string& name) {
      return std::string(name == "interaction" ? fields[1] : "");
    };
    if (builder.wantsLinkTraits() && fields.size() > 2)
      builder.describeLink({[&] { return lines.place(); }, kindIfAsked});
    for (std::size_t i = 2; i < fields.size(); ++i) builder.addLink(node, builder.addNode(fields[i]));
  }
  return std::move(builder).finish(NetworkFormat::Sif);
}

}  // namespace coevo
