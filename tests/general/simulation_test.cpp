// General rules against closed forms. python/tests/test_general_rules.py holds random ones to the master equation.
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "general/general_models.hpp"
#include "support/engine_cases.hpp"
#include "support/files.hpp"
#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

class GeneralRuns : public testing::Test {
 protected:
  Options optionsWith(const std::vector<std::string>& rules, int nodes, int links, double tEnd, int runs) const {
    return optionsFor(folder.write("m.toml", generalModel(rules)), {}, {}, nodes, links, tEnd, runs);
  }

  Options on(const std::string& links, Options options) const {
    options.network = folder.write("links.txt", links);
    options.nodes = options.links = std::nullopt;
    return options;
  }

  static void expectMean(const Result& result, const std::string& chain, double expected) {
    EXPECT_NEAR(result.ensemble.number(2, chain), expected, sigmas * result.ensemble.number(2, chain + "_se")) << chain;
  }

  static std::size_t rowOfNode(const Table& risks, const std::string& label) {
    return std::ranges::find_if(risks.rows, [&](const auto& row) { return row[0] == Table::Cell(label); }) -
           risks.rows.begin();
  }

  Folder folder;
};

TEST_F(GeneralRuns, BirthsForEachNodeAreAYuleProcessThatGrowsATree) {
  const Result result = run(optionsWith({"on = 'x', rate = 'p', do = ['z:S is born', 'link z-x']"}, 5, 0, 5, 2000));
  expectMean(result, "S", 5 * std::exp(0.7 * 5));
  EXPECT_NEAR(result.ensemble.number(2, "SS"), 2 * (result.ensemble.number(2, "S") - 5), 1e-9);
}

TEST_F(GeneralRuns, BirthsByDegreeGiveTheDegreesOfBarabasiAndAlbert) {
  Options options =
      optionsWith({"on = 'network', rate = 20000, do = ['z:S is born', 'attach z to 3 nodes by degree']"}, 5, 10, 1, 1);
  options.keepNetworks = {0};
  const std::vector<double> found = degreeHistogram(adoptGraph(run(options).networks.at(0)));
  const double nodes = std::accumulate(found.begin(), found.end(), 0.0);
  for (const int k : {3, 4, 5, 8, 15}) {
    const double expected = nodes * 2 * 3 * 4 / (k * (k + 1) * (k + 2));
    EXPECT_NEAR(found[k], expected, sigmas * std::sqrt(expected)) << k;
  }
}

/// In a network of separate pairs, z can only be y.
TEST_F(GeneralRuns, ASwitchAndACutThatFallOnOneLinkDoNothingInEitherOrder) {
  for (const std::string effects : {"'x-y -> off', 'cut x-z'", "'cut x-z', 'x-y -> off'"}) {
    const std::string rule = "on = 'x - y', pick = 'z = neighbour(x)', rate = 5, do = [" + effects + "]";
    const std::string model = folder.write("m.toml", timedModel({rule}, "[links]\nkinds = ['on', 'off']"));
    const Result result = run(on("a b\nc d\n", optionsFor(model, {}, {}, 0, 0, 2, 5)));
    EXPECT_EQ(result.ensemble.number(2, "SS"), 4) << effects;
  }
}

/// A tenth of the nodes stays in R, so each S node changes at the rate 0.05 pi or 0.05.
TEST_F(GeneralRuns, ALinearRateWithAChoiceOrPiMayBeNegativeAtSharesThatAreNeverReached) {
  for (const auto& [rule, rate] : std::vector<std::pair<std::string, double>>{
           {"on = 'x:S', do = 'x -> I', rate = '2 > 1 ? R - 0.05 : 0'", 0.05},
           {"kind = 'spontaneous', from = 'S', to = 'I', rate = '2 > 1 ? R - 0.05 : 0'", 0.05},
           {"kind = 'spontaneous', from = 'S', to = 'I', rate = 'pi * (R - 0.05)'", 0.05 * pi}}) {
    SCOPED_TRACE(rule);
    const std::string model = folder.write("m.toml", timedModel({rule}));
    expectMean(run(optionsFor(model, {}, {{"R", 0.1}}, 100, 0, 4, 400)), "S", 90 * std::exp(-4 * rate));
    EXPECT_THAT([&] { run(optionsFor(model, {}, {{"R", 0.01}}, 100, 0, 4, 1)); }, refuses("rate"));
  }
}

TEST_F(GeneralRuns, ARateThatGrowsWithTheDegreeIsExactAtAHub) {
  std::string star;
  for (int leaf = 0; leaf < 400; ++leaf) star += fmt::format("hub leaf{}\n", leaf);
  Options options = on(star, optionsWith({"on = 'x:S', rate = '0.004 * x.k', do = 'x -> I'"}, 0, 0, 1, 3000));
  options.nodeRisk = true;
  const Result result = run(options);
  EXPECT_NEAR(result.nodeRisk.number(0, "I"), 1 - std::exp(-1.6), sigmas * result.nodeRisk.number(0, "I_se"));
  expectMean(result, "I", 1 - std::exp(-1.6) + 400 * (1 - std::exp(-0.004)));
}

/// The rate does not ask for the neighbours, but the node needs one in I to pick. Over its attribute a, which is
/// exponential with mean 1, the mean of exp(-0.5 - a) is exp(-0.5) / 2.
TEST_F(GeneralRuns, ARateInAnAttributeIsExactAmongManyNeighboursToPickFrom) {
  const std::string model = timedModel({"on = 'x:S', pick = 'y:I = neighbour(x)', rate = '0.5 + x.a', do = 'x -> R'"},
                                       "[attributes]\na = 'exponential(mean = 1)'");
  for (const char* method : {"pools", "direct", "auto"}) {
    SCOPED_TRACE(method);
    Options options = optionsFor(folder.write("m.toml", model), {}, {{"I", 0.9}}, 200, 19'000, 1, 150);
    options.method = method;
    expectMean(run(options), "S", 20 * std::exp(-0.5) / 2);
  }
}

/// Each S node keeps its n neighbours in I among its k, so it changes at a constant rate.
TEST_F(GeneralRuns, ARateInTheNumberOrTheShareOfNeighboursIsExact) {
  const std::vector<std::pair<int, int>> neighbourhoods = {{0, 3}, {1, 1}, {1, 5}, {3, 4}, {2, 40}, {37, 45}};
  const std::vector<std::pair<std::string, double (*)(double, double)>> rates = {
      {"x.k_I / 20", [](double n, double) { return n / 20; }},
      {"min(x.k_I, 2) / 3", [](double n, double) { return std::min(n, 2.0) / 3; }},
      {"1 - 0.9^x.k_I", [](double n, double) { return 1 - std::pow(0.9, n); }},
      {"(x.k_I / x.k)^1.2", [](double n, double k) { return std::pow(n / k, 1.2); }},
      {"2 * (x.k_I / x.k)^3", [](double n, double k) { return 2 * std::pow(n / k, 3); }}};
  std::string links;
  std::map<std::string, std::string> states;
  for (const auto& [n, k] : neighbourhoods) {
    for (int i = 0; i < k; ++i) {
      const std::string other = fmt::format("{}{}", i < n ? "I" : "R", i);
      links += fmt::format("s{}of{} {}\n", n, k, other);
      states[other] = other.substr(0, 1);
    }
  }
  constexpr int runs = 6000;
  for (const auto& [rate, rateAt] : rates) {
    for (const char* method : {"pools", "direct", "auto"}) {
      Options options = on(links, optionsWith({"on = 'x:S', rate = '" + rate + "', do = 'x -> R'"}, 0, 0, 1, runs));
      options.stateOf = {states.begin(), states.end()};
      options.method = method;
      options.nodeRisk = true;
      const Table risks = run(options).nodeRisk;
      for (const auto& [n, k] : neighbourhoods) {
        const double stays = std::exp(-rateAt(n, k));
        EXPECT_NEAR(risks.number(rowOfNode(risks, fmt::format("s{}of{}", n, k)), "S"), stays,
                    sigmas * std::sqrt(stays * (1 - stays) / runs))
            << rate << " by " << method << " at " << n << " of " << k;
      }
    }
  }
}

/// The weights span five decades, and the hub's list is too long to be searched at once.
TEST_F(GeneralRuns, ALinkIsFoundByItsWeightAtAHub) {
  const auto weightOf = [](int leaf) { return std::pow(10.0, leaf * 7 % 50 / 10.0 - 4); };
  std::string star = "source target weight\n";
  for (int leaf = 0; leaf < 70; ++leaf) star += fmt::format("hub leaf{} {}\n", leaf, weightOf(leaf));
  constexpr int runs = 20'000;
  const std::string model =
      "format = 3\nstates = ['S', 'I']\nrules = [{ on = 'x:S - y:I', rate = 'weight(x, y)', do = 'x -> I' }]";
  for (const char* method : {"pools", "auto"}) {
    Options options = on(star, optionsFor(folder.write("weighted.toml", model), {}, {}, 0, 0, 1, runs));
    options.stateOf = {{"hub", "I"}};
    options.method = method;
    options.nodeRisk = true;
    const Table risks = run(options).nodeRisk;
    for (int leaf = 0; leaf < 70; ++leaf) {
      const double stays = std::exp(-weightOf(leaf));
      EXPECT_NEAR(risks.number(rowOfNode(risks, fmt::format("leaf{}", leaf)), "S"), stays,
                  sigmas * std::sqrt(stays * (1 - stays) / runs) + 2.0 / runs)
          << method << " at " << leaf;
    }
  }
}

TEST_F(GeneralRuns, ACascadeStopsWhereNoThresholdIsMet) {
  // From a, it takes b and then c. Of d's three neighbours, one is too few.
  Options options =
      on("a b\nb c\nc d\nd e\nd f\n", optionsFor("threshold", {{"r", 0}, {"w", 0}, {"phi", 0.5}}, {}, 0, 0, 1, 2000));
  options.stateOf = {{"a", "I"}};
  options.outcomes = true;
  options.dt.reset();
  for (const double end : {HUGE_VAL, 40.0}) {
    options.tEnd = end;
    const Table outcomes = run(options).outcomes;
    EXPECT_THAT(columnOf(outcomes, "I"), testing::Each(3));
    EXPECT_THAT(columnOf(outcomes, "fired_1"), testing::Each(2));
    const std::vector<double> stops = columnOf(outcomes, "t_stop");
    EXPECT_EQ(stops, columnOf(outcomes, "t_peak_I"));
    EXPECT_NEAR(std::accumulate(stops.begin(), stops.end(), 0.0) / 2000, 2, sigmas * std::sqrt(2.0 / 2000));
  }
}

TEST_F(GeneralRuns, ARateThatIsNoneStopsTheRunWithItsValues) {
  const std::vector<std::pair<std::string, std::string>> ratesAndCauses = {
      {"x.k - 2", "m.toml:5: rule 1 ('mine') has the rate -1 where x.k = 1"},
      {"x.k / x.k_I", "is undefined where x.k = 1, x.k_I = 0"},
      {"1 / I", "too high to simulate"},
      {"exp(99 * x.k)", "too high to simulate"}};
  for (const auto& [rate, cause] : ratesAndCauses) {
    const Options options =
        on("a b\n",
           optionsWith({fmt::format("name = 'mine', on = 'x:S', rate = '{}', do = 'x -> I'", rate)}, 0, 0, 50, 1));
    EXPECT_THAT([&] { run(options); }, refuses(cause));
  }
}

TEST_F(GeneralRuns, TheLogOfEffectsRebuildsTheFinalNetwork) {
  Options options = optionsFor(folder.write("m.toml", everyGeneralFeature()), {}, {{"I", 0.3}}, 30, 0, 6, 1);
  options.events = folder.path("log.csv");
  options.keepNetworks = {0};
  const Graph end = run(options).networks.at(0);
  std::map<std::string, std::string> stateOf;
  for (int node = 0; node < 30; ++node) stateOf[std::to_string(node)] = "S";
  std::set<std::set<std::string>> links;
  std::set<std::string> kinds;
  for (std::vector<std::string> row : csvRows(readFile(options.events, ""))) {
    row.resize(9);
    const std::string &kind = row[3], &node = row[4];
    if (kind == "kind") continue;
    kinds.insert(kind);
    stateOf[node] = row[6];
    ASSERT_TRUE((kind != "cut" && kind != "rewire") || links.erase({node, row[7]}) == 1);
    ASSERT_TRUE((kind != "create" && kind != "rewire") || links.insert({node, row[8]}).second);
    if (kind == "death") std::erase_if(links, [&](const auto& link) { return link.contains(node); });
  }
  EXPECT_EQ(kinds.size(), 8);
  EXPECT_EQ(links.size(), end.links.size());
  for (const std::string state : {"S", "I", "R"}) {
    EXPECT_EQ(std::ranges::count_if(stateOf, [&](const auto& one) { return one.second == state; }),
              std::ranges::count(end.states, state));
  }
}

/// Too few slots make the lists be built anew at other times.
TEST_F(GeneralRuns, DependOnNeitherRoomNorThreadsNorWatching) {
  for (const std::string& model : std::vector<std::string>{folder.write("m.toml", everyGeneralFeature()), "threshold",
                                                           "voter-nonlinear", "voter-node"}) {
    Options options = optionsFor(model, {}, {}, 3000, 9000, 2, 3);
    Prepared prepared(options);
    const engine::Totals expected = prepared.onCpu(1);
    starve(prepared.job);
    EXPECT_EQ(prepared.onCpu(2), expected) << model;
    const std::string plain = csv(run(options).ensemble);
    options.outcomes = true;
    EXPECT_EQ(csv(run(options).ensemble), plain) << model;
  }
}

}  // namespace
}  // namespace coevo::test
