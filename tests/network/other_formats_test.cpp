// The formats that are no plain table, in their dialects, and files that are refused by name.
#include "network/readings.hpp"
#include "storage/record.hpp"

namespace coevo::test {
namespace {

TEST(OtherFormats, AreRecognisedByTheirText) {
  expectAllRead(
      "a-b b-c d",
      {"# a\nb 0.5\n# b\nc 2\n# d\n", "# a\nb\n# b\nc\n# d\n", "1 a\n2 b\n3 c\n4 d\n#\n1 2 knows\n2 3\n",
       "nodedef>name,age INT\na,3\nb,4\nc,5\nd,6\nedgedef>node1,node2,weight DOUBLE\na,b,1\nb,c,2\nc,d,0\n",
       R"({"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c", "age": NaN}, {"id": "d"}], "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]})",
       R"({"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}], "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}]})",
       R"({"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "c"}}, {"data": {"id": "d"}}],
           "edges": [{"data": {"source": "a", "target": "b"}}, {"data": {"source": "b", "target": "c"}}]}})",
       R"({"a": ["b"], "b": ["a", "c"], "c": [], "d": []})",
       R"(<gexf><graph><nodes><node id="1" label="a"/><node id="2" label="b"/><node id="3" label="c"/><node id="4" label="d"/></nodes>
          <edges><edge source="1" target="2"/><edge source="2" target="3"/><edge source="3" target="4" weight="0"/></edges></graph></gexf>)"});
  expectAllRead("1-2 2-3 4", {"4,2,u,graph,2,Int64,simplegraph\n1,2\n2,3\n", "% no banner\n4 4 2\n2 1\n3 2\n"});
}

TEST(OtherFormats, PajekHasOrdersAndDialects) {
  expectAllRead(
      "a-b b-c",
      {"*Network x\n*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 2\n*Edges\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n",
       "*Partition p\n*Vertices 3\n1\n1\n2\n\n*Network x\n*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2\n2 3\n",
       "*vertices 3\n3 c\n1 a\n2 b\n*edgeslist\n2 1 3\n", "*Vertices 3\n0 \"a\"\n1 \"b\"\n2 \"c\"\n*Edges\n0 1\n1 2\n",
       "*Vertices 3\n1 a 0.1 0.2 ic Red\n2 b\n3 c\n*Arcs :1 \"likes\"\n1 2 1 c Blue\n*Arcs :2 \"knows\"\n3 2\n",
       "*Vertices 3\n1 \"a\"\n2 \"b\"\n3 \"c\"\n*Edges\n1: 1 2 1 [1-5]\n2: 2 3 1 [2-*]\n"});
  expectAllRefused("", {"*Network x\n*Vertices 2\n*Edges\n1 2\n*Network y\n*Vertices 3\n*Edges\n1 3\n"});
}

TEST(OtherFormats, MarkupMayBeLenient) {
  expectAllRead("a-b",
                {"<graphml><graph><edge source='a' target='b'/><node id='a'/><node id='b'/></graph></graphml>",
                 R"(<g:graphml xmlns:g='x'><g:graph><g:edge source='a' target='b'/></g:graph></g:graphml>)",
                 "\n <?xml version='1.0'?><!-- x --><graphml><graph><edge source='a' target='b'/></graph></graphml>",
                 "Creator \"x\" graph[node[id 1 label \"a\"]node[id 2 label \"b\"]edge[source 1 target 2]]",
                 "# note\ngraph\n[\n node [ id a ] node [ id b ] edge [ source a target b ]\n]\n"});
  expectAllRead(
      "Föhre-é & ß",
      {R"(graph [ node [ id 1 label "F&ouml;hre" ] node [ id 2 label "&#233; &amp; &szlig;" ] edge [ source 1 target 2 ] ])"});
}

TEST(OtherFormats, ThatAreNotReadAreRefusedByName) {
  const std::vector<std::pair<std::string, std::string>> namesAndTexts = {
      {"UCINET", "DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3\n"},
      {"UCINET", "dl\nn=2\ndata:\n0 1\n1 0\n"},
      {"DOT", "digraph G {\n a -> b;\n}\n"},
      {"DOT", "/* made by hand */\nstrict graph \"x y\"\n{ a -- b }\n"},
      {"Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"},
      {"web page", "<!DOCTYPE html>\n<html><body>a b</body></html>"},
      {"error message", "404: Not Found"},
      {"XGMML", "<?xml version='1.0'?><graph label='x'><node id='1'/></graph>"},
      {"LEDA", "LEDA.GRAPH\nstring\nint\n2\n"},
      {"VNA", "*node data\nID\na\n*tie data\nfrom to\na b\n"},
      {"METIS", "4 4\n2 3 4\n1 3\n1 2\n1\n"},
      {"PDF", "%PDF-1.7\n1 0 obj\n"},
      {"pickle", "\x80\x04\x95 a"},
      {"MATLAB", "MATLAB 5.0 MAT-file, Platform"}};
  for (const auto& [name, text] : namesAndTexts) expectAllRefused(name, {text});
}

TEST(OtherFormats, MayBeNamedOutright) {
  expectAllRead("a-b a-c", {"a binds b c\n"}, {.format = "sif"});
  for (const std::string& format : formatFlags()) {
    const bool isATable = format == "edge-list" || format == "adjacency-list";
    const std::string reading = readingOf("a b\nb c\nc a\n", {.format = format});
    EXPECT_TRUE(isATable ? reading == "a-b a-c b-c" : reading.starts_with("refused: ")) << format << ": " << reading;
  }
}

TEST(ChosenReadings, StayInStoredStudiesAndResults) {
  for (const char* name :
       {"study-format-3.toml", "result-format-7/run.json", "result-format-8/run.json", "result-format-9/run.json"}) {
    const Options options = readStudy(dataFile(name)).value();
    EXPECT_EQ(options.networkFormat, "adjacency-list") << name;
    EXPECT_EQ(options.assume, std::vector<std::string>{"no-header"}) << name;
    EXPECT_THAT(inspect(options), testing::HasSubstr("5 nodes and 4 undirected links")) << name;
  }
  EXPECT_EQ(load(dataFile("result-format-7")).ensemble.rows.size(), 2);
  EXPECT_EQ(load(dataFile("result-format-8")).ensemble.rows.size(), 1);
  EXPECT_FALSE(load(dataFile("result-format-9")).branches.rows.empty());
}

TEST(ChosenReadings, MayBeAddedToTheCheckpointOfAnEarlierRelease) {
  Options options = optionsFor("sis", {}, {}, 10, 20, 1, 2);
  options.modelText = modelText("sis");
  std::string earlier = writeRecord(Command::Run, options, {});
  options.assume = {"no-header"};
  const auto difference = [&] {
    return firstDifference(writeRecord(Command::Run, options, {}), earlier, &Options::runs);
  };
  EXPECT_THAT(difference(), testing::HasSubstr("assume"));
  earlier.replace(earlier.find(version()), version().size(), "0.3.0");
  EXPECT_EQ(difference(), "");
  options.links = 19;
  EXPECT_THAT(difference(), testing::HasSubstr("links"));
}

}  // namespace
}  // namespace coevo::test
