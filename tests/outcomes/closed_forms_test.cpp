// Outcomes whose laws are known.
#include <fmt/format.h>

#include <numeric>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

void expectMean(const std::vector<double>& values, double expected, const std::string& what) {
  const auto runs = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / runs;
  double squares = 0;
  for (const double value : values) squares += std::pow(value - mean, 2);
  EXPECT_NEAR(mean, expected, sigmas * std::sqrt(squares / (runs - 1) / runs)) << what;
}

template <class Test>
void expectShare(const std::vector<double>& values, const Test& test, double chance, const std::string& what) {
  const auto runs = static_cast<double>(values.size());
  const auto found = static_cast<double>(std::ranges::count_if(values, test));
  EXPECT_NEAR(found / runs, chance, sigmas * std::sqrt(chance * (1 - chance) / runs)) << what;
}

class KnownOutcome : public testing::TestWithParam<const char*> {
 protected:
  static Options untilTheStop(const std::string& model, const Values& parameters, int nodes, int links, int runs) {
    Options options = optionsFor(model, parameters, {}, nodes, links, HUGE_VAL, runs);
    options.method = GetParam();
    options.outcomes = true;
    options.theories = {"homogeneous"};
    return options;
  }

  static Options onAStar(int leaves, double p, int runs) {
    Options options = untilTheStop("sir", {{"p", p}, {"w", 0}}, 0, 0, runs);
    Graph star{{"hub"}, {}};
    for (u32 leaf = 1; leaf <= static_cast<u32>(leaves); ++leaf) {
      star.labels.push_back(fmt::format("leaf{}", leaf));
      star.links.push_back({0, leaf});
    }
    options.nodes = options.links = std::nullopt;
    options.graph = std::make_shared<const Graph>(star);
    options.stateOf = {{"hub", "I"}};
    return options;
  }
};

TEST_P(KnownOutcome, TheLastOfNRecoveriesIsTheLargestOfNExponentialTimes) {
  constexpr int nodes = 20;
  for (const double end : {HUGE_VAL, 3.0}) {
    Options options = untilTheStop("sir", {{"p", 0}}, nodes, 30, 3000);
    options.init = {{"I", 1}};
    options.tEnd = end;
    options.dt = end / 2;
    const Table outcomes = run(options).outcomes;
    const std::vector<double> stops = columnOf(outcomes, "t_stop");
    for (const double time : {2.0, 3.0, 4.5}) {
      const double chance = std::pow(1 - std::exp(-std::min(time, end)), nodes);
      expectShare(
          stops, [&](double stop) { return stop <= time; }, chance, fmt::format("by {} of {}", time, end));
    }
    for (std::size_t row = 0; row < stops.size(); ++row) {
      ASSERT_EQ(std::isnan(stops[row]), outcomes.number(row, "I") > 0);
      ASSERT_TRUE(std::isnan(stops[row]) || stops[row] == outcomes.number(row, "t_peak_R"));
      ASSERT_EQ(outcomes.number(row, "fired_2"), outcomes.number(row, "R"));
    }
  }
}

/// The hub is ill for a time T, and each leaf escapes with the chance exp(-p T). With p = 1 that is uniform on (0, 1),
/// so every number of leaves is as likely as any other.
TEST_P(KnownOutcome, TheFinalSizeOnAStarIsUniform) {
  constexpr int leaves = 5;
  Options options = onAStar(leaves, 1, 4000);
  options.given = "R >= 5";
  const Result result = run(options);
  const std::vector<double> sizes = columnOf(result.outcomes, "R");
  for (int size = 1; size <= leaves + 1; ++size) {
    expectShare(
        sizes, [&](double found) { return found == size; }, 1.0 / (leaves + 1), fmt::format("size {}", size));
  }
  EXPECT_NEAR(result.ensemble.number(1, "R"), 5.5, sigmas * result.ensemble.number(1, "R_se"));
  EXPECT_EQ(result.ensemble.number(1, "given_runs"),
            std::ranges::count_if(sizes, [](double size) { return size >= 5; }));
}

TEST_P(KnownOutcome, EachLeafOfAStarIsInfectedIfItsLinkFiresBeforeTheHubRecovers) {
  Options options = onAStar(4, 3, 2000);
  options.nodeRisk = true;
  const Table risk = run(options).nodeRisk;
  ASSERT_EQ(risk.rows.size(), 5);
  EXPECT_EQ(risk.at(0, "node"), Table::Cell("hub"));
  EXPECT_EQ(risk.number(0, "R"), 1);
  for (std::size_t leaf = 1; leaf <= 4; ++leaf) {
    EXPECT_NEAR(risk.number(leaf, "R"), 0.75, sigmas * std::sqrt(0.75 * 0.25 / 2000));
    EXPECT_DOUBLE_EQ(risk.number(leaf, "S") + risk.number(leaf, "R"), 1);
  }
}

/// With k of N nodes in B, the count goes up or down at the rate k (N - k) / 2 each. From k0 such a walk spends the
/// mean time 2 min(k, k0) (N - max(k, k0)) / N visits at k, each for 1 / (k (N - k)).
TEST_P(KnownOutcome, ConsensusOnACompleteGraphIsThatOfARandomWalk) {
  constexpr int nodes = 10;
  constexpr int start = 3;
  Options options = untilTheStop("voter-same", {{"alpha", 0}}, nodes, nodes * (nodes - 1) / 2, 4000);
  options.initNodes = {{"B", start}};
  const Table outcomes = run(options).outcomes;
  double time = 0;
  for (int k = 1; k < nodes; ++k)
    time += 2.0 * std::min(k, start) * (nodes - std::max(k, start)) / nodes / (k * (nodes - k));
  expectMean(columnOf(outcomes, "t_stop"), time, "the time");
  expectShare(
      columnOf(outcomes, "B"), [](double count) { return count == nodes; }, 0.3, "the winner");
  expectShare(
      columnOf(outcomes, "peak_B"), [](double count) { return count >= 6; }, 0.5, "the peak");
  EXPECT_THAT(columnOf(outcomes, "triangles"), testing::Each(120));
  EXPECT_THAT(columnOf(outcomes, "components"), testing::Each(1));
}

TEST_P(KnownOutcome, IncidenceAndQuantilesAreThoseOfIndependentRecoveries) {
  Options options = optionsFor("sir", {{"p", 0}}, {{"I", 1}}, 50, 60, 1, 1000);
  options.method = GetParam();
  options.dt = 0.4;  // so the last interval is short
  options.incidence = options.keepRuns = true;
  options.quantiles = {0.9, 0.25};
  const Result result = run(options);
  const Table& table = result.ensemble;
  EXPECT_TRUE(std::isnan(table.number(0, "incidence_2")));
  for (std::size_t row = 1; row < 4; ++row) {
    const double from = table.number(row - 1, "t");
    const double to = table.number(row, "t");
    const double chance = std::exp(-from) - std::exp(-to);
    const double deviation = std::sqrt(50 * chance * (1 - chance)) / (to - from);
    EXPECT_NEAR(table.number(row, "incidence_2"), 50 * chance / (to - from), sigmas * deviation / std::sqrt(1000));
    EXPECT_NEAR(table.number(row, "incidence_2_sd"), deviation, sigmas * deviation / std::sqrt(2000));
    EXPECT_EQ(table.number(row, "incidence_1"), 0);

    std::vector<double> counts(1000);
    for (std::size_t run = 0; run < counts.size(); ++run) counts[run] = result.runs.number(4 * run + row, "RR");
    std::ranges::sort(counts);
    EXPECT_NEAR(table.number(row, "RR_q25"), 0.25 * counts[249] + 0.75 * counts[250], 1e-9);
    EXPECT_NEAR(table.number(row, "RR_q90"), 0.9 * counts[899] + 0.1 * counts[900], 1e-9);
  }
}

/// On a complete graph the number n of infected nodes is a chain of births and deaths. Its quasi-stationary law is
/// where the master equation leads if what flows to n = 0 is taken out, and the rest scaled up again.
TEST_P(KnownOutcome, TheQuasiStationaryStateIsThatOfTheMasterEquation) {
  constexpr int nodes = 5;
  constexpr double p = 0.3;
  std::array<double, nodes + 2> law = {0, 1};
  for (int step = 0; step < 20'000; ++step) {
    const auto before = law;
    const auto infections = [&](int n) { return p * n * (nodes - n) * before[n]; };
    for (int n = 1; n <= nodes; ++n) {
      const double slope = infections(n - 1) - infections(n) + (n + 1) * before[n + 1] - n * before[n];
      law[n] += 0.005 * slope;
    }
    const double left = std::reduce(law.begin(), law.end());
    for (double& chance : law) chance /= left;
  }
  double mean = 0;
  double square = 0;
  for (int n = 1; n <= nodes; ++n) {
    mean += n * law[n];
    square += n * n * law[n];
  }

  Options options = optionsFor("sis", {{"w", 0}}, {{"I", 1}}, nodes, 10, 2000, 16);
  options.method = GetParam();
  options.vary = {fmt::format("p={}", p)};
  options.dt = 0.25;
  options.quasiStationary = true;
  const Table table = sweep(options).ensemble;
  EXPECT_EQ(table.number(0, "surviving"), 1);
  EXPECT_NEAR(table.number(0, "I"), mean, sigmas * table.number(0, "I_se"));
  EXPECT_LT(table.number(0, "I_se"), 0.01 * mean);
  EXPECT_NEAR(table.number(0, "chi_I"), square / mean - mean, sigmas * table.number(0, "chi_I_se"));
  EXPECT_NEAR(table.number(0, "lifetime"), 1 / law[1], sigmas * table.number(0, "lifetime_se"));
}

TEST_P(KnownOutcome, ASweepGivesTheMomentsOfTheStarsFinalSize) {
  Options options = onAStar(5, 1, 3000);
  options.parameters.erase("p");
  options.vary = {"p=0,1"};
  const Table all = sweep(options).ensemble;
  EXPECT_EQ(all.number(0, "R"), 1);
  EXPECT_EQ(all.at(1, "status"), Table::Cell("ended"));
  EXPECT_NEAR(all.number(0, "t_stop"), 1, sigmas * all.number(0, "t_stop_se"));
  EXPECT_NEAR(all.number(1, "R"), 3.5, sigmas * all.number(1, "R_se"));
  EXPECT_NEAR(all.number(1, "chi_R"), 35.0 / 12 / 3.5, sigmas * all.number(1, "chi_R_se"));
  // For a uniform law on 1 .. 6, the fourth moment about the mean is 707 / 48.
  const double variance = 35.0 / 12;
  const double error = std::sqrt((707.0 / 48 - variance * variance + std::pow(variance, 3) / 3.5 / 3.5) / 3000) / 3.5;
  EXPECT_NEAR(all.number(1, "chi_R_se"), error, 0.1 * error);

  options.given = "R > 4 * p";
  const Table some = sweep(options).ensemble;
  EXPECT_EQ(some.number(0, "given"), 1);
  EXPECT_NEAR(some.number(1, "given"), 1.0 / 3, sigmas * std::sqrt(2.0 / 9 / 3000));
  EXPECT_NEAR(some.number(1, "given_high") - some.number(1, "given_low"), 2 * 1.96 * std::sqrt(2.0 / 9 / 3000), 0.002);
  EXPECT_NEAR(some.number(1, "R"), 5.5, sigmas * some.number(1, "R_se"));
}

INSTANTIATE_TEST_SUITE_P(Methods, KnownOutcome, testing::Values("leap", "pools", "direct"));

}  // namespace
}  // namespace coevo::test
