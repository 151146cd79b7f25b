// States at the start and at the end.
#include <fmt/format.h>

#include <random>

#include "network/node_lists.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

TEST(StateList, TakesSomeNodesByLabel) {
  const Model model = loadModel("sis");
  const auto read = [&](const std::string& text) {
    StateList list(adoptGraph({{"a", "b", "c"}, {}}), model.states);
    list.parse({text}, "f");
    return list.states();
  };
  for (const char* text :
       {"b S\na I\n", "Day 1\n\nnode;state\nb;S\na;I\n", "State,Node\nS,b\nI,a\n", "Id,Age,State\na,3,I\nb,,S\n",
        R"(graph [ node [ id 0 label "a" state "I" ] node [ id 1 label "b" state "S" ] ])"}) {
    EXPECT_EQ(read(text), (std::vector<State>{1, 0, vacant})) << text;
  }
  EXPECT_THAT([&] { read("a I\nd S\n"); }, refuses("f:2: node 'd' is not in the network"));
  EXPECT_THAT([&] { read("d I\n"); }, refuses("f:1: node 'd' is not in the network"));
  EXPECT_THAT([&] { read("a R\n"); }, refuses("f:1: unknown state 'R'"));
  EXPECT_THAT([&] { read("a I\na S\n"); }, refuses("two states"));
  EXPECT_THAT([&] { read("node,state\n"); }, refuses("has no row"));

  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<State> states(3, vacant);
    std::string text;
    for (int node = random() % 3; node < 3; ++node) {
      text.insert(0,
                  fmt::format("{}{}{}\n", "abc"[node], " ,;\t"[trial % 4], model.states[states[node] = random() % 2]));
    }
    EXPECT_EQ(read(text), states);
  }
}

TEST(StateList, MayHaveAnIndexOrGoByTheNodesOtherNames) {
  const Model model = loadModel("sis");
  Network network = adoptGraph({{"n0", "n1", "#n2", "n3"}, {}});
  network.otherNames = {"Ana", "Ben", "Cy", "Cy"};
  const auto read = [&](const std::string& text) {
    StateList list(network, model.states);
    list.parse({text}, "f");
    return list.states();
  };
  for (const char* text : {"Ana,I\nBen,S\n", "\"node\" \"state\"\n\"1\" \"n0\" \"I\"\n\"2\" \"n1\" \"S\"\n",
                           ",node,state\n0,Ana,I\n1,Ben,S\n", ",0,1\n0,n0,I\n1,n1,S\n",
                           "\"\",\"x\"\n\"n0\",\"I\"\n\"n1\",\"S\"\n", "V1 V2\n1 n0 I\n2 n1 S\n",
                           R"({"nodes": [{"id": "n0", "state": "I"}, {"id": "n1", "state": "S"}], "links": []})"}) {
    EXPECT_EQ(read(text), (std::vector<State>{1, 0, vacant, vacant})) << text;
  }
  EXPECT_EQ(read("n0,S\n#n2,I\n"), (std::vector<State>{0, vacant, 1, vacant}));
  EXPECT_THAT([&] { read("Cy,I\n"); }, refuses("several have that name"));
  EXPECT_THAT([&] { read("Ana,I\nEd,I\n"); }, refuses("f:2: node 'Ed' is not in the network"));
}

TEST(DegreeList, MayHaveAnIndex) {
  for (const char* text : {",degree\n0,1\n1,2\n2,1\n", ",0\n0,1\n1,2\n2,1\n", "\"\",\"x\"\n\"1\",1\n\"2\",2\n\"3\",1\n",
                           "\"x\"\n\"a\" 1\n\"b\" 2\n\"c\" 1\n", "node degree\n1 a 1\n2 b 2\n3 c 1\n",
                           ",node,degree\n0,a,1\n1,b,2\n2,c,1\n", "degree\n1\n2\n1\n"}) {
    EXPECT_EQ(parseDegrees(text, {"f"}).degrees, (std::vector<u32>{1, 2, 1})) << text;
  }
}

Options onHubAndRing(const std::string& model) {
  Options options;
  options.model = model;
  options.network = dataFile("hub-and-ring.txt");
  options.backend = "cpu";
  return options;
}

TEST(GivenStates, StayAndInitSharesOutTheRestAsEveryTheoryExpects) {
  Options options = onHubAndRing("recruitment");
  const std::vector<std::string> labels = readNetwork(options.network, {}).labels;
  for (int node = 0; node < 21; ++node) options.stateOf[labels[node]] = node < 9 ? "R" : "S";
  options.tEnd = 0;
  options.runs = 1;
  EXPECT_EQ(run(options).ensemble.number(0, "N"), 50);

  options.init = {{"S", 0.5}, {"R", 0.2}};
  options.runs = 4000;
  options.theories = {"homogeneous", "triples", "heterogeneous"};
  options.chains = {"RSR", "SSR", "NSR"};
  const Result result = run(options);
  EXPECT_EQ(result.ensemble.number(0, "S"), 12 + 25);
  EXPECT_EQ(result.ensemble.number(0, "R"), 9 + 10);
  for (std::size_t theory = 0; theory < 3; ++theory) {
    for (const std::string chain : {"N", "R", "NN", "SN", "SS", "RS", "RR", "RSR", "SSR", "NSR"}) {
      if (theory == 0 && chain.size() == 3) continue;  // closed, and not counted
      EXPECT_NEAR(result.meanfield.number(theory, chain), result.ensemble.number(0, chain),
                  sigmas * result.ensemble.number(0, chain + "_se") + 1e-6)
          << chain << " of theory " << theory;
    }
  }
}

TEST(FinalNetworks, HaveTheLastCountsOfTheirRealizationsAndCanBeBranchedFrom) {
  const Folder folder;
  for (const char* method : {"leap", "pools", "direct"}) {
    Options options = onHubAndRing("recruitment");
    options.method = method;
    options.parameters = {{"w", 3}, {"lambda2", 5}};
    options.tEnd = options.dt = 2;
    options.runs = 3;
    options.keepRuns = options.force = true;
    options.keepNetworks = {2};
    options.saveNetwork = folder.path(options.method == "leap" ? "final.gml" : "final.graphml");
    const Result result = run(options);
    ASSERT_EQ(result.runs.rows.size(), 6);
    EXPECT_DOUBLE_EQ(result.runs.number(1, "RS") + result.runs.number(3, "RS") + result.runs.number(5, "RS"),
                     3 * result.ensemble.number(1, "RS"));

    options.network = options.saveNetwork;
    const Table counted = count(options);
    for (const std::string& chain : counted.columns) EXPECT_EQ(counted.at(0, chain), result.runs.at(5, chain)) << chain;
  }
}

TEST(FinalNetworks, KeepTheirLabelsThroughDeathsAndBirths) {
  // Nothing changes a state or moves a link, so each survivor must be as it was.
  Options options = onHubAndRing("recruitment");
  options.parameters = {{"lambda1", 0}, {"lambda2", 0}, {"gamma", 0}, {"w", 0}, {"mu", 200}};
  const Network before = readNetwork(options.network, {});
  for (std::size_t node = 0; node < before.labels.size(); ++node)
    options.stateOf[before.labels[node]] = node % 3 == 0 ? "R" : "S";
  options.tEnd = 1;
  options.runs = 1;
  options.keepNetworks = {0};
  const Graph after = run(options).networks.at(0);
  std::size_t survivors = 0;
  for (std::size_t node = 0; node < after.labels.size(); ++node) {
    const bool isNew = after.labels[node].starts_with("new");
    EXPECT_EQ(after.states[node], isNew ? "N" : options.stateOf.at(after.labels[node]));
    survivors += isNew ? 0 : 1;
  }
  EXPECT_THAT(survivors, testing::AllOf(testing::Gt(10), testing::Lt(45)));
}

TEST(FinalNetworks, OfFormat1StillOpen) {
  for (const char* name : {"network-format-1.graphml", "network-format-1.gml"}) {
    Options options = onHubAndRing("sis");
    options.network = dataFile(name);
    EXPECT_EQ(csv(count(options)), "S,I,SS,IS,II,SSI,ISI,ISSI\n3,2,0,3,2,0,5,0\n") << name;
  }
}

}  // namespace
}  // namespace coevo::test
