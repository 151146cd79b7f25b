#include <Eigen/Eigenvalues>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

Table branchesOf(const std::string& model, const Values& rates, const std::string& vary, const std::string& theory,
                 int degree = 10) {
  Options options = optionsFor(model, rates, {}, 100'000, 50'000 * degree, 1, 1);
  options.vary = {vary};
  options.theories = {theory};
  return branch(options).branches;
}

std::vector<std::size_t> rowsOf(const Table& table, const std::string& point) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (std::get<std::string>(table.at(row, "point")) == point) rows.push_back(row);
  }
  return rows;
}

/// The one value of the parameter at which there is such a point.
double landmark(const Table& table, const std::string& point) {
  const std::vector<std::size_t> rows = rowsOf(table, point);
  EXPECT_EQ(rows.size(), 1) << point;
  return table.number(rows.at(0), table.columns[2]);
}

constexpr double recoveryRate = 0.002;
constexpr double rewiringRate = 0.2;

/// On the endemic branch of the pair equations at mean degree 20, with s the share of S.
double infectionRateAt(double s) { return (rewiringRate * s + recoveryRate / s) / (19 + s); }

/// The largest real part of an eigenvalue there, from the Jacobian in (I, IS, SS), worked out by hand.
double growthAt(double s) {
  const double p = infectionRateAt(s);
  const double is = recoveryRate * (1 - s) / p;
  const double ss = (recoveryRate + rewiringRate) * s / p;
  Eigen::Matrix3d jacobian;
  jacobian << -recoveryRate, p, 0,  //
      p * is * (ss - is) / s / s, -3 * recoveryRate - rewiringRate - p + p * (ss - 2 * is) / s,
      -recoveryRate + p * is / s,  //
      -2 * p * ss * is / s / s, 0, -2 * p * is / s;
  return jacobian.eigenvalues().real().maxCoeff();
}

TEST(Branch, OfSisIsTheClosedFormWithItsThresholdFoldAndHopfPoint) {
  const Table table =
      branchesOf("sis", {{"r", recoveryRate}, {"w", rewiringRate}}, "p=0.001:0.012:12", "homogeneous", 20);
  EXPECT_NEAR(landmark(table, "invasion") / ((recoveryRate + rewiringRate) / 20), 1, 1e-7);
  double least = 1;
  for (int i = 1; i < 1'000'000; ++i) least = std::min(least, infectionRateAt(i / 1e6));
  EXPECT_NEAR(landmark(table, "fold") / least, 1, 1e-7);
  EXPECT_NEAR(growthAt(table.number(rowsOf(table, "hopf").at(0), "S") / 1e5), 0, 1e-8);

  int atOneValue = 0;
  for (const std::size_t row : rowsOf(table, "regular")) {
    const double p = table.number(row, "p");
    const double s = table.number(row, "S") / 1e5;
    atOneValue += p == 0.004 ? 1 : 0;
    if (table.number(row, "I") == 0) {
      EXPECT_EQ(table.number(row, "stable"), p < (recoveryRate + rewiringRate) / 20 ? 1 : 0);
      continue;
    }
    EXPECT_NEAR(infectionRateAt(s) / p, 1, 1e-7);
    EXPECT_NEAR(table.number(row, "growth_rate"), growthAt(s), 1e-7);
  }
  EXPECT_EQ(atOneValue, 3);
}

TEST(Branch, FindsAnUnstablePartWhoseFoldIsOutsideTheRange) {
  const Table table = branchesOf("sis", {{"r", recoveryRate}, {"w", rewiringRate}}, "p=0.005:0.008", "homogeneous", 20);
  EXPECT_EQ(table.number(table.rows.size() - 1, "branch"), 3);
}

TEST(Branch, OfRecruitmentInvadesWhereTheLinearisedEquationsDo) {
  for (const auto& [lambda1, lambda2, rewiring] :
       {std::tuple(10.0, 100.0, 0.1), {10, 100, 100}, {0.1, 1, 0.1}, {0.1, 1, 100}}) {
    const double gamma =
        landmark(branchesOf("recruitment", {{"lambda1", lambda1}, {"lambda2", lambda2}, {"w", rewiring}},
                            "gamma=0.05:10:5:log", "asymptotic"),
                 "invasion");
    // For each node without R, with theta = 1 and sigma = 10: the steady (NN, SN, SS), then the growth of (R, RN, RS).
    const double s = lambda1 / (lambda1 + lambda2 + 1);
    Eigen::Matrix3d links;
    links << -2 * (lambda1 + 1), 2 * lambda2, 0, lambda1, -(lambda1 + lambda2 + 2), lambda2, 0, 2 * lambda1,
        -2 * (lambda2 + 1);
    const Eigen::Vector3d steady = links.inverse() * Eigen::Vector3d(-20 * (1 - s), -10 * s, 0);
    Eigen::Matrix3d growth;
    growth << -1, 0, gamma, 10, -(lambda1 + 2 + rewiring), lambda2 + gamma * steady[1] / s, 0, lambda1 + rewiring,
        gamma * (steady[2] / s - 1) - lambda2 - 2;
    EXPECT_NEAR(growth.eigenvalues().real().maxCoeff(), 0, 1e-7);
  }
}

TEST(Branch, OfTheTripleEquationsIsWhereTheirSolutionGoes) {
  const Table table = branchesOf("sis", {{"w", 2}}, "p=0.1,1", "triples");
  const auto infectedAt = [](double p, double share, double time) {
    Options options = optionsFor("sis", {{"w", 2}, {"p", p}}, {{"I", share}}, 100'000'000, 500'000'000, time, 1);
    options.theories = {"triples"};
    const Table solved = solve(options);
    return std::pair(solved.number(1, "I") / 1000, solved.number(2, "I") / 1000);
  };
  EXPECT_NEAR(table.number(table.rows.size() - 1, "I") / infectedAt(1, 0.9, 1000).second, 1, 1e-6);
  for (const double factor : {0.999, 1.001}) {
    const auto [earlier, later] = infectedAt(factor * landmark(table, "invasion"), 1e-8, 60);
    EXPECT_EQ(later > earlier, factor > 1);
  }
}

TEST(Branch, OfSirInvadesAtItsThreshold) {
  EXPECT_NEAR(landmark(branchesOf("sir", {{"w", 0.8}}, "p=0:1", "homogeneous"), "invasion"), 1.8 / 9, 1e-6);
}

TEST(Branch, OfTwoStrainsOnlyTheStrongerIsStable) {
  const Folder folder;
  const std::string model = folder.write("strains.toml", R"(format = 1
states = ["S", "X", "Y"]
active = ["X", "Y"]
parameters = { x = 0.3, y = 0.25 }
defaults = { init = { X = 0.05 } }
rules = [
  { kind = "spontaneous", from = "X", to = "S", rate = 1 },
  { kind = "spontaneous", from = "Y", to = "S", rate = 1 },
  { kind = "contact", from = "S", to = "X", by = "X", rate = "x" },
  { kind = "contact", from = "S", to = "Y", by = "Y", rate = "y" },
])");
  const Table table = branchesOf(model, {}, "x=0.05:0.4:3", "homogeneous");
  ASSERT_EQ(rowsOf(table, "invasion").size(), 2);
  for (const std::size_t row : rowsOf(table, "invasion")) EXPECT_NEAR(table.number(row, "x"), 0.25, 1e-6);
  for (const std::size_t row : rowsOf(table, "regular")) {
    const char* stronger = table.number(row, "x") > 0.25 ? "X" : "Y";
    EXPECT_EQ(table.number(row, "stable") == 1, table.number(row, stronger) > 0) << row;
  }
}

TEST(Branch, DropsATwinOnlyIfItIsOneThroughout) {
  Options options = optionsFor("sis", {}, {}, 1000, 5000, 1, 1);
  options.vary = {"p=0.5:1.5"};
  options.closures = {"crossing: ISI = IS + p*IS^2/S", "twin: ISI = IS + (p/p)*IS^2/S"};
  options.theories = {"homogeneous", "crossing", "twin"};
  EXPECT_THAT(branch(options).summary,
              testing::AllOf(testing::HasSubstr("crossing: 2 branches"), testing::HasSubstr("Left out: 'twin'")));
}

/// Below the threshold, the counts of I decay into the solver's noise.
TEST(Branch, OfTheTripleEquationsOnARegularGraphIsFoundFromEveryStart) {
  Options options;
  options.model = "sis";
  options.parameters = {{"w", 0}};
  options.generator = "regular:k=6";
  options.nodes = 10'000;
  options.vary = {"p=0.1:1"};
  options.theories = {"triples"};
  const Result result = branch(options);
  EXPECT_THAT(result.summary, testing::Not(testing::HasSubstr("did not settle")));
  // The pair approximation has 1 / (k - 1), and correlations raise that a little.
  EXPECT_THAT(landmark(result.branches, "invasion"), testing::AllOf(testing::Gt(0.2), testing::Lt(0.22)));
}

}  // namespace
}  // namespace coevo::test
