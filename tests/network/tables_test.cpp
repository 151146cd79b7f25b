// Tables that could be misread, kind by kind. Each is read rightly, or refused with the flag that settles it.
#include <random>

#include "network/readings.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

TEST(Tables, MayHaveRowNames) {
  expectAllRefused("--columns 2,3",
                   {"u v\n0 1 5\n1 1 6\n2 2 6\n", "0 0 1\n1 0 2\n2 0 3\n3 0 4\n4 0 5\n5 0 6\n6 0 7\n7 0 8\n"});
  expectAllRead(
      "a-b b-c c-d",
      {"\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n\"3\" \"c\" \"d\"\n",
       "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n\"3\",\"c\",\"d\"\n", ",0,1\n0,a,b\n1,b,c\n2,c,d\n",
       "from\tto\n1\ta\tb\n2\tb\tc\n3\tc\td\n", "Unnamed: 0,who,whom\n0,a,b\n1,b,c\n2,c,d\n", "0 a b\n1 b c\n2 c d\n",
       "\"x\" \"y\" \"weight\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"b\" \"c\" 1\n\"3\" \"c\" \"d\" 1\n"});
  expectAllRead("5-6 6-7 7-8",
                {"\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n\"3\" 7 8\n", ",0,1\n0,5,6\n1,6,7\n2,7,8\n",
                 "\"\";\"V1\";\"V2\"\n\"1\";5;6\n\"2\";6;7\n\"3\";7;8\n", "id,source,target\n1,5,6\n2,6,7\n3,7,8\n"});
}

TEST(Tables, HaveNoLinkWhereTheWeightIsZero) {
  expectAllRead("1-2 2-3 4", {"1 2 1\n1 3 0\n2 3 1\n3 4 0\n", "1,2,0.5\n1,3,0.0\n2,3,1.5\n3,4,0.0\n",
                              "from;to;weight\n1;2;0,5\n1;3;0,0\n2;3;2\n3;4;0\n",
                              "source,target,type,weight\n1,2,x,3\n1,3,x,0\n2,3,y,1\n3,4,y,0\n",
                              "1 2 {'weight': 2}\n1 3 {'weight': 0}\n2 3 {'weight': 1}\n3 4 {'weight': 0.0}\n",
                              "1 2 1.000e+00\n1 3 0.000e+00\n2 3 1.000e+00\n3 4 0.000e+00\n",
                              "*Vertices 4\n*Edges\n1 2 1\n1 3 0\n2 3 1\n"});
  EXPECT_THAT(networkOf("1 2 1\n1 3 0\n2 3 1\n3 4 0\n").account, HasSubstr("links of weight 0 dropped: 2"));
  expectAllRead("1-2 2-3 3-4", {"source,target,time\n1,2,0\n2,3,0\n3,4,1\n", "1 2 0\n2 3 0\n3 4 0\n1 2 0\n"});
  const std::string timesOrWeights = "a b 0\nb c 5\nc d 9\n";
  expectAllRefused("--assume no-weights", {timesOrWeights});
  expectAllRead("a b-c c-d", {timesOrWeights}, {.assume = {"weights"}});
  expectAllRead("a-b b-c c-d", {timesOrWeights}, {.assume = {"no-weights"}});
}

TEST(Tables, MayBeginWithTimes) {
  expectAllRead(
      "1-2 1-3 2-3",
      {"start,end,i,j\n10,20,1,2\n20,30,2,3\n30,50,1,3\n", "onset terminus tail head\n0 5 1 2\n2 7 2 3\n3 9 1 3\n",
       "timestamp,a,b\n7,1,2\n8,2,3\n9,1,3\n", "1353303380 1 2\n1353303400 2 3\n1353303420 1 3\n",
       "2020-01-01,1,2\n2020-01-02,2,3\n2020-01-02,1,3\n",
       "2020-01-01 08:00 1 2\n2020-01-02 09:30 2 3\n2020-01-02 10:00 1 3\n", "0.5 1 2\n1.25 2 3\n2.75 1 3\n"});
  expectAllRefused("--columns 3,4", {"from,to,node1,node2\n2001,2004,1,2\n2002,2009,2,3\n2003,2004,1,3\n"});
  expectAllRefused("--columns 2,3",
                   {"31221 1 7\n31222 2 9\n", "31220 1000 1008\n31223 1001 1009\n", "20 1 2\n40 2 3\n60 1 3\n80 1 2\n",
                    "140 11 12\n160 12 13\n160 11 13\n500 11 14\n"});
}

TEST(Tables, OfContactsAreNeverReadWithTheirTimesAsNodes) {
  std::mt19937 random(1);
  int read = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const unsigned nodes = 8 + random() % 200;
    const unsigned firstLabel = std::array{0U, 1U, 1100U}[trial % 3];
    const unsigned tick = std::array{1U, 20U, 300U, 7U}[trial % 4];
    std::uint64_t time = std::array{0U, 31220U, 1353303380U, 1U, 100U}[trial % 5];
    std::string contacts;
    std::string links;
    for (unsigned rows = 30 + random() % 3000; rows > 0; --rows) {
      time += random() % 3 == 0 ? tick : 0;
      const unsigned first = random() % nodes;
      const std::string pair =
          fmt::format("{} {}\n", firstLabel + first, firstLabel + (first + 1 + random() % 5) % nodes);
      contacts += fmt::format("{} {}", time, pair);
      links += pair;
    }
    const std::string reading = readingOf(contacts);
    const bool asks = reading.find("--columns 2,3") != std::string::npos;
    read += asks ? 0 : 1;
    EXPECT_TRUE(asks || reading == readingOf(links, {.assume = {"no-header"}})) << contacts.substr(0, 100);
  }
  EXPECT_GT(read, 100);
}

TEST(Tables, HaveNoLinkInTheirHeader) {
  expectAllRead(
      "a-b a-c b-c",
      {"Name1,Name2\na,b\nb,c\nc,a\n", "gene_a\tgene_b\tscore\na\tb\t0.5\nb\tc\t1\nc\ta\t2\n", "V1 V2\na b\nb c\nc a\n",
       "pupil,friend\na,b\nb,c\nc,a\n", "Von;Nach;Gewicht\na;b;2\nb;c;1\nc;a;1\n", "# source,target\na,b\nb,c\nc,a\n",
       "#time from to\n1 a b\n2 b c\n3 c a\n", "% weight,source,target\n1,a,b\n2,b,c\n3,c,a\n"});
  expectAllRead("1-2 2-3", {"Jahr\tVon\tNach\n1999\t1\t2\n2000\t2\t3\n"}, {.columns = {"2", "3"}});
  const std::string unknownWords = "Von,Nach\nAna,Ben\nBen,Dee\n";
  expectAllRefused("--assume header", {unknownWords, "5 3\n1 2\n2 3\n3 4\n", "5\n1 2\n2 3\n3 1\n1 4\n"});
  expectAllRefused("--assume header", {unknownWords}, {.columns = {"1", "2"}});
  expectAllRead("Ana-Ben Ben-Dee", {unknownWords}, {.assume = {"header"}});
  expectAllRead("Ana-Ben Ben-Dee Nach-Von", {unknownWords}, {.assume = {"no-header"}});
  expectAllRead("1-2 2-3 3-4 5", {"5 3\n1 2\n2 3\n3 4\n"}, {.assume = {"header"}});
}

TEST(Tables, MayBeAdjacencyLists) {
  const std::string sketch = "1-2 1-3 1-4 2-3";
  expectAllRead(sketch, {"1 2 3 4\n2 3\n3\n4\n", "1 2 3 4\n2 1 3\n3 1 2\n4 1\n", "1: 2 3 4\n2: 1 3\n3: 1 2\n4: 1\n",
                         "1,2,3,4\n2,1,3,\n3,1,2,\n4,1,,\n", "1\t2,3,4\n2\t1,3\n3\t1,2\n4\t1\n",
                         "1: [2, 3, 4]\n2: [3]\n", "node,neighbours\n1,\"2,3,4\"\n2,3\n"});
  expectAllRead("a-b a-c", {"Friends\n\na b c\nb a\nc a\n"});
  const std::string oneWay = "1 2 3 4\n2 3\n";
  expectAllRefused("--format adjacency-list", {oneWay, "0 1 2 3 4\n1 0 2 3 4\n2 0 1 3 4\n3 0 1 2 4\n4 0 1 2 3\n"});
  expectAllRead(sketch, {oneWay}, {.format = "adjacency-list"});
  expectAllRead(sketch, {oneWay}, {.file = "f.adjlist.gz"});
  expectAllRefused("adjacency list", {oneWay, "1 2 3\n2 1 3\n3 1 2\n"}, {.columns = {"1", "2"}});
  expectAllRead("1-2 2-3", {oneWay}, {.format = "edge-list"});
}

TEST(Tables, MayBeAdjacencyMatrices) {
  expectAllRead("1-2 2-3 4", {"0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", "0,2.5,0,0\n0,0,3,0\n0,0,0,0\n0,0,0,0\n",
                              "0\n1 0\n0 1 0\n0 0 0 0\n", "[[0 1 0 0]\n [1 0 1 0]\n [0 1 0 0]\n [0 0 0 0]]\n",
                              ",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,0\n4,0,0,0,0\n"});
  expectAllRead("a-b b-c", {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a b c\n0 1 0\n1 0 1\n0 1 0\n",
                            "a 0 1 0\nb 1 0 1\nc 0 1 0\n", "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 1\n\"c\" 0 1 0\n",
                            "id;c;a;b\na;0;0;1\nb;1;1;0\nc;0;0;1\n", ",a,b,c\na,,1,\nb,1,,1\nc,,1,\n"});
  expectAllRead("1-2 2-3", {"0,1,0,\n1,0,1,\n0,1,0,\n", "0\t1\t0\t\n1\t0\t1\t\n0\t1\t0\t\n",
                            ",1,2,3,\n1,0,1,0,\n2,1,0,1,\n3,0,1,0,\n"});
  expectAllRefused("f:3: 'yes' is in a matrix", {",a,b,c\na,0,1,0\nb,yes,0,1\nc,0,1,0\n"});
  expectAllRefused("adjacency matrix", {"0 1 0\n1 0 1\n0 1 0\n"}, {.columns = {"1", "2"}});
  const std::string twoModes = ",x,y,z\na,1,0,0\nb,1,1,0\nc,0,0,1\nd,0,0,1\n";
  expectAllRefused("two-mode", {twoModes});
  expectAllRead("a-x b-x b-y c-z d-z", {twoModes}, {.format = "adjacency-matrix"});
}

TEST(Tables, MayHaveATagBesideTheNodes) {
  expectAllRead("a-b a-c b-c", {"a pp b\nb pp c\nc pd a\n", "a\tpp\tb\tc\nb\tpp\tc\n", "a -> b\nb -> c\nc -> a\n",
                                "a -- b;\nb -- c;\nc -- a;\n", "a,knows,b\nb,knows,c\nc,likes,a\n",
                                "source,interaction,target\na,x,b\nb,y,c\nc,z,a\n"});
  expectAllRead("a-b a-c d", {"a binds b c\nd\n"}, {.file = "f.sif"});
  expectAllRead("1-2 1-3 2-3",
                {"e 1 2\ne 2 3\ne 3 1\n", "c a triangle\np edge 3 3\ne 1 2\ne 2 3\ne 3 1\n",
                 "p sp 3 3\na 1 2 7\na 2 3 1\na 3 1 4\n", "p tw 3 3\n1 2\n2 3\n3 1\n", "1 - 2\n2 - 3\n3 - 1\n"});
  expectAllRefused("--columns 1,3", {"1 pp 7\n2 binds 8\n", "1 x 3\n2 x 4\n1 y 4\n2 y 5\n"});
  expectAllRefused("cut short", {"p edge 3 3\ne 1 2\n"});
}

TEST(Tables, MayHaveBrackets) {
  expectAllRead("1-2 2-3",
                {"(1, 2)\n(2, 3)\n", "[(1, 2), (2, 3)]", "[[1,2],\n [2,3]]\n", "{1,2}\n{2,3}\n",
                 "('1', '2')\n('2', '3')\n", "[[1 2]\n [2 3]]\n", "(1, 2, {'weight': 3})\n(2, 3, {'weight': 1})\n"});
  expectAllRead("(0, 0)-(0, 1) (0, 1)-(1, 1)",
                {"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0),(0, 1)\n(0, 1),(1, 1)\n"});
  expectAllRefused("brackets", {"edge(1,2).\nedge(2,3).\n"});
}

TEST(Tables, MayHaveOtherSeparatorsInTheirCells) {
  expectAllRead("1-2 2-3", {"1|2|{'weight': 3}\n2|3|{'weight': 1}\n", "1,2,{'a': 3, 'b': 1}\n2,3,{'a': 1, 'b': 2}\n",
                            "1 2 0,5\n2 3 1,5\n", "1,2,x;y\n2,3,z;y\n", "1;2;x,y\n2;3;z,y\n",
                            "1\t2\tsome words, here\n2\t3\tmore; there\n", "1 , 2\n2 , 3\n"});
  expectAllRead("Ana B-Cy D Cy D-Ed F", {"Ana B,Cy D\nCy D,Ed F\n", "Ana B|Cy D\nCy D|Ed F\n",
                                         "source,target,note\nAna B,Cy D,\"two\nlines\"\nCy D,Ed F,\n"});
  expectAllRead("Ash, A-Elm, E Elm, E-Oak, O", {"Ash, A;Elm, E\nElm, E;Oak, O\n", "Ash, A\tElm, E\nElm, E\tOak, O\n"});
}

TEST(Tables, HaveNoNodeForAMissingValue) {
  expectAllRead("1-2 2-3", {"1,2,NULL\n2,3,5\n", "from,to,weight\n1,2,4\n2,3,5\nTotal,,9\n"});
  expectAllRead("1-2 3 4",
                {"1,2\n3,NA\n4,NA\n", "1 2\n3 nan\nNaN 4\n", "a,b\n1,2\n3,\n4,NULL\n", "1\t2\n3\tNone\n4\t\\N\n"});
  EXPECT_THAT(networkOf("1,2\n3,NA\n4,NA\n").account, HasSubstr("rows with a missing end dropped: 2"));
  const std::string words = "from,to\nAna,Ben\nCy,NA\nDee,NA\n";
  expectAllRefused("--assume missing", {words, "1 2\n3 -1\n4 -1\n"});
  expectAllRead("Ana-Ben Cy Dee", {words}, {.assume = {"missing"}});
  expectAllRead("Ana-Ben Cy-NA Dee-NA", {words}, {.assume = {"no-missing"}});
  expectAllRead("BW-NA BW-ZA NA-ZA", {"ZA,NA\nNA,BW\nBW,ZA\n"});
}

TEST(Tables, MaySpellANumberInTwoWays) {
  expectAllRead("1-2 2-3", {"1,2.0\n2,3.0\n", "1 2e+00\n2 3\n"});
  expectAllRead("1-100000 100000-2", {"1,1e+05\n100000,2\n"});
  EXPECT_THAT(networkOf("1,2.0\n2,3.0\n").account, HasSubstr("spell the same number merged"));
  EXPECT_THAT(networkOf("1,07\n7,3\n").account, HasSubstr("spell the same number, but are kept as two nodes"));
}

TEST(Tables, MayHaveLabelsThatBeginLikeComments) {
  expectAllRead("#rain-a #rain-b a-b", {"a,#rain\n#rain,b\na,b\n"});
  expectAllRead("a-b b-c", {"# a comment\na,b\n#a,c\nb,c\n"});
  const std::string doubtful = "a,b\n#rain,b\nb,c\n";
  expectAllRefused("--assume no-comments", {doubtful, "#rain,#sun\n#sun,#fog\n"});
  expectAllRead("#rain-b a-b b-c", {doubtful}, {.assume = {"no-comments"}});
  expectAllRead("a-b b-c", {doubtful}, {.assume = {"comments"}});
}

TEST(Tables, OfSomethingElseAreRefused) {
  expectAllRefused("no list of links",
                   {"id,label\n1,Ana\n2,Ben\n", "node,degree\n1,3\n2,1\n", "1 0.25\n2 0.5\n3 0.125\n"});
  expectAllRefused("f:", {"degree\nx,degree\nx,4\n2,3\n4&4\n"});
  expectAllRefused("--format: unknown format", {"1 2\n"}, {.format = "edgelist"});
  expectAllRefused("keep one", {"1 2\n"}, {.assume = {"header", "no-header"}});
}

TEST(Tables, MustFitTheirReadingToTheLastRow) {
  std::string text;
  for (int row = 0; row < 20'000; ++row) text += fmt::format("n{} n{}\n", row / 2, row + 1);
  expectAllRefused("f:20001:", {text + "New York n1\n", text + "n7\n"});
}

}  // namespace
}  // namespace coevo::test
