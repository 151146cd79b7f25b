// Sweeps, against closed forms.
#include <fmt/format.h>

#include "coevo/engine/gpu_backend.hpp"
#include "execution/executor_choice.hpp"
#include "plan/sweep_setup.hpp"
#include "steady/sweep_work.hpp"
#include "support/fixtures.hpp"
#include "theory/attractor.hpp"

namespace coevo::test {
namespace {

using testing::ElementsAre;

/// Nodes flip by themselves, so the steady share of B is up / (up + down).
constexpr const char* flipModel = R"(
  format = 1
  states = ["A", "B"]
  parameters = { up = 1, down = 1 }
  rules = [{ kind = "spontaneous", from = "A", to = "B", rate = "up" },
           { kind = "spontaneous", from = "B", to = "A", rate = "down" }])";

Options sweepOf(const std::string& model, const std::vector<std::string>& vary, int nodes, int links) {
  Options options;
  options.model = model;
  options.vary = vary;
  options.nodes = nodes;
  options.links = links;
  options.backend = "cpu";
  return options;
}

std::string statusAt(const Table& table, std::size_t row) { return std::get<std::string>(table.at(row, "status")); }

TEST(Grid, HasEveryCombinationWithTheLastAxisFastest) {
  const Grid grid({"p=0.1:100:4:log", " w = 0:1:3, 7"}, loadModel("sis"));
  EXPECT_THAT(grid.axes()[0].values, ElementsAre(0.1, 1, 10, 100));
  EXPECT_THAT(grid.axes()[1].values, ElementsAre(0, 0.5, 1, 7));
  EXPECT_EQ(grid.size(), 16);
  EXPECT_THAT(grid.point(6), ElementsAre(1, 1));
}

TEST(Sweep, IntervalsCoverAKnownMean) {
  const Folder folder;
  constexpr int trials = 300;
  for (const int runs : {1, 4}) {
    Options options = sweepOf(folder.write("flip.toml", flipModel), {"up=0.25"}, 200, 0);
    options.runs = runs;
    options.threads = 1;
    options.theories = {"homogeneous"};
    int covered = 0;
    for (options.seed = 1; options.seed <= trials; ++options.seed) {
      const Table table = sweep(options).ensemble;
      covered += std::abs(table.number(0, "B") - 40) <= 1.96 * table.number(0, "B_se") ? 1 : 0;
    }
    EXPECT_THAT(covered, testing::AllOf(testing::Ge(0.90 * trials), testing::Le(0.99 * trials))) << runs;
  }
}

TEST(Sweep, GoesOnUntilThePrecisionOrTheBudget) {
  const Folder folder;
  Options options = sweepOf(folder.write("flip.toml", flipModel), {"up=1"}, 20, 190);
  options.precision = 0.01;
  options.tMax = 1e4;
  const Table reached = sweep(options).ensemble;
  EXPECT_EQ(statusAt(reached, 0), "settled");
  EXPECT_LE(reached.number(0, "BB_se"), 0.01 * reached.number(0, "BB"));
  EXPECT_NEAR(reached.number(0, "BB"), 95, sigmas * reached.number(0, "BB_se"));
  EXPECT_LT(reached.number(0, "t_end"), 1e4);
  options.tMax = 50;
  const Table cut = sweep(options).ensemble;
  EXPECT_EQ(statusAt(cut, 0), "imprecise");
  EXPECT_EQ(cut.number(0, "t_end"), 50);
}

TEST(Sweep, WaitsForTheTriplesLongAfterThePrevalenceHasSettled) {
  Options options = sweepOf("sis", {"w=0.1"}, 5000, 25000);
  const Result result = sweep(options);
  EXPECT_EQ(statusAt(result.ensemble, 0), "settled");
  EXPECT_GT(result.ensemble.number(0, "burn_in"), 80);
  // The homogeneous error in ISI is 0 near t = 5, and 4.2% in the end by an independent simulator.
  EXPECT_NEAR(result.closures.number(1, "error"), 0.042, 0.0005 + sigmas * result.closures.number(1, "error_se"));
  options.tEnd = 20;
  EXPECT_EQ(statusAt(sweep(options).ensemble, 0), "unsettled");
}

TEST(Sweep, AveragesOverTheSurvivors) {
  // One infected node of a complete graph recovers before it infects another with a chance of about 1 / 4.
  Options options = sweepOf("sis", {"p=0,0.04"}, 100, 4950);
  options.parameters = {{"w", 0}};
  options.init = {{"I", 0.01}};
  options.runs = 200;
  options.tEnd = 60;
  options.dt = 2;
  const Table table = sweep(options).ensemble;
  EXPECT_EQ(statusAt(table, 0), "died_out");
  EXPECT_EQ(table.number(0, "surviving"), 0);
  EXPECT_EQ(table.number(0, "S"), 100);

  // The birth-death chain: the chance to reach 50 from 1, and the stationary law without extinction.
  double odds = 1;
  double sumOfOdds = 1;
  double weight = 1;
  double total = 0;
  double mean = 0;
  for (int i = 1; i <= 100; ++i) {
    if (i < 50) sumOfOdds += odds /= 0.04 * (100 - i);
    total += weight;
    mean += i * weight;
    weight *= 0.04 * i * (100 - i) / (i + 1);
  }
  const double share = 1 / sumOfOdds;
  EXPECT_EQ(statusAt(table, 1), "died_out");
  EXPECT_NEAR(table.number(1, "surviving"), share, sigmas * std::sqrt(share * (1 - share) / 200));
  EXPECT_NEAR(table.number(1, "I"), mean / total, sigmas * table.number(1, "I_se"));
}

TEST(Sweep, MarksAnOscillation) {
  // Nodes go round a ring of states, and those ahead pull the others along.
  const Folder folder;
  std::string text = "format = 1\nstates = ['A','B','C','D','E','F']\nparameters = { k = 1 }\nrules = [";
  for (int i = 0; i < 6; ++i) {
    const auto state = [i](int ahead) { return static_cast<char>('A' + (i + ahead) % 6); };
    text += fmt::format("{{ kind = 'spontaneous', from = '{}', to = '{}', rate = 1 }},", state(0), state(1));
    text += fmt::format("{{ kind = 'contact', from = '{}', to = '{}', by = '{}', rate = 'k' }},", state(0), state(1),
                        state(2));
  }
  Options options = sweepOf(folder.write("ring.toml", text + "]"), {"k=0,0.3"}, 300, 6000);
  options.tEnd = 60;
  options.dt = 0.2;
  options.theories = {"homogeneous"};
  const Result result = sweep(options);
  for (const Table& table : {result.ensemble, result.meanfield}) {
    EXPECT_EQ(statusAt(table, 0), "settled");
    EXPECT_EQ(statusAt(table, 1), "oscillating");
  }
  EXPECT_NEAR(result.ensemble.number(1, "A"), 50, sigmas * result.ensemble.number(1, "A_se"));  // by symmetry
}

TEST(Sweep, APointDependsOnNothingButItself) {
  Options options = sweepOf("recruitment", {"gamma=3,0.05,8", "w=1,5"}, 300, 1500);
  options.parameters = {{"lambda2", 10}};
  options.runs = 2;
  options.tMax = 10;
  const Table all = sweep(options).ensemble;

  // With too little memory for snapshots, and for more than one point at a time.
  Options filledIn = options;
  SweepPlan plan = planSweep(filledIn, {});
  std::vector<std::size_t> points(plan.grid.size());
  std::iota(points.begin(), points.end(), 0);
  const engine::Job job = plan.commonJob(points);
  SweepProgress progress;
  SweepWork work(plan, job, {points, sizeof(Rules) + 2 * sizeof(engine::Segment) + 60'000, false}, progress);
  CheckpointTimer never({});
  handOut(work, *chooseExecutor(job, hardwareOf(options), {}), {}, never);
  for (std::size_t row = 0; row < 6; ++row)
    EXPECT_EQ(progress.points.at(row).result.state.means[0], all.number(row, "N"));

  options.vary = {"gamma=8", "w=5"};
  options.threads = 1;
  EXPECT_EQ(sweep(options).ensemble.rows[0], all.rows[5]);
}

TEST(Sweep, GivesTheCpusTablesOnAGpu) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << "this build has no emulator";
  Options options = sweepOf("sis", {"w=0,2", "p=0,1"}, 40, 120);
  options.tEnd = 1;
  options.dt = 0.1;
  options.tMax = 2;
  const Result expected = sweep(options);
  options.backend = "cuda";
  const Result found = sweep(options);
  EXPECT_EQ(csv(found.ensemble), csv(expected.ensemble));
  EXPECT_EQ(csv(found.closures), csv(expected.closures));
}

TEST(Hysteresis, CarriesTheNetworksUpAndDown) {
  // With fast rewiring the pair equations are bistable, from a fold near p = 1.2 to the invasion at 3.1.
  Options options = sweepOf("sis", {"p=0.5,1.4,5"}, 2000, 10000);
  options.parameters = {{"w", 30}};
  options.hysteresis = true;
  options.reseed = 0.005;
  options.runs = 2;
  options.tEnd = 15;
  options.theories = {"homogeneous"};
  const Result result = sweep(options);
  std::vector<std::tuple<double, double, bool>> found;
  found.reserve(result.ensemble.rows.size());
  for (std::size_t row = 0; row < result.ensemble.rows.size(); ++row) {
    found.emplace_back(result.ensemble.number(row, "p"), result.ensemble.number(row, "direction"),
                       result.ensemble.number(row, "I") > 1000);
  }
  EXPECT_EQ(found,
            (decltype(found){
                {0.5, 1, false}, {1.4, 1, false}, {5, 1, true}, {5, -1, true}, {1.4, -1, true}, {0.5, -1, false}}));
  EXPECT_THAT(result.summary, testing::HasSubstr("invasion at p = 3.1; fold at p = 1.1"));
  options.reseed = 0;
  EXPECT_EQ(sweep(options).ensemble.number(2, "I"), 0);
}

TEST(Hysteresis, GivesTheCpusTablesOnAGpu) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << "this build has no emulator";
  Options options = sweepOf("recruitment", {"w=0,3"}, 30, 90);
  options.parameters = {{"lambda2", 5}};
  options.hysteresis = true;
  options.tEnd = 0.5;
  options.dt = 0.1;
  options.theories = {"homogeneous"};
  const Table expected = sweep(options).ensemble;
  options.backend = "cuda";
  EXPECT_EQ(csv(sweep(options).ensemble), csv(expected));
}

TEST(SteadyTheory, LiesOnTheEndemicBranchOrAtZero) {
  // p = (w s + r / s) / (k - 1 + s), with invasion at p = (r + w) / k.
  Options options = sweepOf("sis", {"p=0.01,0.3,5", "w=0.1,1"}, 100, 500);
  options.tEnd = 0.1;
  options.theories = {"homogeneous"};
  const Table theory = sweep(options).meanfield;
  ASSERT_EQ(theory.rows.size(), 6);
  for (std::size_t row = 0; row < 6; ++row) {
    const double s = theory.number(row, "S") / 100;
    EXPECT_EQ(statusAt(theory, row), "settled");
    if (row < 2) {
      EXPECT_EQ(theory.number(row, "I"), 0);
    } else {
      EXPECT_NEAR((theory.number(row, "w") * s + 1 / s) / (9 + s) / theory.number(row, "p"), 1, 1e-6);
    }
  }
}

TEST(SteadyTheory, TellsACycleFromASpiralAndFromGrowth) {
  // The normal form of a Hopf point, about (3, 5).
  const auto hopf = [](double growth) {
    return [growth](const Eigen::Ref<const Eigen::VectorXd>& at) -> Eigen::VectorXd {
      const Eigen::Vector2d z = at - Eigen::Vector2d(3, 5);
      return (growth - z.squaredNorm()) * z + Eigen::Vector2d(-z.y(), z.x());
    };
  };
  const Attractor cycle = findAttractor(solutionOf(hopf(1), Eigen::Vector2d(3.1, 5), 1e-20), {1, 1}, 1e-7);
  EXPECT_TRUE(cycle.isCycle);
  EXPECT_NEAR(cycle.mean[0], 3, 0.01);
  const Attractor focus = findAttractor(solutionOf(hopf(-0.01), Eigen::Vector2d(4, 5), 1e-20), {1, 1}, 1e-7);
  EXPECT_FALSE(focus.isCycle);
  EXPECT_NEAR(focus.mean[1], 5, 1e-6);
  const auto growth = [](const Eigen::Ref<const Eigen::VectorXd>&) -> Eigen::VectorXd { return Eigen::Vector2d(1, 0); };
  EXPECT_THROW(findAttractor(solutionOf(growth, Eigen::Vector2d(1, 1), 1e-20), {1, 1}, 1e-7), std::runtime_error);
}

}  // namespace
}  // namespace coevo::test
