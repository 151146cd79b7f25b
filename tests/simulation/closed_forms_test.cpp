// Cases too large for a master equation, whose answers are known anyway.
#include <cmath>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

class ClosedForm : public testing::TestWithParam<const char*> {
 protected:
  static Table simulate(Options options) {
    options.method = GetParam();
    return run(options).ensemble;
  }
};

void expectMean(const Table& table, const std::string& chain, double expected) {
  const std::size_t last = table.rows.size() - 1;
  EXPECT_NEAR(table.number(last, chain), expected, sigmas * table.number(last, chain + "_se")) << chain;
}

double lastTotal(const Table& table, const Values& weights) {
  double total = 0;
  for (const auto& [chain, weight] : weights) total += weight * table.number(table.rows.size() - 1, chain);
  return total;
}

// With only births and deaths: N' = mu - theta N, and NN' = 2 sigma mu - 2 theta NN. It takes many compactions.
TEST_P(ClosedForm, BirthsAndDeathsRelaxExponentially) {
  const Values rates = {{"lambda1", 0}, {"theta", 1}, {"mu", 1000}, {"sigma", 3}};
  const Table table = simulate(optionsFor("recruitment", rates, {{"N", 1}}, 300, 2000, 2, 1000));
  expectMean(table, "N", 1000 + (300 - 1000) * std::exp(-2));
  expectMean(table, "NN", 3000 + (4000 - 3000) * std::exp(-4));
}

// The reserve for births runs out in some of these leaps.
TEST_P(ClosedForm, BirthsAloneArePoisson) {
  const int runs = 300'000;
  const Values rates = {{"lambda1", 0}, {"theta", 0}, {"mu", 5}, {"sigma", 0}};
  const Table table = simulate(optionsFor("recruitment", rates, {{"N", 1}}, 0, 0, 4, runs));
  expectMean(table, "N", 20);
  EXPECT_NEAR(std::pow(table.number(2, "N_sd"), 2), 20, sigmas * std::sqrt((20 + 2 * 20 * 20.0) / runs));
}

TEST_P(ClosedForm, ASlowRuleKeepsItsRateBesideAFastOne) {
  const Values rates = {{"p", 0}, {"r", 1e-3}, {"w", 1e3}};  // there is no S node to rewire to, or few
  const Table table = simulate(optionsFor("sis", rates, {{"I", 1}}, 2000, 10, 1, 2000));
  expectMean(table, "S", 2000 * -std::expm1(-1e-3));
}

TEST_P(ClosedForm, SisKeepsItsNodesAndLinks) {
  const Table table = simulate(optionsFor("sis", {{"w", 10}}, {{"I", 0.9}}, 3000, 15000, 10, 1));
  EXPECT_EQ(lastTotal(table, {{"S", 1}, {"I", 1}}), 3000);
  EXPECT_EQ(lastTotal(table, {{"SS", 1}, {"IS", 2}, {"II", 1}}), 30000);
}

// A duplicate link or a loop would show in the triples.
TEST_P(ClosedForm, ACompleteGraphCannotBeRewired) {
  Options options = optionsFor("sis", {{"p", 0.1}, {"w", 20}}, {{"I", 0.5}}, 30, 435, 2, 1);
  const Table table = simulate(options);
  const double s = table.number(2, "S");
  const double i = table.number(2, "I");
  ASSERT_GT(s * i, 0);
  EXPECT_EQ(table.number(2, "SS"), s * (s - 1));
  EXPECT_EQ(table.number(2, "ISI"), s * i * i);
}

TEST_P(ClosedForm, DyingOutIsCountedAndStaysInTheMean) {
  const int runs = 20'000;
  Options options = optionsFor("sis", {{"p", 0}}, {{"I", 0.3}}, 10, 10, 1, runs);
  options.method = GetParam();
  const Prepared prepared(options);
  const double chance = std::pow(1 - std::exp(-1), 3);
  const auto extinct = static_cast<double>(prepared.onCpu().sums.back().low);
  EXPECT_NEAR(extinct / runs, chance, sigmas * std::sqrt(chance * (1 - chance) / runs));
  expectMean(simulate(options), "I", 3 * std::exp(-1));
}

INSTANTIATE_TEST_SUITE_P(Methods, ClosedForm, testing::ValuesIn(everyMethod));

TEST(Methods, AgreeOnNetworksOfThousands) {
  for (Options options : {optionsFor("sis", {{"w", 5}}, {{"I", 0.9}}, 1500, 7500, 2, 200),
                          optionsFor("recruitment", {}, {}, 1500, 7500, 0.6, 200),
                          // Here S runs out, which ends a leap early.
                          optionsFor("recruitment", {{"lambda1", 0.1}, {"lambda2", 1}, {"gamma", 100}},
                                     {{"S", 0.5}, {"R", 0.1}}, 1500, 7500, 0.1, 400)}) {
    options.method = "direct";
    const Table direct = run(options).ensemble;
    options.seed = 2;
    for (const char* method : {"leap", "pools"}) {
      options.method = method;
      const Table leap = run(options).ensemble;
      for (std::size_t column = 1; column < leap.columns.size(); column += 3) {
        const std::string& name = leap.columns[column];
        const double error = std::hypot(leap.number(2, name + "_se"), direct.number(2, name + "_se"));
        EXPECT_NEAR(leap.number(2, name), direct.number(2, name), sigmas * error) << name << " by " << method;
      }
    }
  }
}

// One spark, well after t = 0, infects all nodes at once. Rewiring, as fast, then has no target.
TEST(Auto, GetsThroughABurstTooFastForTheClock) {
  const Folder folder;
  const std::string text = R"(
    format = 1
    states = ["S", "I", "R"]
    rules = [{ kind = "spontaneous", from = "S", to = "I", rate = 1e-2 },
             { kind = "contact", from = "S", to = "I", by = "I", rate = 1e30 },
             { kind = "rewire", keeper = "I", drops = "I", target = "R", rate = 1e30 }])";
  const Result result = run(optionsFor(folder.write("m.toml", text), {}, {}, 3000, 45000, 1, 2));
  EXPECT_EQ(result.ensemble.number(2, "I"), 3000);
}

TEST(Auto, LeavesLeapWhenOneRateIsHugeAndIdle) {
  Options options = optionsFor("sis", {{"p", 1e30}, {"w", 0}}, {{"I", 0.9}}, 500, 2500, 1, 2);
  const engine::Totals stiff = Prepared(options).onCpu();
  EXPECT_GT(stiff.directEvents + stiff.poolEvents, stiff.events * 9 / 10);
  options.parameters["p"] = 1;
  const engine::Totals mild = Prepared(options).onCpu();
  EXPECT_EQ(mild.directEvents + mild.poolEvents, 0);
}

}  // namespace
}  // namespace coevo::test
