// Every format, as people save it.
#include <fmt/format.h>
#include <iconv.h>
#include <zlib.h>

#include <random>
#include <set>
#include <sstream>

#include "network/saved_network.hpp"
#include "network/tables/rows.hpp"
#include "support/fixtures.hpp"
#include "support/text.hpp"

namespace coevo::test {
namespace {

using Links = std::set<std::set<std::string>>;
using Refusals = std::vector<std::pair<std::string, std::string>>;

Network networkIn(const std::string& bytes, const std::vector<std::string>& columns = {}) {
  return parseNetwork(decodeText(bytes, "f", 1 << 25), {"f", columns, 1 << 25});
}

Links linksOf(const Network& network) {
  Links links;
  for (const Link link : network.links) links.insert({network.labels[link.first], network.labels[link.second]});
  EXPECT_EQ(links.size(), network.links.size());
  return links;
}

Links linksOf(const std::string& bytes, const std::vector<std::string>& columns = {}) {
  return linksOf(networkIn(bytes, columns));
}

void expectRefused(const Refusals& textsAndCauses) {
  for (const auto& one : textsAndCauses) EXPECT_THAT([&] { networkIn(one.first); }, refuses(one.second)) << one.first;
}

std::string encoded(std::string text, const char* encoding) {
  iconv_t converter = iconv_open(encoding, "UTF-8");
  std::string bytes(4 * text.size() + 4, 0);
  char* in = text.data();
  char* out = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  iconv(converter, &in, &left, &out, &room);
  iconv_close(converter);
  EXPECT_EQ(left, 0);
  return bytes.substr(0, bytes.size() - room);
}

std::string gzipped(const std::string& bytes) {
  const Folder folder;
  gzFile file = gzopen(folder.path("packed").c_str(), "wb");
  gzwrite(file, bytes.data(), bytes.size());
  gzclose(file);
  return readFile(folder.path("packed"), "");
}

std::string withLineEnds(const std::string& text, const char* end) {
  std::string changed;
  for (const char c : text) changed += c == '\n' ? end : std::string(1, c);
  return changed;
}

std::vector<std::string> asPeopleSave(const std::string& text) {
  return {text,
          "\xEF\xBB\xBF" + text,
          withLineEnds(text, "\r\n"),
          withLineEnds(text, "\r"),
          withLineEnds(text, "\n\n"),
          encoded(text, "UTF-16"),
          encoded(text, "UTF-16BE"),
          encoded(text, "UTF-32"),
          gzipped(encoded(text, "UTF-16LE")),
          gzipped(text.substr(0, 20)) + gzipped(text.substr(20))};
}

TEST(Formats, AllGiveTheSameNetworkHoweverTheyAreSaved) {
  const Links named = {{"Ana", "Björn"}, {"Björn", "Chen, Li"}, {"Chen, Li", "Ana"}, {"Chen, Li", "Dee Dee"}};
  const Links numbered = {{"1", "2"}, {"2", "3"}, {"3", "1"}, {"3", "4"}};
  const std::set<std::string_view> byNumber = {"mtx", "dimacs", "lgl", "lg"};
  for (const std::string_view format : {"csv", "adjacency.tsv", "matrix.csv", "net", "gml", "graphml", "gexf", "json",
                                        "sif", "tgf", "gdf", "mtx", "dimacs", "lgl", "lg"}) {
    std::string text = readFile(dataFile(fmt::format("networks/friends.{}", format)), "");
    std::vector<std::string> variants = asPeopleSave(text);
    const bool isXml = text.starts_with("<?xml");
    if (isXml) text.replace(text.find("UTF-8"), 5, "macintosh");
    variants.push_back(encoded(text, isXml ? "MACINTOSH" : "WINDOWS-1252"));
    for (const std::string& bytes : variants) {
      const Network network = networkIn(bytes);
      EXPECT_EQ(linksOf(network), byNumber.contains(format) ? numbered : named) << format;
      EXPECT_THAT(network.account, testing::HasSubstr("5 nodes and 4 undirected links")) << format;
      EXPECT_THAT(network.account, testing::HasSubstr("isolated nodes kept: 1")) << format;
    }
  }
}

TEST(Formats, ModelAndStudyFilesAreDecodedToo) {
  const Folder folder;
  for (const std::string& bytes : asPeopleSave("# é\n" + modelText("sis"))) {
    EXPECT_EQ(loadModel(folder.write("m.toml", bytes)).rules.size(), loadModel("sis").rules.size());
  }
  for (const std::string& bytes : asPeopleSave("format = 1\nmodel = \"sis\"\nnetwork = \"é.txt\"\n")) {
    EXPECT_EQ(readStudy(folder.write("s.toml", bytes)).value().network, folder.path("é.txt"));
  }
}

TEST(EdgeList, ReadsTheSameAsPeopleWriteIt) {
  for (const char* text : {"1 2\n2 30\n",
                           "1\t2\r\n2\t30",
                           "1,2\r2,30\r",
                           "\357\273\2771;2;0,5\n2;30;1\n;;\n",
                           "1|2\n2|30\n",
                           "# c\n\n  1   2  \n% c\n2 \t30\n",
                           "% sym\n1 2 1 99\n2 30 1 98\n",
                           "1 2\t0.5\n2 30\t1e-3\n",
                           "Source,Target,Type\n1,2,Undirected\n2,30,Undirected\n",
                           "\"1\",\"2\"\n\"2\", \"30\"\n",
                           "1 2 {}\n2 30 {'weight': 1, 'x': 2}\n",
                           "1 2\n2 1\n30 2\n2 30\n1 1\n",
                           "ego alter\n1 2\n2 30\n",
                           "My network, 2024\n\nleft right\n1 2\n2 30\n",
                           "My network\n1, 2\n2, 30\n",
                           "sep=;\n1;2\n2;30\n",
                           ",from,to\n0,1,2\n1,2,30\n",
                           "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 30\n",
                           "\tfrom\tto\n0\t1\t2\n1\t2\t30\n",
                           "1\t\t2\n2\t30\n",
                           "t i j\n20 1 2\n40 2 30\n",
                           "time,a,b\n5,1,2\n6,2,30\n",
                           "source,target\n1,2\nsource,target\n2,30\n",
                           "note\tsource\ttarget\nx\t1\t2\ny\t2\t30\n",
                           "id\tnote\tsource\ttarget\n7\t\t1\t2\n8\tx\t2\t30\n"}) {
    EXPECT_EQ(linksOf(text), (Links{{"1", "2"}, {"2", "30"}})) << text;
  }
  for (const char* text :
       {"Friends\na,b\nb,c\n", "Exported,today\nsource,target\na,b\nb,c\n", "Node A;Node B\na;b\nb;c\n",
        "who,whom,weight\na,b,1\nb,c,2\n", "Friends at our school\n\na b\nb c\n"}) {
    EXPECT_EQ(linksOf(text), (Links{{"a", "b"}, {"b", "c"}})) << text;
  }
}

TEST(EdgeList, TakesAnyLabels) {
  const Links expected = {{"São Paulo", "New York, NY"}, {"007", "7"}, {"7", "x"}, {"x", "São Paulo"}};
  EXPECT_EQ(linksOf("São Paulo\tNew York, NY\n007\t7\n7\tx\nx\tSão Paulo\n"), expected);
  EXPECT_EQ(linksOf("São Paulo,\"New York, NY\"\n007,7\n7,x\nx,São Paulo\n"), expected);
  EXPECT_EQ(linksOf("\"São Paulo\" \"New York, NY\"\n007 7\n7 x\nx \"São Paulo\"\n"), expected);
  EXPECT_EQ(linksOf("é,a\ne\u0301\u00a0,\"b \"\"c\"\"\"\n"), (Links{{"é", "a"}, {"é", "b \"c\""}}));
  // Labels that could pass for a header.
  EXPECT_EQ(linksOf("node1 node2\nnode3 node4\n").size(), 2);
  EXPECT_EQ(linksOf("go to\nfrom to\nto be\n").size(), 3);
  EXPECT_EQ(linksOf("hub 1\n1 2\n2 3\n").size(), 3);
}

TEST(EdgeList, SaysWhatItLeftOutAndKeepsALoopsNode) {
  EXPECT_EQ(networkIn("a b 1\nb a 2\nc c 1\n").account,
            "f: 3 nodes and 1 undirected links, from an edge list; the nodes are columns 1 and 2 of 3, between blanks; "
            "other columns ignored; isolated nodes kept: 1; loops dropped: 1; repeated or reversed links merged: 1");
  EXPECT_THAT(networkIn("pupil friend\na b\nb c\n").account, testing::HasSubstr("header 'pupil friend' skipped"));
  EXPECT_THAT(networkIn("\xE9 a\n").account, testing::HasSubstr("Windows-1252"));
  EXPECT_EQ(networkIn("1 2").crc32, 0x87bb2397);  // by another implementation
}

TEST(EdgeList, NeverTakesTimesForNodes) {
  std::string contacts;
  for (int i = 0; i < 60; ++i) contacts += fmt::format("{} {} {}\n", 1000 + 7 * i, 1 + i % 3, 1 + (i + 1) % 3);
  const Links triangle = {{"1", "2"}, {"2", "3"}, {"1", "3"}};
  EXPECT_EQ(linksOf(contacts), triangle);
  EXPECT_EQ(linksOf(withLineEnds(contacts, " MED ADM\n")), triangle);
  const std::string few = "20 1 2\n40 1 3\n60 2 3\n";
  expectRefused({{few, "--columns"}, {"20 1157 1232\n40 1157 1191\n", "--columns"}, {"20 1 2 MED ADM\n", "--columns"}});
  EXPECT_EQ(linksOf(few, {"2", "3"}), triangle);
  EXPECT_EQ(linksOf("when who whom\n" + few, {"WHO", "whom"}), triangle);
  EXPECT_EQ(linksOf("1 2 1\n2 3 2\n1 3 3\n"), triangle);
  EXPECT_THAT([&] { networkIn(few, {"2", "4"}); }, refuses("no 4"));
  EXPECT_THAT([&] { networkIn(few, {"who", "whom"}); }, refuses("no header with who and whom"));
}

TEST(Formats, KeepTheSidesOfABipartiteNetworkApart) {
  const Links expected = {{"left1", "right1"}, {"left2", "right1"}};
  EXPECT_EQ(linksOf("% bip unweighted\n1 1\n2 1\n"), expected);
  EXPECT_EQ(linksOf("%%MatrixMarket matrix coordinate pattern general\n2 1 2\n1 1\n2 1\n"), expected);
}

TEST(Formats, ReadDenseMatrices) {
  EXPECT_EQ(linksOf("%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n2\n0\n1\n0\n"),
            (Links{{"1", "3"}, {"2", "3"}}));
  EXPECT_EQ(linksOf("*Vertices 3\n*Matrix\n0 0 1\n0 0 0\n0 1 0\n"), (Links{{"1", "3"}, {"2", "3"}}));
  EXPECT_EQ(linksOf("*Vertices 3 2\n*Matrix\n1\n1\n"), (Links{{"1", "3"}, {"2", "3"}}));
}

TEST(Formats, RefuseWhatTheyCouldMisread) {
  const std::string matrix = "%%MatrixMarket matrix coordinate pattern general\n";
  expectRefused({
      {"", "has no links"},
      {"1 2\n3\n", "f:2: '3' is not two node labels"},
      {"a b\r\n\r\nNew York c\r\n", "f:3: 'New York c' has 3 columns"},
      {"source target\na b\nNew York c\n", "has 3 columns"},
      {"New York Boston\n", "--columns 2,3"},
      {"4 6\n0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n", "the numbers of nodes and links"},
      {"source,weight\na,1\nb,2\n", "column 2 is named 'weight'"},
      {"1,2\n#N/A,3\n", "f:2: #N/A is a spreadsheet"},
      {"\"a b\n", "never closed"},
      {gzipped("1 2\n2 3\n").substr(0, 20), "cut short"},
      {"PK\x03\x04", "damaged or cut short"},
      {"{\"nodes\": []}", "JSON"},
      {"\xFF\xFE\x31", "not UTF-16LE"},
      {matrix + "3 3 2\n1 2\n", "cut short"},
      {matrix + "3 3 1\n1 2\n1 3\n", "f:4: there are more entries"},
      {matrix + "3 3 1\n0 2\n", "not a row from 1 to 3"},
      {"*Vertices 2\n*Edges\n1 3\n", "f:3: '3' is not a vertex"},
      {"*Vertices 2\n*Edgse\n", "did you mean '*edges'"},
      {"graph [\nnode [ id 1 ]\n", "cut short"},
      {"graph [ node [ id 1 ]\nnode [ id 1 label \"b\" ] ]", "f:2: two nodes have the id"},
      {"graph [ node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 ] ]", "no node's id"},
      {"graph [ coevoformat 99 node [ id 1 ] ]", "saved networks of formats 1 and 2"},
      {"<graphml><graph><node id='a'/>", "not whole XML"},
      {"<?xml version='1.0'?><gxl/>", "GXL"},
      {"<graphml><graph><node id='a'/>\n<edge source='b' target='c'/></graph></graphml>", "f:2: an edge ends at 'b'"},
      {"<graphml><graph><node id='a'><graph/></node></graph></graphml>", "nested"},
  });
}

TEST(Formats, RefuseWhatIsPastTheLimits) {
  std::string deep = "graph [";
  for (int i = 0; i < 200; ++i) deep += " a [";
  expectRefused({{"*Vertices 300000000\n", "the limits are"},
                 {"*Vertices 100000000\n", "MB of memory"},
                 {"%%MatrixMarket matrix coordinate\n18446744073709551615 18446744073709551615 1\n", "the limits are"},
                 {deep, "nested deeper"},
                 {std::string().append(longestLine + 1, 'a'), "longer than the limit"}});
  EXPECT_THAT([] { decodeText(gzipped(std::string(3'000'000, '\n')), "f", 2'000'000); }, refuses("limit of 2 MB"));
  std::string key;
  for (int i = 0; i < 2000; ++i) key += "a.";
  EXPECT_THAT([&] { parseModel(key + "a = 1", "f"); }, refuses("nested deeper"));
}

/// Every node has a link, so that an edge list can hold it.
Graph randomGraph(std::mt19937& random) {
  const std::vector<std::string> pieces = {"a",  "B", "7",     " ", "é", "漢", ",", ";",
                                           "\"", "'", "&amp;", "<", "]", "#",  "%", "*"};
  Graph graph;
  std::set<std::array<std::uint32_t, 2>> links;
  for (std::uint32_t node = 0, nodes = 3 + random() % 20; node < nodes; ++node) {
    std::string label;
    for (int i = random() % 12; i > 0; --i) label += pieces[random() % pieces.size()];
    graph.labels.push_back(fmt::format("x{}y{}", label, node));
    graph.states.emplace_back(random() % 2 == 0 ? "S" : "I");
    for (int i = 0; node > 0 && i < 2; ++i) links.insert({static_cast<std::uint32_t>(random() % node), node});
  }
  graph.links.assign(links.begin(), links.end());
  return graph;
}

TEST(Formats, ManyLinksAreSortedAndMergedAsASetWouldHaveThem) {
  std::mt19937 random(1);
  Graph graph;
  for (int node = 0; node < 3000; ++node) graph.labels.push_back(std::to_string(node));
  std::set<std::array<std::uint32_t, 2>> expected;
  while (graph.links.size() < 40'000) {
    const std::uint32_t a = random() % (graph.links.size() % 2 == 0 ? 3 : 3000);  // hubs fill a bucket
    const std::uint32_t b = random() % 3000;
    graph.links.push_back({a, b});
    if (a != b) expected.insert({std::min(a, b), std::max(a, b)});
  }
  EXPECT_TRUE(std::ranges::equal(graphOf(adoptGraph(graph)).links, expected));
}

std::string inQuotes(const std::string& label) {
  std::string text = "\"";
  for (const char c : label) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

TEST(Formats, RandomGraphsComeBackFromEach) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Graph graph = randomGraph(random);
    const char separator = " \t,;"[trial % 4];
    std::string table = trial % 3 == 0 ? fmt::format("from{}to\n", separator) : "";
    std::string pairs;
    for (const auto [a, b] : graph.links) {
      table += inQuotes(graph.labels[a]) + separator + inQuotes(graph.labels[b]) + '\n';
      pairs += fmt::format("{} {}\n", b + 1, a + 1);
    }
    EXPECT_EQ(linksOf(table), linksOf(adoptGraph(graph))) << table;

    std::string pajek = fmt::format("*Vertices {}\n", graph.labels.size());
    for (std::size_t node = 0; node < graph.labels.size(); ++node)
      pajek += fmt::format("{} {}\n", node + 1, inQuotes(graph.labels[node]));
    const Graph fromPajek = graphOf(networkIn(pajek.append("*Edges\n").append(pairs)));
    EXPECT_EQ(std::tie(fromPajek.labels, fromPajek.links), std::tie(graph.labels, graph.links));
    EXPECT_EQ(graphOf(networkIn(fmt::format("%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {1}\n{2}",
                                            graph.labels.size(), graph.links.size(), pairs)))
                  .links,
              graph.links);
    for (const auto write : {writeGml, writeGraphMl}) {
      std::ostringstream text;
      write(text, graph);
      const Graph again = graphOf(networkIn(text.str()));
      EXPECT_EQ(std::tie(again.labels, again.links, again.states), std::tie(graph.labels, graph.links, graph.states));
    }
  }
}

}  // namespace
}  // namespace coevo::test
