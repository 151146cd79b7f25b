// The triple and heterogeneous equations.
#include <random>

#include "support/fixtures.hpp"
#include "support/random_model.hpp"
#include "theory/heterogeneous.hpp"
#include "theory/theories.hpp"
#include "theory/triple_equations.hpp"

namespace coevo::test {
namespace {

class RandomModels : public testing::Test {
 protected:
  Options optionsOf(unsigned seed, Turnover turnover) const {
    return optionsFor(folder.write("m.toml", randomModel(seed, turnover)), {}, {}, 1000, 1500, 0.4, 1);
  }

  /// `count` gives chains of up to three nodes, and `slope` the derivative of a node or link count.
  template <class Count, class Slope>
  static void expectPairEquations(const Scenario& scenario, const Count& count, const Slope& slope, double tolerance) {
    const PairEquations pairs(scenario.model.states.size(), scenario.rules);
    Eigen::VectorXd counts(pairs.chains().size());
    for (const Chain& chain : pairs.chains()) counts[pairs.indexOf(chain)] = count(chain);
    const Eigen::VectorXd expected = pairs.derivative(counts, count);
    for (const Chain& chain : pairs.chains()) {
      EXPECT_NEAR(slope(chain), expected[pairs.indexOf(chain)], tolerance * counts.maxCoeff()) << scenario.model.text;
    }
  }

  Folder folder;
};

TEST_F(RandomModels, TripleEquationsObeyThePairEquations) {
  for (unsigned seed = 1; seed <= 100; ++seed) {
    const Scenario scenario = makeScenario(optionsOf(seed, Turnover::Births), {});
    const TripleEquations triples(scenario.model.states.size(), scenario.rules);
    std::mt19937 random(seed);
    Eigen::VectorXd unknowns(triples.chains().size());
    for (double& unknown : unknowns) unknown = static_cast<double>(100 + random() % 1000);
    const Eigen::VectorXd slopes = triples.derivative(unknowns);
    expectPairEquations(
        scenario, [&](const Chain& chain) { return triples.count(chain, unknowns); },
        [&](const Chain& chain) { return triples.count(chain, slopes); }, 1e-10);
  }
}

TEST_F(RandomModels, HeterogeneousEquationsObeyThePairEquations) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Scenario scenario = makeScenario(optionsOf(seed, Turnover::Births), {});
    HeterogeneousEquations equations(scenario);
    equations.advanceTo(0.3, 0.3);
    // The moves that the cut-off holds back are the difference.
    expectPairEquations(
        scenario, [&](const Chain& chain) { return equations.count(chain); },
        [&](const Chain& chain) { return equations.slope(chain); }, 1e-5);
  }
}

TEST_F(RandomModels, BothConserveNodesAndLinks) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Turnover turnover = seed % 2 == 0 ? Turnover::Rewiring : Turnover::Links;
    const Scenario scenario = makeScenario(optionsOf(seed, turnover), {});
    const std::vector<Chain> chains = nodeAndLinkChains(scenario.model.states.size());
    for (const Theory& theory : solveTheories(scenario, chooseTheories(scenario, {"triples", "heterogeneous"}))) {
      ASSERT_EQ(theory.remark, "");
      std::array<double, 3> totals{};
      for (std::size_t i = 0; i < chains.size(); ++i) {
        const bool isMixed = chains[i].length() == 2 && chains[i][0] != chains[i][1];
        totals[chains[i].length()] += theory.counts(static_cast<Eigen::Index>(i), 2) * (isMixed ? 2 : 1);
      }
      EXPECT_NEAR(totals[1], 1000, 1e-6) << theory.name << scenario.model.text;
      EXPECT_NEAR(turnover == Turnover::Rewiring ? totals[2] : 3000, 3000, 1e-2) << theory.name << scenario.model.text;
    }
  }
}

// Without contact no closure enters, so the triples must be the heterogeneous equations' own, and the simulation's.
TEST(HigherOrders, AreExactWithoutContact) {
  const Folder folder;
  const std::string text = R"(
    format = 1
    states = ["A", "B"]
    rules = [{ kind = "spontaneous", from = "A", to = "B", rate = "1 + B" }, { kind = "spontaneous", from = "B", to = "A", rate = 1 },
             { kind = "rewire", keeper = "A", drops = "B", target = "A", rate = 2 }, { kind = "death", state = "B", rate = 0.5 },
             { kind = "birth", state = "A", links = 3, rate = 4000 }, { kind = "cut", between = ["B", "B"], rate = 0.7 },
             { kind = "create", between = ["A", "B"], rate = 1e-4 }])";
  Options options = optionsFor(folder.write("m.toml", text), {}, {{"B", 0.4}}, 20'000, 40'000, 1, 20);
  options.chains = {"AAA", "AAB", "BAB", "ABA", "ABB", "BBB"};
  const Table simulated = run(options).ensemble;
  const Scenario scenario = makeScenario(options, {});
  const TripleEquations triples(2, scenario.rules);
  const OdeSystem system = tripleSystem(scenario);
  const Eigen::VectorXd end = integrate(system.derivative, system.start(scenario.nodesInState), {1}, 1e-20);
  HeterogeneousEquations heterogeneous(scenario);
  heterogeneous.advanceTo(1, 1);
  for (const std::string& name : options.chains) {
    const Chain chain = parseChain(name, scenario.model.states);
    EXPECT_NEAR(heterogeneous.count(chain) / triples.count(chain, end), 1, 1e-4) << name;
    EXPECT_NEAR(triples.count(chain, end), simulated.number(2, name), sigmas * simulated.number(2, name + "_se"))
        << name;
  }
}

TEST(HigherOrders, FollowFastRewiringFarBetterThanPairs) {
  Options options = optionsFor("sis", {{"w", 10}}, {{"I", 0.9}}, 20'000, 100'000, 4, 10);
  options.theories = {"homogeneous", "triples", "heterogeneous"};
  const Result result = run(options);
  const auto errorOf = [&](std::size_t theory) {
    return std::abs(result.meanfield.number(3 * theory + 2, "S") / result.ensemble.number(2, "S") - 1);
  };
  const double noise = sigmas * result.ensemble.number(2, "S_se") / result.ensemble.number(2, "S");
  EXPECT_GT(errorOf(0), 0.14 - noise);
  EXPECT_LT(errorOf(1), 0.02 + noise);
  EXPECT_LT(errorOf(2), 0.02 + noise);
  EXPECT_THAT(result.summary, testing::HasSubstr("of the nodes at the edge"));
}

TEST(Degrees, AtTheStartAreThoseOfTheNetworkOrOfTheRandomGraph) {
  Options options = optionsFor("sis", {}, {{"I", 0.5}}, 8, 12, 0, 20'000);
  options.theories = {"heterogeneous"};
  const Table table = run(options).degrees;
  std::map<std::string, std::vector<std::size_t>> rows;
  for (std::size_t row = 0; row < table.rows.size(); ++row)
    rows[std::get<std::string>(table.at(row, "source"))].push_back(row);
  ASSERT_EQ(rows["simulation"].size(), 16);
  ASSERT_EQ(rows["heterogeneous"].size(), 16);
  for (std::size_t i = 0; i < 16; ++i) {
    const std::size_t row = rows["simulation"][i];
    EXPECT_NEAR(table.number(row, "nodes"), table.number(rows["heterogeneous"][i], "nodes"),
                sigmas * table.number(row, "nodes_se"));
  }

  const Folder folder;
  options.nodes = options.links = std::nullopt;
  options.network = folder.write("kite", "hub a\nhub b\nhub c\na b\nalone alone\n");
  options.init = {{"I", 1}};
  options.runs = 1;
  const std::string text = csv(run(options).degrees);
  EXPECT_THAT(text, testing::HasSubstr("I,0,1,nan,0\n0,simulation,I,1,1,nan,0\n0,simulation,I,2,2,nan,0\n0,simulation,"
                                       "I,3,1,nan,0\n0,heterogeneous"));
}

TEST(Heterogeneous, ASystemTooLargeIsRefusedWithItsSize) {
  Options options = optionsFor("seir", {}, {{"E", 0.25}, {"I", 0.25}, {"R", 0.25}}, 10'000, 5'000'000, 1, 1);
  options.theories = {"heterogeneous"};
  EXPECT_THAT([&] { solve(options); }, refuses("need more than 4000000 equations"));
}

}  // namespace
}  // namespace coevo::test
