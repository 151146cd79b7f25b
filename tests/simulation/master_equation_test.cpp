#include "support/master_equation.hpp"

#include <cmath>

#include "support/fixtures.hpp"
#include "support/random_model.hpp"

namespace coevo::test {
namespace {

constexpr int manyRuns = 200'000;

/// Holds every count's mean and variance, under each method, against the exact ones.
void expectExact(Options options) {
  const auto runs = static_cast<double>(*options.runs);
  options.theories = {"homogeneous"};
  const Prepared prepared(options);
  std::map<std::string, Table> tables;
  for (const char* method : everyMethod) {
    options.method = method;
    tables[method] = run(options).ensemble;
  }
  MasterEquation truth(prepared.scenario);
  for (std::size_t sample = 0; sample < prepared.scenario.times.size(); ++sample) {
    truth.advanceTo(prepared.scenario.times[sample]);
    for (const NamedChain& column : prepared.measurements.columns) {
      const auto [mean, variance, fourth] = truth.moments(column.chain);
      const double varianceError = std::sqrt(std::max(fourth - variance * variance, 0.0) / runs) + variance / runs;
      for (const auto& [method, table] : tables) {
        SCOPED_TRACE(method + ", " + column.name + ", sample " + std::to_string(sample));
        constexpr double rounding = 1e-9;
        EXPECT_NEAR(table.number(sample, column.name), mean, sigmas * std::sqrt(variance / runs) + rounding);
        EXPECT_NEAR(std::pow(table.number(sample, column.name + "_sd"), 2), variance,
                    sigmas * varianceError + rounding);
      }
    }
  }
  EXPECT_LT(truth.neglected(), 0.1 / std::sqrt(runs));
}

TEST(MasterEquation, Sis) {
  expectExact(optionsFor("sis", {{"p", 1.5}, {"r", 1}, {"w", 3}}, {{"I", 0.4}}, 5, 5, 1, manyRuns));
}

TEST(MasterEquation, SisSoDenseThatRewiringOftenHasNoTarget) {
  expectExact(optionsFor("sis", {{"p", 0.7}, {"r", 2}, {"w", 6}}, {{"I", 0.6}}, 5, 8, 1, manyRuns));
}

TEST(MasterEquation, SisOnAGivenNetwork) {
  const Folder folder;
  Options options = optionsFor("sis", {{"p", 2}, {"w", 1}}, {{"I", 0.34}}, 0, 0, 1, manyRuns);
  options.nodes = options.links = std::nullopt;
  options.network = folder.write("kite", "hub a\nhub b\nhub c\nhub d\na b\nd tail\n");
  expectExact(options);
}

Values recruitmentRates(double theta, double mu, double sigma) {
  return {{"lambda1", 2}, {"lambda2", 1}, {"gamma", 1.5}, {"w", 5}, {"theta", theta}, {"mu", mu}, {"sigma", sigma}};
}

TEST(MasterEquation, Recruitment) {
  Options options =
      optionsFor("recruitment", recruitmentRates(1, 0.8, 2), {{"S", 0.33}, {"R", 0.33}}, 3, 2, 0.4, manyRuns);
  options.chains = {"RSSR"};
  expectExact(options);
}

TEST(MasterEquation, RecruitmentThatEmptiesAndIsBornAgain) {
  expectExact(optionsFor("recruitment", recruitmentRates(3, 1, 3), {{"R", 0.5}}, 2, 1, 1.2, manyRuns));
}

TEST(MasterEquation, AModelWithEveryRuleKind) {
  expectExact(optionsFor(dataFile("model-format-1.toml"), {}, {{"Loud", 0.33}}, 3, 2, 0.5, manyRuns));
}

TEST(MasterEquation, AModelWithCutsNewLinksAndRatesInTheShares) {
  expectExact(optionsFor(dataFile("model-link-rules.toml"), {{"births", 0.3}}, {}, 3, 2, 0.5, manyRuns));
}

TEST(MasterEquation, RandomModels) {
  const Folder folder;
  for (unsigned seed = 1; seed <= 12; ++seed) {
    const std::string text = randomModel(seed, Turnover::Deaths);
    SCOPED_TRACE(text);
    expectExact(optionsFor(folder.write("m.toml", text), {}, {}, 4, 3, 0.6, 20'000));
  }
}

}  // namespace
}  // namespace coevo::test
