// Cases in which a plain mean, or a plain verdict, would mislead.
#include <fmt/format.h>

#include "report/ranking.hpp"
#include "statistics/distributions.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string notesOf(const Options& options) {
  std::string notes;
  run(options, {[&](const std::string& note) { notes += note + "\n"; }, {}});
  return notes;
}

constexpr const char* seededFromOutside = R"(format = 1
states = ["S", "I"]
active = ["I"]
parameters = { arrival = 0.002 }
rules = [{ kind = "spontaneous", from = "I", to = "S", rate = 1 }, { kind = "spontaneous", from = "S", to = "I", rate = "arrival" }])";

TEST(DyingOut, IsNotDeclaredWhileARuleCanRevive) {
  const Folder folder;
  Options options = optionsFor(folder.write("m.toml", seededFromOutside), {}, {{"I", 0.1}}, 100, 100, 400, 12);
  EXPECT_THAT(run(options).record, HasSubstr("\"died_out\": 0"));
  options.vary = {"arrival=0.002,0,1e-9"};
  options.dt = 1;
  const Table table = sweep(options).ensemble;
  EXPECT_EQ(table.number(0, "surviving"), 1);
  EXPECT_NEAR(table.number(0, "I"), 0.2 / 1.002, sigmas * table.number(0, "I_se"));
  EXPECT_EQ(table.at(1, "status"), Table::Cell("died_out"));
  EXPECT_EQ(table.at(2, "status"), Table::Cell("unsettled"));  // a 0 that was never seen to change
}

TEST(DyingOut, TakesBothStatesOfAContactIntoAccount) {
  const Folder folder;
  const std::string model = folder.write("m.toml", R"(format = 1
states = ["S", "I", "Z", "Gone"]
active = ["I"]
rules = [{ kind = "contact", from = "S", to = "I", by = "Z", rate = 1e-9 }, { kind = "spontaneous", from = "Z", to = "Gone", rate = 1 }])");
  Options options = optionsFor(model, {}, {}, 10, 20, 1, 500);
  options.initNodes = {{"Z", 1}};
  options.theories = {"homogeneous"};
  for (const char* backend : {"cpu", "auto"}) {
    options.backend = backend;
    const Result result = run(options);
    EXPECT_THAT(result.record,
                HasSubstr(fmt::format("\"died_out\": {:.0f},", 500 * result.ensemble.number(2, "Gone"))));
  }
}

TEST(FrozenRuns, HaveIntervalsThatCoverTheTrueMean) {
  // The share of an opinion is a martingale on a graph whose links stay, so its mean stays where it started.
  constexpr int trials = 100;
  for (const int start : {10, 2}) {
    int covered = 0;
    for (int seed = 0; seed < trials; ++seed) {
      Options options = optionsFor("voter-same", {}, {}, 20, 190, 20, 4);
      options.initNodes = {{"B", start}};
      options.vary = {"alpha=0"};
      options.theories = {"homogeneous"};
      options.seed = seed;
      const Table table = sweep(options).ensemble;
      ASSERT_EQ(table.at(0, "status"), Table::Cell("frozen"));
      ASSERT_EQ(table.number(0, "BA_se"), 0);
      covered += std::abs(table.number(0, "B") - start) <= 1.96 * table.number(0, "B_se") ? 1 : 0;
    }
    EXPECT_GE(covered, 0.95 * trials) << start;
  }
}

TEST(FrozenRuns, AreJoinedByMoreUnlessTheirNumberIsGiven) {
  Options options;
  options.model = "voter-same";
  options.vary = {"alpha=0.2"};
  options.nodes = 100;
  options.seed = 3;
  options.precision = 0.001;
  options.backend = "cpu";
  const Result result = sweep(options);
  const Table& table = result.ensemble;
  EXPECT_THAT(result.summary, testing::HasSubstr("1 point of 128 realizations"));
  EXPECT_EQ(table.at(0, "status"), Table::Cell("frozen+imprecise"));
  EXPECT_EQ(table.number(0, "realizations"), 128);
  EXPECT_NEAR(table.number(0, "A"), 50, sigmas * 50 / std::sqrt(128));
  EXPECT_NEAR(table.number(0, "A_se"), 50 / std::sqrt(128), 0.5);
}

TEST(AShare, HasAnIntervalThatCoversItAtAnySize) {
  for (const u64 trials : {4U, 30U, 200U}) {
    for (const double chance : {0.003, 0.1, 0.5, 0.97}) {
      double covered = 0;
      double ofThisMany = std::pow(1 - chance, trials);  // binomial
      for (u64 k = 0; k <= trials; ++k) {
        const Share share = shareWithInterval(k, trials);
        covered += share.low <= chance && chance <= share.high ? ofThisMany : 0;
        ofThisMany *= static_cast<double>(trials - k) / static_cast<double>(k + 1) * chance / (1 - chance);
      }
      EXPECT_GE(covered, 0.95) << trials << " at " << chance;
    }
  }
}

TEST(AMixture, OfMinorAndMajorOutbreaksIsNamedAndGivenTakesItApart) {
  Options options = optionsFor("sir", {}, {{"I", 0.001}}, 1000, 5000, 30, 100);
  options.theories = {"homogeneous"};
  EXPECT_THAT(run(options).summary, testing::ContainsRegex("mix two kinds.*--given.'R > [0-9]+'"));
  options.given = "R > 100";
  const Result major = run(options);
  EXPECT_THAT(major.summary, Not(HasSubstr("mix two kinds")));
  EXPECT_NEAR(major.meanfield.number(2, "R") / major.ensemble.number(2, "R"), 1, 0.01);

  options.given = "R > 1000";
  EXPECT_THAT(run(options).summary, HasSubstr("nothing to average"));
  options.given.clear();
  options.init = {{"I", 0.05}};
  EXPECT_THAT(run(options).summary, Not(HasSubstr("mix two kinds")));
}

/// On a complete graph, each A node has all B nodes for neighbours. So BAB = BA^2 / A holds exactly in each
/// realization.
TEST(AClosure, ThatIsExactInEachRealizationHasNoErrorWithinThem) {
  Options options = optionsFor("voter-same", {{"alpha", 0}}, {}, 20, 190, 0.6, 300);
  options.closures = {"exact: BAB = BA^2 / A"};
  const Result result = run(options);
  const std::size_t last = result.closures.rows.size() - 1;
  ASSERT_EQ(result.closures.at(last, "closure"), Table::Cell("exact"));
  EXPECT_GT(result.closures.number(last, "error"), 0.2);
  EXPECT_NEAR(result.closures.number(last, "error_within"), 0, 1e-12);
  EXPECT_THAT(result.summary, HasSubstr("averaging them shifts"));
  EXPECT_THAT(csv(rankClosures(StoredResult(result, ""))), HasSubstr("BAB,1,exact,0.00%"));

  EXPECT_THAT(run(optionsFor("sis", {}, {}, 1000, 5000, 2, 10)).summary, Not(HasSubstr("averaging")));
}

TEST(InitialStates, MayBeCountsAndAShareThatRoundsToNoneGetsANote) {
  Options options = optionsFor("sir", {}, {{"I", 0.0001}}, 1000, 0, 0, 1);
  EXPECT_THAT(notesOf(options), HasSubstr("rounds to no I node"));
  options.init = {{"I", 1}};
  EXPECT_THAT(notesOf(options), HasSubstr("all nodes are I"));
  options.links.reset();
  options.generator = "regular:k=2";
  options.init = {{"R", 0.25}};
  options.initNodes = {{"I", 1}};
  EXPECT_THAT(csv(count(options)), HasSubstr("\n749,1,250,"));
  options.init = {{"R", 7}};
  EXPECT_THAT(csv(count(options)), HasSubstr("\n992,1,7,"));
  for (const auto& [init, cause] : std::vector<std::pair<Values, std::string>>{
           {{{"R", 2.5}}, "is whole"}, {{{"R", 1000}}, "more nodes than"}, {{{"I", 2}}, "in both"}}) {
    options.init = init;
    EXPECT_THAT([&] { count(options); }, refuses(cause));
  }
}

TEST(Hysteresis, HoldsEachDirectionAgainstTheBranchThatItIsOn) {
  Options options = optionsFor("sis", {{"w", 30}}, {}, 2000, 10'000, 6, 2);
  options.dt = 0.1;
  options.vary = {"p=0.5,2.2,5"};
  options.hysteresis = true;
  options.theories = {"homogeneous"};
  const Result result = sweep(options);
  ASSERT_GT(result.ensemble.number(1, "S"), 1990);  // on the way up
  ASSERT_LT(result.ensemble.number(4, "S"), 500);   // and at the same p on the way down
  const StoredResult stored(result, "");
  EXPECT_NEAR(stored.solutions().number(1, "S"), 2000, 1e-6);
  EXPECT_NEAR(stored.solutions().number(4, "S"), result.meanfield.number(4, "S"), 1e-4);
  EXPECT_LT(std::stod(std::get<std::string>(rankTheories(stored).at(0, "largest error"))), 30);
}

TEST(VaryingTheStart, GivesEachPointTheSweepThatItWouldHaveAlone) {
  Options options = optionsFor("recruitment", {{"w", 1}, {"lambda2", 5}}, {}, 100, 200, 1, 2);
  options.theories = {"homogeneous"};
  options.vary = {"nodes=50,80", "init_R=0.5,4", "gamma=2"};
  const Table varied = sweep(options).ensemble;
  options.vary = {"mean_degree=4", "gamma=2"};
  options.nodes = 80;
  options.init = {{"S", 0.05}, {"R", 4}};
  const Table byDegree = sweep(options).ensemble;
  options.vary = {"gamma=2"};
  options.links = 160;
  const Table alone = sweep(options).ensemble;
  for (const char* column : {"N", "R", "RS", "NN_se"}) {
    EXPECT_EQ(varied.number(3, column), alone.number(0, column));
    EXPECT_EQ(byDegree.number(0, column), alone.number(0, column));
  }
}

}  // namespace
}  // namespace coevo::test
