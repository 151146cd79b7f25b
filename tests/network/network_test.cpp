#include <fmt/format.h>

#include <set>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using Links = std::set<std::set<std::string>>;

Links linksOf(const std::string& text) {
  const Network network = parseEdgeList(text, "f");
  Links links;
  for (const engine::Link link : network.links) links.insert({network.labels[link.first], network.labels[link.second]});
  EXPECT_EQ(links.size(), network.links.size());
  return links;
}

TEST(EdgeList, ReadsTheSameAsPeopleSaveIt) {
  for (const char* text : {"1 2\n2 30\n", "1\t2\r\n2\t30", "1,2\r2,30\r", "\357\273\2771;2;0,5\n2;30;1\n;;\n",
                           "# c\n\n  1   2  \n% c\n2 \t30\n", "% sym\n1 2 1 99\n2 30 1 98\n", "1 2\t0.5\n2 30\t1e-3\n",
                           "Source,Target,Type\n1,2,Undirected\n2,30,Undirected\n", "\"1\",\"2\"\n\"2\", \"30\"\n",
                           "1 2 {}\n2 30 {'weight': 1, 'x': 2}\n", "1 2\n2 1\n30 2\n2 30\n1 1\n"}) {
    EXPECT_EQ(linksOf(text), (Links{{"1", "2"}, {"2", "30"}})) << text;
  }
}

TEST(EdgeList, TakesAnyLabels) {
  const Links expected = {{"São Paulo", "New York, NY"}, {"007", "7"}, {"7", "x"}};
  EXPECT_EQ(linksOf("São Paulo\tNew York, NY\n007\t7\n7\tx\n"), expected);
  EXPECT_EQ(linksOf("São Paulo,\"New York, NY\"\n007,7\n7,x\n"), expected);
  EXPECT_EQ(linksOf("\"São Paulo\" \"New York, NY\"\n007 7\n7 x\n"), expected);
}

TEST(EdgeList, SaysWhatItLeftOutAndKeepsALoopsNode) {
  EXPECT_EQ(parseEdgeList("a b 1\nb a 2\nc c 1\n", "f").account,
            "f: 3 nodes and 1 undirected links; loops dropped: 1; repeated or reversed links merged: 1; columns after "
            "the second ignored");
  EXPECT_EQ(parseEdgeList("1 2", "f").crc32, 0x87bb2397);  // by another implementation
}

TEST(EdgeList, RefusesWhatItCouldMisread) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "has no links"},
           {"1 2\n3\n", "f:2: '3' is not two node labels"},
           {"a b\r\n\r\nNew York c\r\n", "f:3: 'New York c' has 3 columns"},
           {"20 1 2 MED ADM\n", "cannot tell which columns"},
           {"New York Boston\n", "cannot tell which columns"},
           {"ego alter\n1 2\n2 3\n", "looks like a header"},
           {"\"a b\n", "never closed"},
           {"%%MatrixMarket matrix coordinate\n3 3 1\n1 2 1\n", "Matrix Market"},
           {"*Vertices 2\n", "Pajek"},
           {"graph [\nid 1\n", "GML"},
           {"% bip unweighted\n1 1\n", "bipartite"},
           {"\x1F\x8B", "gzipped"},
           {std::string("\xFF\xFE"
                        "1\0",
                        4),
            "UTF-16"},
       }) {
    const std::string& bytes = text;
    EXPECT_THAT([&] { parseEdgeList(bytes, "f"); }, refuses(cause));
  }
}

TEST(StateList, NeedsOneKnownStateForEveryNode) {
  const Model model = loadModel("sis");
  const Network network = parseEdgeList("a b\n", "links");
  const auto read = [&](const char* text) { return parseStates(text, "f", network, model); };
  EXPECT_EQ(read("node,state\nb,S\na,I\n"), (std::vector<State>{1, 0}));
  EXPECT_THAT([&] { read("a I\n"); }, refuses("no state for node 'b'"));
  EXPECT_THAT([&] { read("a I\nc S\n"); }, refuses("f:2: node 'c' is not in the network"));
  EXPECT_THAT([&] { read("a R\n"); }, refuses("f:1: unknown state 'R'"));
  EXPECT_THAT([&] { read("a I\na S\n"); }, refuses("two states"));
}

}  // namespace
}  // namespace coevo::test
