// LGL: a line "# node", and below it that node's neighbours, one on each line, perhaps with a weight.
#include <unordered_set>

#include "network/builder.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"

namespace coevo {

bool isLgl(std::string_view text, bool isNamedSo, const std::string& file) {
  std::unordered_set<std::string_view> owners;
  std::unordered_set<std::string_view> neighbours;
  bool hasBareNeighbour = false;
  bool couldBeLinks = true;  // of an edge list, with comments among them
  bool hasLaterOwner = false;
  for (WordLines lines(text, file); lines.next() && lines.number() < 5000;) {
    if (lines.words().size() > 2 || (lines[0] == "#" ? lines[1].empty() : owners.empty())) return false;
    if (lines[0] == "#") {
      owners.insert(lines[1]);
      hasLaterOwner = hasLaterOwner || !neighbours.empty();
      continue;
    }
    if (lines.line().find_first_of(",;|") != std::string_view::npos || (!lines[1].empty() && !isNumber(lines[1])))
      return false;
    neighbours.insert(lines[0]);
    hasBareNeighbour = hasBareNeighbour || lines[1].empty();
    couldBeLinks = couldBeLinks && parseCount(lines[0]) && parseCount(lines[1]);
  }
  if (neighbours.empty()) return false;
  const bool ownersAreNodes =
      std::ranges::any_of(owners, [&](std::string_view owner) { return neighbours.contains(owner); });
  if (isNamedSo || (hasLaterOwner && !couldBeLinks && (ownersAreNodes || hasBareNeighbour))) return true;
  if (!hasLaterOwner || !ownersAreNodes) return false;
  throw twoReadings(file, "the file",
                    {{"LGL: after each '# node' come its neighbours and their weights", "--format lgl"},
                     {"an edge list, with comments among the links", "--format edge-list"}});
}

Network parseLgl(std::string_view text, const NetworkSource& source) {
  NetworkBuilder builder(source);
  u32 owner = none;
  for (WordLines lines(text, source.file); lines.next();) {
    const bool namesOwner = lines[0] == "#" && lines.words().size() == 2;
    const std::optional<double> weight = numberIn(lines[1]);
    if (namesOwner) {
      owner = builder.addNode(lines[1]);
      continue;
    }
    if (owner == none || lines.words().size() > (weight ? 2 : 1)) {
      lines.fail(quote(lines.line()) + " is neither LGL's '# node' nor a neighbour below one");
    }
    if (weight) builder.noteLinkAttribute("weight");
    if (weight.value_or(1) != 1) builder.remark(weightsIgnored);
    builder.describeLink(lines, lines[1]);
    builder.addLink(owner, builder.addNode(lines[0]), weight == 0);
  }
  return std::move(builder).finish(NetworkFormat::Lgl);
}

}  // namespace coevo
