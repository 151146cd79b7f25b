#include "network/formats/recognition.hpp"

#include <map>

#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "network/tables/cells.hpp"

namespace coevo {
namespace {

std::string_view afterSpace(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\n"), text.size()));
}

bool beginsWithOneOf(std::string_view text, std::initializer_list<std::string_view> marks) {
  return std::ranges::any_of(marks, [&](std::string_view mark) { return text.starts_with(mark); });
}

InputError notRead(const std::string& file, std::string_view format) {
  return InputError{fmt::format(
      "{} is {}, which coevo does not read; save the network as GraphML, GEXF or an edge list", file, format)};
}

/// `head` is the start of the text, in lower case, as it is below.
void refuseFailedDownloads(std::string_view head, const std::string& file) {
  const auto refuse = [&](std::string_view what, std::string_view remedy) {
    return InputError(fmt::format("{} is {}, and not the data; {}", file, what, remedy));
  };
  if (head.starts_with("version https://git-lfs"))
    throw refuse("a Git LFS pointer", "run 'git lfs pull', or download the raw file");
  if (head.find("/annex/objects/") < head.find('\n')) throw refuse("a git-annex pointer", "run 'git annex get'");
  if (head.starts_with("outs:\n- ")) throw refuse("a DVC pointer", "run 'dvc pull'");
  if (beginsWithOneOf(head, {"[internetshortcut]", "[desktop entry]"}))
    throw refuse("a shortcut", "give the file that it leads to");
  const std::string_view status =
      head.starts_with("http/1")
          ? head
          : afterSpace(head.substr(std::min(head.find_first_not_of("0123456789:"), head.size())));
  const bool isAnError =
      beginsWithOneOf(status, {"not found", "forbidden", "access denied", "unauthorized", "too many requests",
                               "bad gateway", "entry not found", "invalid request"});
  if (head.starts_with("http/1") || (isAnError && head.size() < 200))
    throw refuse("a web server's error message", "download it again");
}

/// Past the declaration and the comments, and without a namespace. Empty if the text is no XML.
std::string_view rootOfXml(std::string_view head) {
  if (head.starts_with("<!doctype html")) return "html";
  const bool isDeclared = beginsWithOneOf(head, {"<?xml", "<!"});
  while (beginsWithOneOf(head, {"<?", "<!"})) {
    const std::size_t end = head.starts_with("<!--") ? head.find("-->") : head.find('>');
    head = end == std::string_view::npos ? "" : head.substr(std::min(head.find('<', end), head.size()));
  }
  if (!head.starts_with('<')) return isDeclared ? "graphml" : "";  // whose reader will say what is wrong
  std::string_view root = head.substr(1, head.find_first_of(" \t\n>/") - 1);
  root = root.substr(root.find(':') + 1);
  return isDeclared || isOneOf(root, {"graphml", "gexf", "html", "gxl", "svg"}) || head.starts_with("<graph ") ? root
                                                                                                               : "";
}

NetworkFormat formatOfXml(std::string_view root, const std::string& file) {
  if (root == "graphml") return NetworkFormat::GraphMl;
  if (root == "gexf") return NetworkFormat::Gexf;
  if (root == "html") throw InputError(file + " is a web page in HTML, and not the data; download the raw file");
  static const std::map<std::string_view, std::string_view> others = {{"graph", "XGMML"},
                                                                      {"gxl", "GXL"},
                                                                      {"dynamicnetwork", "DyNetML"},
                                                                      {"dynamicmetanetwork", "DyNetML"},
                                                                      {"sbml", "SBML"},
                                                                      {"rdf", "RDF or BioPAX"},
                                                                      {"pathway", "KGML"},
                                                                      {"entryset", "PSI-MI XML"},
                                                                      {"osm", "OpenStreetMap XML"},
                                                                      {"svg", "a picture in SVG"}};
  throw notRead(file, others.contains(root) ? std::string(others.at(root)) : "XML of the kind " + quote(root));
}

bool isJson(std::string_view head) {
  const std::string_view object = head.starts_with('[') ? afterSpace(head.substr(1)) : head;
  const std::string_view key = object.starts_with('{') ? afterSpace(object.substr(1)) : "";
  return key.starts_with('"') && afterSpace(key.substr(key.find('"', 1) + 1)).starts_with(':');
}

/// Such as: strict digraph "a name" {
bool beginsDot(std::string_view rest) {
  if (rest.starts_with("strict ")) rest = afterSpace(rest.substr(7));
  if (!beginsWithOneOf(rest, {"graph", "digraph"})) return false;
  rest = afterSpace(rest.substr(rest.find('h') + 1));
  const std::size_t afterName = rest.starts_with('"') ? rest.find('"', 1) + 1 : rest.find_first_of(" \t\n{");
  rest = afterSpace(rest.substr(std::min(afterName, rest.size())));
  return rest.starts_with('{') && !beginsWithOneOf(rest, {"{'", "{}\n"});  // which end a line of NetworkX's
}

/// By a line that only one format has. Titles and comments may come before it.
std::optional<NetworkFormat> formatByMark(std::string_view head, const std::string& file) {
  for (std::string_view rest = head; !rest.empty();
       rest = afterSpace(rest.substr(std::min(rest.find('\n'), rest.size())))) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.substr(0, 24).find("%matrixmarket") != std::string_view::npos) return NetworkFormat::MatrixMarket;
    if (beginsWithOneOf(line, {"*vertices", "* vertices", "*edges", "*arcs"})) return NetworkFormat::Pajek;
    if (line.starts_with("nodedef>")) return NetworkFormat::Gdf;
    const std::size_t graph = rest.starts_with("creator \"") ? line.rfind("graph") : 0;
    const std::string_view word = rest.substr(graph == std::string_view::npos ? 0 : graph);
    if (word.starts_with("graph") && afterSpace(word.substr(5)).starts_with('[')) return NetworkFormat::Gml;
    if (beginsDot(rest)) throw notRead(file, "in Graphviz's DOT language");
    if (beginsWithOneOf(line, {"*node data", "*tie data"})) throw notRead(file, "in NetDraw's VNA format");
    if (beginsWithOneOf(line, {"*nodes", "*undirectededges"})) throw notRead(file, "in the NWB format");
    if (line == "leda.graph") throw notRead(file, "in LEDA's format");
    if (line.starts_with("(tlp ")) throw notRead(file, "in Tulip's TLP format");
    if (beginsWithOneOf(line, {">>graph6<<", ">>sparse6<<", ">>digraph6<<"}))
      throw notRead(file, "in the graph6 format");
    if (line.starts_with("@prefix ") || (line.starts_with("<http") && line.ends_with(" ."))) throw notRead(file, "RDF");
  }
  return std::nullopt;
}

/// By the first line that is no comment.
std::optional<NetworkFormat> formatByFirstLine(std::string_view head, const std::string& file) {
  WordLines lines(head, file);
  bool found = lines.next();
  while (found && (isCommentMark(lines.line()[0]) || lines[0] == "c")) found = lines.next();
  if (lines[0] == "p" && !isNumber(lines[1]) && parseCount(lines[2]) && parseCount(lines[3]))
    return NetworkFormat::Dimacs;
  const Fields fields = split(lines.line(), ',');
  const bool hasSizes =
      fields.size() >= 4 && parseCount(fields[0]) && parseCount(fields[1]) && isOneOf(fields[2], {"u", "d"});
  if (lines[0] == "t" && lines[1] == "#") throw notRead(file, "in gSpan's format");
  const bool isDl = beginsWithOneOf(lines[0], {"dl,"}) || lines[0] == "dl";
  if (isDl && head.find("data:") != std::string_view::npos) throw notRead(file, "in UCINET's DL format");

  const bool countsNeighbours = lines.words().size() == 2 && parseCount(lines[1]);
  if (!lines.next()) return hasSizes && fields.size() == 7 ? std::optional(NetworkFormat::GraphsJl) : std::nullopt;
  if (hasSizes && std::ranges::count(lines.line(), ',') < 3) return NetworkFormat::GraphsJl;
  if (countsNeighbours && lines[1].starts_with('{')) throw notRead(file, "NetworkX's multiline adjacency list");
  return std::nullopt;
}

/// "n m", and then a line of neighbours for each node, which does not name that node.
bool isMetis(std::string_view text) {
  WordLines lines(text, "");
  bool found = lines.next();
  while (found && lines.line()[0] == '%') found = lines.next();
  const u64 nodes = parseCount(lines[0]).value_or(0);
  const u64 links = parseCount(lines[1]).value_or(0);
  if (nodes < 3 || links < 2 || lines.words().size() > 3) return false;
  const std::size_t header = lines.number();
  std::array<u64, 2> sums{};  // of the nodes at each link's two ends, which are equal if each is listed from both
  u64 entries = 0;
  while (lines.next()) {
    for (const std::string_view word : lines.words()) {
      const u64 other = parseCount(word).value_or(0);
      if (other == 0 || other > nodes || lines.number() - header > nodes) return false;
      sums = {sums[0] + lines.number() - header, sums[1] + other};
    }
    entries += lines.words().size();
    if (entries == 2 * (lines.number() - header) && entries > 2000) return false;  // an edge list, which may be long
  }
  return entries == 2 * links && sums[0] == sums[1];
}

/// Without that of its packing, as in links.sif.gz.
std::string endingOf(const std::string& name) {
  const std::filesystem::path path = lowerCase(name);
  const bool isPacked = isOneOf(path.extension().string(), {".gz", ".bz2", ".xz", ".zst"});
  return (isPacked ? path.stem() : path).extension().string();
}

}  // namespace

std::optional<NetworkFormat> recogniseFormat(const Text& text, const NetworkSource& source) {
  constexpr std::size_t headBytes = 1 << 16;
  const std::string head = lowerCase(afterSpace(text.utf8).substr(0, headBytes));
  const std::string& file = source.file;
  refuseFailedDownloads(head, file);
  if (const std::string_view root = rootOfXml(head); !root.empty()) return formatOfXml(root, file);
  if (isJson(head)) return NetworkFormat::Json;
  if (const std::optional<NetworkFormat> format = formatByMark(head, file)) return format;
  if (const std::optional<NetworkFormat> format = formatByFirstLine(head, file)) return format;

  // Whoever gives columns has a table in mind, whatever the file is called.
  const std::string ending = source.columns.empty() ? endingOf(text.member.empty() ? file : text.member) : "";
  if (isOneOf(ending, {".g6", ".s6"})) throw notRead(file, "in the graph6 format");
  if (ending == ".adjlist") return NetworkFormat::AdjacencyList;
  if (isBareMatrixMarket(text.utf8, ending == ".mtx")) return NetworkFormat::MatrixMarket;
  if (isLgl(text.utf8, ending == ".lgl", file)) return NetworkFormat::Lgl;
  if (isTgf(text.utf8)) return NetworkFormat::Tgf;
  if (source.columns.empty() && isSif(text.utf8, ending == ".sif")) return NetworkFormat::Sif;
  if (!source.assumed.header && isMetis(text.utf8)) throw notRead(file, "an adjacency list in METIS's format");
  return std::nullopt;
}

}  // namespace coevo
