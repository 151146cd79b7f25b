#include <cmath>
#include <random>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

Table solved(const std::string& model, const Values& rates, const Values& init, double tEnd,
             const std::string& theory = "homogeneous") {
  Options options = optionsFor(model, rates, init, 100'000, 1'000'000, tEnd, 1);
  options.theories = {theory};
  return solve(options);
}

TEST(Theory, DecaysExponentiallyWithoutInfection) {
  const Table table = solved("sis", {{"p", 0}, {"r", 2}}, {{"I", 0.5}}, 10);
  EXPECT_NEAR(table.number(2, "I") / (50'000 * std::exp(-20)), 1, 1e-7);
}

// The endemic branch is p = (w s + r / s) / (k - 1 + s), with s the share of S.
TEST(Theory, ReachesTheEndemicBranch) {
  const Table table = solved("sis", {{"p", 0.004}, {"r", 0.002}, {"w", 0.2}}, {{"I", 0.99}}, 1e5);
  const double s = table.number(2, "S") / 100'000;
  EXPECT_NEAR((0.2 * s + 0.002 / s) / (19 + s), 0.004, 1e-10);
}

TEST(Theory, UsesTheClosureThatIsAskedFor) {
  // At a steady state RR' = 2 gamma RSR - 2 theta RR = 0, which gives the RSR that was used.
  const Table table = solved("recruitment", {}, {}, 60, "asymptotic");
  const auto n = [&](const char* chain) { return table.number(2, chain); };
  EXPECT_NEAR(3 * (2 * n("RS") * n("RS") / n("S") + n("RS") - n("RS") * n("RN") / n("N")) / n("RR"), 1, 1e-7);
}

TEST(Theory, LeavesAnEmptyStateEmptyThoughItCouldInvade) {
  EXPECT_EQ(solved("sis", {{"p", 5}}, {{"I", 0}}, 1000).number(2, "I"), 0);
  EXPECT_EQ(solved("recruitment", {}, {{"S", 0.5}}, 1000, "asymptotic").number(2, "R"), 0);
}

TEST(Theory, FillsAStateThatStartsEmpty) {
  EXPECT_NEAR(solved("sis", {}, {{"I", 1}}, 50).number(2, "S"), solved("sis", {}, {{"I", 0.5}}, 50).number(2, "S"),
              1e-4);
}

TEST(Theory, GivesNoLinksToAStateThatHasDiedOut) {
  const Table table = solved("recruitment", {{"lambda1", 0}}, {}, 2);
  EXPECT_LT(table.number(2, "S"), 1e-9);
  EXPECT_LT(table.number(2, "RS"), 1e-3);
  EXPECT_GT(table.number(2, "RN"), 100);
}

TEST(Theory, BearsAnEmptyPopulation) {
  const Table table = solve(optionsFor("recruitment", {{"mu", 100}}, {}, 0, 0, 1, 1));
  EXPECT_NEAR(table.number(2, "N") + table.number(2, "S"), 100 * (1 - std::exp(-1)), 1e-6);
}

TEST(Theory, ConservesNodesAndLinksAtAnyRates) {
  std::mt19937 random(1);
  const auto rate = [&] {
    return random() % 8 == 0 ? 0 : std::pow(10.0, static_cast<double>(random() % 800) / 100 - 4);
  };
  for (int trial = 0; trial < 150; ++trial) {
    const Values rates = {{"p", rate()}, {"r", rate()}, {"w", rate()}};
    SCOPED_TRACE(testing::PrintToString(rates));
    const Table table = solved("sis", rates, {{"I", (trial % 5) / 4.0}}, 100);
    EXPECT_NEAR(table.number(2, "S") + table.number(2, "I"), 1e5, 1e-3);
    EXPECT_NEAR(table.number(2, "SS") + 2 * table.number(2, "IS") + table.number(2, "II"), 2e6, 1e-1);
  }
}

TEST(Theory, KeepsThePopulationAtAnyRates) {
  std::mt19937 random(1);
  const auto rate = [&] {
    return random() % 8 == 0 ? 0 : std::pow(10.0, static_cast<double>(random() % 600) / 100 - 3);
  };
  for (int trial = 0; trial < 150; ++trial) {
    const Values rates = {{"lambda1", rate()}, {"lambda2", rate()}, {"gamma", rate()}, {"w", rate()}};
    SCOPED_TRACE(testing::PrintToString(rates));
    const Table table = solved("recruitment", rates, {{"S", (trial % 3) / 4.0}, {"R", (trial % 4) / 6.0}}, 50);
    EXPECT_NEAR(table.number(2, "N") + table.number(2, "S") + table.number(2, "R"), 1e5, 1e-3);
  }
}

TEST(Theory, SaysWhenTwoClosuresGiveOneSystem) {
  Options options = optionsFor("sis", {}, {}, 100, 500, 1, 2);
  const Result result = run(options);
  EXPECT_THAT(csv(result.meanfield),
              testing::AllOf(HasSubstr("homogeneous"), HasSubstr("triples"), testing::Not(HasSubstr("asymptotic"))));
  EXPECT_THAT(result.summary, HasSubstr("'asymptotic' gives the same pair equations as 'homogeneous'"));

  const std::string homogeneous = csv(solve(options));
  options.theories = {"asymptotic"};
  std::string notes;
  EXPECT_EQ(csv(solve(options, {[&](const std::string& note) { notes += note; }, {}})), homogeneous);
  EXPECT_THAT(notes, HasSubstr("the same pair equations"));
  EXPECT_EQ(run(optionsFor("recruitment", {}, {}, 100, 500, 0.1, 2)).meanfield.rows.size(), 9);
}

TEST(Theory, ThatCannotBeSolvedIsNamedAndLosesNoSimulation) {
  const Folder folder;
  for (const auto& [formula, cause] : {std::pair("ISI = IS * ISSI / SSI", "ISSI has no formula"),
                                       {"ISI = 2 * ISI", "ISI depends on itself"},
                                       {"ISI = sqrt(-IS)", "its formula for ISI gives"}}) {
    const std::string text = loadModel("sis").text + "[[closures]]\nname = 'mine'\nformulas = ['" + formula + "']\n";
    Options options = optionsFor(folder.write("model.toml", text), {}, {}, 100, 500, 1, 2);
    const Result result = run(options);
    EXPECT_EQ(result.ensemble.rows.size(), 3);
    EXPECT_THAT(result.summary, HasSubstr(cause));
    options.theories = {"mine"};
    EXPECT_THAT([&] { solve(options); }, testing::ThrowsMessage<std::runtime_error>(HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace coevo::test
