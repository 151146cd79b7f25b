// --count and --theory none: they leave work out, and change nothing of what remains.
#include "storage/record.hpp"
#include "support/files.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Options outbreakCounting(const std::string& count) {
  Options options = optionsFor("sir", {{"p", 0.4}, {"w", 0.3}}, {{"I", 0.05}}, 60, 150, 6, 8);
  options.count = count;
  options.theories = {"homogeneous"};
  return options;
}

Options sweepCounting(const std::string& count) {
  Options options = optionsFor("sis", {{"w", 0.5}}, {{"I", 0.5}}, 60, 150, 8, 3);
  options.dt = 0.25;
  options.vary = {"p=0.01,2"};
  options.count = count;
  options.theories = {"homogeneous"};
  return options;
}

/// Each of its columns is one of `whole`, cell for cell.
void expectPartOf(const Table& part, const Table& whole) {
  ASSERT_FALSE(part.rows.empty());
  Table selected{part.columns, {}};
  for (std::size_t row = 0; row < whole.rows.size(); ++row) {
    auto& cells = selected.rows.emplace_back();
    for (const std::string& column : part.columns) cells.push_back(whole.at(row, column));
  }
  EXPECT_EQ(csv(part), csv(selected));
}

TEST(Count, LeavesOutColumnsAndScoresButNoTheory) {
  const auto runCounting = [](const std::string& count) {
    Options options = outbreakCounting(count);
    options.keepRuns = true;
    return run(options);
  };
  const Result all = runCounting("");
  const Result nodes = runCounting("nodes");
  const Result links = runCounting("links");
  EXPECT_THAT(nodes.ensemble.columns, ElementsAre("t", "S", "S_sd", "S_se", "I", "I_sd", "I_se", "R", "R_sd", "R_se"));
  EXPECT_EQ(links.ensemble.columns.size(), 1 + 3 * (3 + 6));
  EXPECT_FALSE(all.closures.rows.empty());
  for (const Result* less : {&nodes, &links}) {
    expectPartOf(less->ensemble, all.ensemble);
    expectPartOf(less->runs, all.runs);
    EXPECT_EQ(csv(less->meanfield), csv(all.meanfield));
    EXPECT_TRUE(less->closures.rows.empty());
    EXPECT_THAT(less->summary, HasSubstr("Theory against simulation"));
    EXPECT_THAT(less->summary, HasSubstr("left out (--count"));
  }
}

TEST(Count, OfNodesAsksTheEngineForLinksOnlyToTellTheStop) {
  Options options = outbreakCounting("nodes");
  options.incidence = true;
  options.given = "peak_I > 3";
  const Prepared plain(options);
  EXPECT_EQ(plain.job.chains.recipes.size(), 3);
  EXPECT_EQ(plain.job.moments.size(), 3 + 3 + 1);  // counts, squares and extinction

  options.given = "t_stop < 5";
  EXPECT_EQ(Prepared(options).job.chains.recipes.size(), 3 + 6);
  options.given = "";
  options.outcomes = true;
  EXPECT_EQ(Prepared(options).job.chains.recipes.size(), 3 + 6);
  EXPECT_EQ(Prepared(options).job.moments.size(), plain.job.moments.size());
}

TEST(Count, ChangesNoOutcomeUnderAnyMethod) {
  for (const char* method : everyMethod) {
    for (const char* given : {"peak_I > 5", "t_stop < 5.5"}) {
      for (const bool listsOutcomes : {false, true}) {
        const auto runCounting = [&](const std::string& count) {
          Options options = outbreakCounting(count);
          options.method = method;
          options.given = given;
          options.outcomes = listsOutcomes;
          options.incidence = true;
          options.quantiles = {0.5};
          options.theories = {"none"};
          return run(options);
        };
        const Result all = runCounting("all");
        const Result nodes = runCounting("nodes");
        expectPartOf(nodes.ensemble, all.ensemble);
        if (listsOutcomes) expectPartOf(nodes.outcomes, all.outcomes);
      }
    }
  }
}

TEST(Count, ChangesNoPointOfASweep) {
  for (const auto kind : {&Options::outcomes, &Options::quasiStationary, &Options::hysteresis}) {
    const auto sweepCountingOnly = [&](const std::string& count) {
      Options options = sweepCounting(count);
      options.*kind = true;
      if (!options.outcomes) options.burnIn = 4;
      options.theories = {"none"};
      return sweep(options);
    };
    const Result all = sweepCountingOnly("");
    const Result nodes = sweepCountingOnly("nodes");
    EXPECT_THAT(nodes.ensemble.columns, Not(testing::Contains("IS")));
    EXPECT_TRUE(nodes.closures.rows.empty());
    EXPECT_TRUE(nodes.meanfield.rows.empty());
    EXPECT_THAT(nodes.summary, HasSubstr("left out (--count nodes)"));
    for (const char* column : {"S", "I", "surviving"})
      EXPECT_EQ(columnOf(nodes.ensemble, column), columnOf(all.ensemble, column)) << column;
  }
}

TEST(Count, IsKeptByCheckpointsReportsAndScores) {
  const Folder folder;
  Options options = outbreakCounting("links");
  const Result whole = run(options);
  options.runs = 4;
  options.out = folder.path("resumed");
  run(options);
  options.runs = 8;
  options.resume = true;
  EXPECT_EQ(csv(run(options).ensemble), csv(whole.ensemble));
  EXPECT_THAT(readFile(options.out / "report.html", ""), HasSubstr("--count links"));

  EXPECT_EQ(score(options.out, {"IS = 5 * S * I / 60"}).rows.size(), 3);
  EXPECT_THAT([&] { score(options.out, {"ISI = IS"}); }, refuses("made with --count links"));
  options.count = "nodes";
  EXPECT_THAT([&] { run(options); }, refuses("'count' is \"nodes\", and was \"links\""));
}

TEST(Count, OfAllIsRecordedAsTheDefault) {
  EXPECT_EQ(firstDifference(run(outbreakCounting("all")).record, run(outbreakCounting("")).record, &Options::out), "");
}

TEST(Count, RefusesWhatNeedsMore) {
  const auto runWith = [](const std::string& count, auto member, const auto& value) {
    return [=] {
      Options options = outbreakCounting(count);
      options.*member = value;
      run(options);
    };
  };
  using Texts = std::vector<std::string>;
  EXPECT_THAT(runWith("nodes", &Options::chains, Texts{"ISI"}), refuses("--chains needs counts that --count nodes"));
  EXPECT_THAT(runWith("links", &Options::closures, Texts{"ISI = IS"}), refuses("--closure needs counts"));
  EXPECT_THAT(runWith("links", &Options::degrees, true), refuses("--degrees needs counts"));
  EXPECT_THAT(runWith("nodes", &Options::given, "t_stop > 1 && SI > 1"), refuses("give --count links"));
  EXPECT_THAT(runWith("links", &Options::given, "ISI > 1"), refuses("give --count all"));
  EXPECT_THAT(runWith("", &Options::theories, Texts{"triples", "none"}), refuses("cannot stand beside a theory"));
}

TEST(Count, FormatsStillOpen) {
  EXPECT_EQ(load(dataFile("result-format-13")).ensemble.columns.size(), 1 + 3 * 2);
  EXPECT_EQ(columnOf(load(dataFile("result-format-14")).ensemble, "p"), (std::vector<double>{1, 2}));
  EXPECT_EQ(readStudy(dataFile("result-format-14/run.json")).value().count, "links");
  EXPECT_EQ(run(readStudy(dataFile("study-format-5.toml")).value()).ensemble.columns.size(), 1 + 3 * 2);
}

TEST(NoTheory, IsSolvedButClosuresAreScored) {
  Options options = outbreakCounting("");
  options.theories = {"none"};
  const Result result = run(options);
  EXPECT_TRUE(result.meanfield.rows.empty());
  EXPECT_THAT(result.summary, Not(HasSubstr("Theory against simulation")));
  EXPECT_EQ(csv(result.closures), csv(run(outbreakCounting("")).closures));
  EXPECT_THAT([&] { solve(options); }, refuses("--theory none leaves nothing to solve"));
  options.parameters = {};
  options.vary = {"p=1:2"};
  EXPECT_THAT([&] { branch(options); }, refuses("--theory none leaves branch nothing"));
}

}  // namespace
}  // namespace coevo::test
