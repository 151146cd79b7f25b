// The Trivial Graph Format: a line for each node, with its id and its name; a line "#"; and a line for each link.
#include <unordered_set>

#include "network/formats/declared_graph.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"

namespace coevo {

bool isTgf(std::string_view text) {
  if (text.find('#') == std::string_view::npos) return false;
  std::unordered_set<std::string_view> ids;
  WordLines lines(text, "");
  while (lines.next() && lines.line() != "#") {
    if (isCommentMark(lines.line()[0]) || !ids.insert(lines[0]).second) return false;
  }
  std::size_t links = 0;
  for (; links < 1000 && lines.next(); ++links) {
    if (!ids.contains(lines[0]) || !ids.contains(lines[1])) return false;
  }
  return links > 0;
}

Network parseTgf(std::string_view text, const NetworkSource& source) {
  WordLines lines(text, source.file);
  DeclaredGraph graph(source, [&](std::size_t line, const std::string& cause) {
    throw InputError(fmt::format("{}:{}: {}", source.file, line, cause));
  });
  while (lines.next() && lines.line() != "#") {
    graph.declare(lines[0], std::string(trim(lines.line().substr(lines[0].size()))), "", lines.number());
  }
  if (lines.line() != "#")
    throw InputError(source.file + " is not TGF, which has a line '#' between its nodes and its links");
  while (lines.next()) {
    graph.link(lines[0], lines[1], std::nullopt, lines.number());
    if (!lines[2].empty()) graph.builder.noteLinkAttribute("label");
  }
  return std::move(graph).finish(NetworkFormat::Tgf, DeclaredGraph::LabelsAre::NamesIfTheyDiffer);
}

}  // namespace coevo
