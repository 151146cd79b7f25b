#include "statistics/statistics.hpp"

#include <Eigen/Core>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

TEST(Statistics, KeepASmallSpreadAboutAHugeMean) {
  const Prepared prepared(optionsFor("sis", {}, {}, 2, 1, 0, 3));
  engine::Totals totals(prepared.job);
  for (const u64 count : {UINT64_MAX, UINT64_MAX - 3, UINT64_MAX - 6}) {
    std::vector<u64> counts(prepared.measurements.chains.size(), count);
    for (std::size_t i = 0; i < totals.sums.size(); ++i) {
      totals.sums[i] = totals.sums[i] + prepared.job.moments[i].of(counts.data());
    }
  }
  const Statistics statistics(prepared.measurements, totals, 3);
  EXPECT_DOUBLE_EQ(statistics.mean(0, 1), 0x1p64);
  EXPECT_EQ(statistics.deviation(0, 1), 3);
  EXPECT_DOUBLE_EQ(statistics.standardError(0, 1), std::sqrt(3));
}

TEST(Statistics, OfOneRealizationHaveNoSpread) {
  const Result result = run(optionsFor("sis", {}, {}, 100, 500, 1, 1));
  EXPECT_TRUE(std::isnan(result.ensemble.number(1, "S_sd")));
  EXPECT_TRUE(std::isnan(result.closures.number(1, "error_se")));
}

TEST(ClosureScore, IsTheFormulaOnTheEnsembleMeans) {
  const Result result = run(optionsFor("recruitment", {}, {}, 500, 2500, 0.2, 5));
  const auto mean = [&](const char* chain) { return result.ensemble.number(2, chain); };
  const std::size_t row = result.closures.rows.size() - 3;
  ASSERT_EQ(std::get<std::string>(result.closures.rows[row][2]), "NSR+SSR");
  const double predicted = (mean("SN") + mean("SS")) * mean("RS") / mean("S");
  EXPECT_DOUBLE_EQ(result.closures.number(row, "measured"), mean("NSR") + mean("SSR"));
  EXPECT_DOUBLE_EQ(result.closures.number(row, "predicted"), predicted);
  EXPECT_NEAR(result.closures.number(row, "error"), std::abs(1 - predicted / (mean("NSR") + mean("SSR"))), 1e-14);
}

TEST(ClosureScore, HasTheStandardErrorThatRepeatedEnsemblesShow) {
  const int repeats = 400;
  Prepared prepared(optionsFor("sis", {{"w", 2}}, {}, 200, 1000, 1, 40));
  const Relation& relation = prepared.scenario.model.closures[1].relations[0];
  Eigen::ArrayXd ratios(repeats);
  Eigen::ArrayXd claimed(repeats);
  for (int i = 0; i < repeats; ++i) {
    prepared.job.seed = i;
    const engine::Totals totals = prepared.onCpu();
    const Score score = Statistics(prepared.measurements, totals, 40).score(2, relation, {});
    ratios[i] = score.predicted / score.measured;
    claimed[i] = score.standardError;
  }
  const double spread = std::sqrt((ratios - ratios.mean()).square().sum() / (repeats - 1));
  EXPECT_NEAR(std::sqrt(claimed.square().mean()) / spread, 1, sigmas / std::sqrt(2 * repeats));
}

TEST(ClosureScore, IsUndefinedWhereNothingIsMeasured) {
  const Result result = run(optionsFor("sis", {}, {{"I", 0}}, 100, 500, 1, 3));
  EXPECT_TRUE(std::isnan(result.closures.number(0, "error")));
  EXPECT_THAT(result.summary, testing::HasSubstr("3 of 3 died out"));
  EXPECT_THAT(result.summary, testing::Not(testing::HasSubstr("nan")));
}

}  // namespace
}  // namespace coevo::test
