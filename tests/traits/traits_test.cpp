// Links and nodes that differ: how that is read, used, counted and saved.
#include <cmath>
#include <numeric>

#include "support/files.hpp"
#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

class Traits : public TimedRuns {
 protected:
  /// Its model uses weights, kinds and an age, but nothing happens.
  Options still() const {
    Options options = optionsWith({"on = 'x:I - y:I', rate = 'weight(x, y) * x.age', do = 'x -> R'"}, 0, 1, 1,
                                  "[links]\nkinds = ['home', 'work']\n[attributes]\nage = 'read'");
    options.keepNetworks = {0};
    return options;
  }

  /// With the ages in a table.
  Options stillOn(const std::string& links, const std::string& file) const {
    Options options = on(links, still(), file);
    options.attributes = folder.write("ages.csv", "name,height,age\nc,1,30\na,1,10\nb,1,20.5\n");
    return options;
  }

  static void expectTheSample(const Graph& graph) {
    EXPECT_EQ(graph.labels, (std::vector<std::string>{"a", "b", "c"}));
    EXPECT_EQ(graph.weights, (std::vector<double>{0.5, 3}));
    EXPECT_EQ(graph.kinds, (std::vector<std::string>{"work", "home"}));
    EXPECT_EQ(graph.attributes.at("age"), (std::vector<double>{10, 20.5, 30}));
  }
};

TEST_F(Traits, ComeFromColumnsAndAttributes) {
  const std::vector<std::pair<std::string, std::string>> files = {
      {"a.csv", "source,target,kind,weight\na,b,work,0.5\nb,c,home,3\n"},
      {"a.gml", R"(graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ]
          edge [ source 0 target 1 weight 0.5 kind "work" ] edge [ source 1 target 2 weight 3 kind "home" ] ])"},
      {"a.json", R"({"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [
          {"source": "a", "target": "b", "weight": 0.5, "kind": "work"},
          {"source": "b", "target": "c", "weight": 3, "kind": "home"}]})"}};
  for (const auto& [name, text] : files) expectTheSample(run(stillOn(text, name)).networks.at(0));

  Options named = stillOn("from,to,place,hours\na,b,work,0.25\nb,c,home,3\nb,a,work,0.25\n", "b.csv");
  named.weights = "sum:hours";
  named.linkKinds = "place";
  expectTheSample(run(named).networks.at(0));
  named.weights = "count";
  EXPECT_EQ(run(named).networks.at(0).weights, (std::vector<double>{2, 1}));
}

TEST_F(Traits, AreAllKeptInASavedNetwork) {
  Options options = stillOn("source,target,kind,weight\na,b,work,0.5\nb,c,home,3\n", "a.csv");
  options.out = folder.path("out");
  run(options);
  expectTheSample(load(options.out).networks.at(0));
  for (const std::string name : {"network-format-2.graphml", "network-format-2.gml"})
    expectTheSample(run(on(readFile(dataFile(name), ""), still(), name)).networks.at(0));
}

TEST_F(Traits, ThatAreMissingOrWrongAreRefusedWithTheirPlace) {
  const std::vector<std::pair<std::string, std::string>> textsAndCauses = {
      {"source,target,weight\na,b,1\nb,c,-2\n", "a.csv:3: the weight '-2' is negative"},
      {"source,target,weight\na,b,1\nb,c,\n", "a.csv:3: this link's weight is missing"},
      {"source,target,weight\na,b,NA\nb,c,1\n", "a.csv:2: this link's weight is missing"},
      {"source,target\na,b\nb,c\n", "has no weights"},
      {"source,target,weight\na,b,1\nb,c,1\nb,a,2\n", "the weights 1 and 2"},
      {"source,target,weight,kind\na,b,1,home\nb,c,1,wrok\n", "a.csv:3: unknown kind of link 'wrok'"},
      {"source,target,weight\na,b,1\nb,c,1\nc,d,1\n", "'d'"}};
  for (const auto& [text, cause] : textsAndCauses) {
    const Options options = stillOn(text, "a.csv");
    EXPECT_THAT([&] { run(options); }, refuses(cause));
  }
}

TEST_F(Traits, AreReadFromAnEdgeListThatCouldAtFirstPassForAdjacencyLists) {
  const auto weightsIn = [&](const std::string& text, const std::string& chosen = "") {
    Options options = on(text, optionsFor("sis-weighted", {{"w", 0}}, {}, 0, 0, 1, 1), "a.txt");
    options.keepNetworks = {0};
    options.weights = chosen;
    return run(options).networks.at(0).weights;
  };
  EXPECT_EQ(weightsIn("1 2 5\n2 3 7\n3 4 2\n"), (std::vector<double>{5, 7, 2}));
  EXPECT_THAT([&] { weightsIn("a,b,weight\n1,2,5\n2,3,\n3,4,2\n"); },
              refuses("a.txt:3: this link's weight is missing"));
  EXPECT_THAT([&] { weightsIn("1 2 5\n2 3\n3 4 2\n"); }, refuses("--format edge-list"));
  const std::string lists = "1 2 3\n2 1\n3 1\n";
  EXPECT_THAT([&] { weightsIn(lists); }, refuses("has no weights"));
  EXPECT_EQ(weightsIn(lists, "count"), (std::vector<double>{2, 2}));
}

TEST_F(Traits, AreNotReadForAModelThatUsesNone) {
  Options options = on("source,target,weight,kind\na,b,-1,x\nb,c,,y\n", optionsFor("sis", {}, {}, 0, 0, 1, 1), "a.csv");
  options.keepNetworks = {0};
  const Graph end = run(options).networks.at(0);
  EXPECT_EQ(end.links.size(), 2);
  EXPECT_TRUE(end.weights.empty() && end.kinds.empty());
  options.weights = "weight";
  EXPECT_THAT([&] { run(options); }, refuses("no rate of this model uses weight"));
}

TEST_F(Traits, EachLinkInfectsByItsOwnWeightOverThreeDecades) {
  const std::vector<double> weights = {0.004, 0.03, 0.2, 1, 1.9, 2.5, 4};
  std::string star = "source target weight\n";
  for (const double weight : weights) star += fmt::format("hub w{0} {0}\n", weight);
  constexpr int runs = 40'000;
  Options options = on(star, optionsFor("sis-weighted", {{"r", 0}, {"w", 0}}, {}, 0, 0, 0.5, runs));
  options.stateOf = {{"hub", "I"}};
  options.nodeRisk = true;
  const Table risks = run(options).nodeRisk;
  for (std::size_t leaf = 0; leaf < weights.size(); ++leaf) {
    const double chance = 1 - std::exp(-weights[leaf] / 2);
    EXPECT_NEAR(risks.number(leaf + 1, "I"), chance, sigmas * std::sqrt(chance * (1 - chance) / runs));
  }
}

TEST_F(Traits, AMovedLinkKeepsItsWeight) {
  Options options = optionsFor("sis-weighted", {{"w", 3}}, {{"I", 0.5}}, 200, 600, 2, 1);
  options.keepNetworks = {0};
  const Graph end = run(options).networks.at(0);
  options.parameters = {{"w", 0}};
  const Graph start = run(options).networks.at(0);
  EXPECT_NE(end.links, start.links);
  EXPECT_THAT(end.weights, testing::UnorderedElementsAreArray(start.weights));
}

/// The mean of exp(-a t) over a gamma law is (1 + t mean / shape)^-shape.
TEST_F(Traits, DrawnAttributesFollowTheirLaw) {
  const Result result = run(optionsWith({"on = 'x:S', rate = 'x.a', do = 'x -> I'"}, 500, 2, 200,
                                        "[attributes]\na = 'gamma(mean = p, shape = 0.8)'"));
  for (const int t : {1, 2}) expectMean(result, t, "S", 500 * std::pow(1 + t * 0.7 / 0.8, -0.8));
}

TEST_F(Traits, ThatASweepCouldNotCarryOrRestartAreRefused) {
  Options options =
      optionsWith({"on = 'x:S', rate = 'x.a', do = 'x -> I'"}, 20, 2, 2, "[attributes]\na = 'exponential(mean = p)'");
  options.vary = {"p=1,2"};
  options.hysteresis = true;
  EXPECT_THAT([&] { sweep(options); }, refuses("cannot vary the law of a"));
  options.model = "sir-gamma";
  EXPECT_THAT([&] { sweep(options); }, refuses("cannot keep the times at which stays end"));
  options.model = "asis";
  options.hysteresis = false;
  options.quasiStationary = true;
  EXPECT_THAT([&] { sweep(options); }, refuses("cannot keep the kinds"));
}

TEST_F(Traits, ChainsByKindAreThoseOfBruteForce) {
  Options options = optionsFor(dataFile("model-format-3.toml"), {}, {{"I", 0.4}}, 60, 300, 1, 1);
  options.linkKinds = "work=0.5";
  options.chains = {"IS_work", "II_home", "S_home_S_work_I", "I_work_S_work_I", "I_home_S_any_I_work_R"};
  options.keepNetworks = {0};
  const Result result = run(options);
  const Graph& end = result.networks.at(0);
  // As with any chain, a walk may come back to a node.
  const auto walks = [&](const std::string& states, const std::vector<std::string>& kinds) {
    std::vector<double> endingAt(end.labels.size());
    for (std::size_t node = 0; node < endingAt.size(); ++node)
      endingAt[node] = end.states[node][0] == states[0] ? 1 : 0;
    for (std::size_t step = 0; step < kinds.size(); ++step) {
      std::vector<double> next(endingAt.size());
      for (std::size_t i = 0; i < 2 * end.links.size(); ++i) {
        const u32 to = end.links[i / 2][i % 2];
        const bool fits =
            end.states[to][0] == states[step + 1] && (kinds[step] == "any" || kinds[step] == end.kinds[i / 2]);
        next[to] += fits ? endingAt[end.links[i / 2][1 - i % 2]] : 0;
      }
      endingAt = next;
    }
    return std::accumulate(endingAt.begin(), endingAt.end(), 0.0);
  };
  const std::vector<double> expected = {walks("IS", {"work"}), walks("II", {"home"}), walks("SSI", {"home", "work"}),
                                        walks("ISI", {"work", "work"}), walks("ISIR", {"home", "any", "work"})};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_GT(expected[i], 0);
    EXPECT_EQ(result.ensemble.number(2, options.chains[i]), expected[i]) << options.chains[i];
  }
  EXPECT_EQ(result.ensemble.number(2, "IS"), walks("IS", {"any"}));
}

}  // namespace
}  // namespace coevo::test
