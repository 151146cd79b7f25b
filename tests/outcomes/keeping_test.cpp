// Outcomes come whole through pauses, checkpoints, shards and folders.
#include <fmt/format.h>

#include "storage/checkpoint.hpp"
#include "storage/packed_result.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

class KeptOutcomes : public testing::Test {
 protected:
  KeptOutcomes() {
    ofRun.nodes = ofRun.links = std::nullopt;
    ofRun.network = dataFile("hub-and-ring.txt");
    ofRun.outcomes = ofRun.incidence = ofRun.nodeRisk = true;
    ofRun.quantiles = {0.1, 0.5};
    ofRun.given = "fired_3 > 1 && triangles >= 0";
    ofSweep.vary = {"nodes=20,30", "p=0.2,1"};
    ofSweep.given = "R > 5";
    withRestarts.vary = {"p=0.05,0.2", "init_I=0.5,3"};
    withRestarts.quasiStationary = true;
    withRestarts.dt = 0.2;
    withRestarts.tMax = 40;
    frozen.vary = {"alpha=0.1,0.8"};
    frozen.maxRuns = 20;
    general.outcomes = general.incidence = true;
    for (Options* options : all()) options->theories = {"homogeneous"};
  }

  std::vector<Options*> all() { return {&ofRun, &ofSweep, &withRestarts, &frozen, &general}; }

  static Result perform(const Options& options, const Observer& observer = {}) {
    return options.vary.empty() ? run(options, observer) : sweep(options, observer);
  }

  static std::string tablesOf(const Result& result) {
    std::string text;
    for (const auto& [name, table] : tablesByName()) text += csv(result.*table);
    const std::size_t events = result.record.find("\"events\"");
    return text + result.record.substr(events, result.record.find("\"seconds\"") - events);
  }

  Options inFolder(Options options, const std::string& name) const {
    options.out = folder.path(name);
    options.resume = true;
    return options;
  }

  Folder folder;
  Options ofRun = optionsFor("recruitment", {{"w", 3}, {"lambda2", 5}}, {{"R", 0.2}}, 0, 0, 0.3, 300);
  Options ofSweep = optionsFor("sir", {}, {{"I", 2}}, 20, 60, HUGE_VAL, 40);
  Options withRestarts = optionsFor("sis", {}, {}, 20, 40, 10, 2);
  Options frozen = optionsFor("voter-same", {}, {}, 10, 20, 200, 2);
  Options general = optionsFor("threshold", {{"w", 1}}, {}, 50, 150, 5, 300);
};

TEST_F(KeptOutcomes, EndTheSameIfTheWorkIsInterruptedAndResumed) {
  for (const Options* options : all()) {
    const std::string unbroken = tablesOf(perform(*options));
    Options broken = inFolder(*options, options->model);
    broken.shard = "1/1";  // which has no report to draw each time
    int interruptions = 0;
    for (bool isDone = false; !isDone;) {
      int asked = 0;
      broken.threads = 1 + interruptions % 2;
      try {
        perform(broken, {{}, {}, [&] { return ++asked > 2 + interruptions; }});
        isDone = true;
      } catch (const Interrupted&) {
        ++interruptions;
      }
    }
    EXPECT_GT(interruptions, 0) << options->model;
    EXPECT_EQ(tablesOf(merge({broken.out}, {})), unbroken) << options->model;
  }
}

TEST_F(KeptOutcomes, AreTheSameFromShardsAndWithRealizationsAdded) {
  for (const Options* options : all()) {
    const std::string whole = tablesOf(perform(*options));
    for (int k = 1; k <= 3; ++k) {
      Options part = inFolder(*options, fmt::format("{}/{}", options->model, k));
      part.shard = fmt::format("{}/3", k);
      part.runs = *options->runs / 2;
      perform(part);
      part.runs = options->runs;
      perform(part);
    }
    EXPECT_EQ(tablesOf(merge({folder.path(options->model)}, {})), whole) << options->model;
  }
}

TEST_F(KeptOutcomes, ComeBackFromAFolderItsRecordAndAPickle) {
  for (const Options* options : all()) {
    const Options saved = inFolder(*options, options->model);
    const Result result = perform(saved);
    EXPECT_EQ(tablesOf(load(saved.out)), tablesOf(result));
    EXPECT_EQ(tablesOf(unpackResult(packResult(result))), tablesOf(result));
    Options again = readStudy(saved.out / "run.json").value();
    again.backend = "cpu";
    EXPECT_EQ(tablesOf(perform(again)), tablesOf(result)) << options->model;
    EXPECT_GT(
        score(saved.out,
              {"user: " + result.ensemble.columns[options->vary.size() + (options->vary.empty() ? 1 : 0)] + " = 1"})
            .rows.size(),
        result.closures.rows.size());
  }
  const auto reportOf = [&](const std::string& name) { return readFile(report(folder.path(name)), ""); };
  EXPECT_THAT(reportOf("recruitment"), testing::AllOf(testing::HasSubstr("quantiles 0.1 to 0.5"),
                                                      testing::HasSubstr("The realizations by their peak_R"),
                                                      testing::HasSubstr("how often in a unit of time a node dies"),
                                                      testing::HasSubstr("meet fired_3 &#62; 1")));
  EXPECT_THAT(reportOf("sir"), testing::AllOf(testing::HasSubstr("95% interval"), testing::HasSubstr("chi_R")));
  EXPECT_THAT(reportOf("sis"), testing::HasSubstr("lifetime"));
}

TEST_F(KeptOutcomes, GoToAnObserverInOrderAndStillIntoTheFolder) {
  const Table whole = run(ofRun).outcomes;
  for (int pass = 0; pass < 2; ++pass) {  // the second finds them all in the checkpoint
    Table streamed;
    Observer observer;
    observer.outcomes = [&](const Table& some) {
      streamed.columns = some.columns;
      streamed.rows.insert(streamed.rows.end(), some.rows.begin(), some.rows.end());
    };
    const Result result = run(inFolder(ofRun, "out"), observer);
    EXPECT_THAT(result.outcomes.rows, testing::IsEmpty());
    EXPECT_EQ(csv(streamed), csv(whole));
    EXPECT_EQ(readFile(folder.path("out/outcomes.csv"), ""), csv(whole));
    EXPECT_THAT([&] { save(result, folder.path("other")); }, refuses("went to the observer"));
  }
}

TEST_F(KeptOutcomes, LabelsStayTextInASpreadsheetAndComeBackAsTheyWere) {
  Options options = inFolder(optionsFor("sir", {}, {{"I", 0.5}}, 0, 0, 1, 2), "out");
  options.nodes = options.links = std::nullopt;
  const std::vector<std::string> labels = {"=1+1", "-3", "#a", "b,\"c\"", "'@d"};
  options.graph = std::make_shared<const Graph>(Graph{labels, {{0, 1}, {2, 3}}});
  options.nodeRisk = true;
  run(options);
  const std::string text = readFile(options.out / "node_risk.csv", "");
  EXPECT_THAT(text, testing::AllOf(testing::HasSubstr("\n'=1+1,"), testing::HasSubstr("\n-3,")));
  const Table read = load(options.out).nodeRisk;
  ASSERT_EQ(read.rows.size(), labels.size());
  for (std::size_t row = 0; row < labels.size(); ++row) EXPECT_EQ(read.at(row, "node"), Table::Cell(labels[row]));
}

TEST_F(KeptOutcomes, TheSamplesOfTheirFormatsStillOpen) {
  EXPECT_EQ(load(dataFile("result-format-4")).outcomes.rows.size(), 6);
  EXPECT_EQ(load(dataFile("result-format-5")).ensemble.at(0, "status"), Table::Cell("ended"));
  EXPECT_FALSE(load(dataFile("result-format-6")).branches.rows.empty());
  const Options study = readStudy(dataFile("study-format-2.toml")).value();
  EXPECT_EQ(run(study).networks.count(1), 1);

  for (const std::string kind : {"run", "outcomes", "restarts"}) {
    std::filesystem::copy(dataFile("checkpoint-format-3/" + kind), folder.path(kind));
    const Checkpoint stored = readCheckpoint(folder.path(kind + "/checkpoint.coevo"));
    const PointProgress none;
    const PointProgress& point = stored.sweep.points.empty() ? none : stored.sweep.points.begin()->second;
    const engine::Segment& open =
        kind == "restarts" ? point.segments.at(0) : (kind == "run" ? stored.run : point.ensemble).open.at(0).segment;
    EXPECT_FALSE(open.snapshot.value().records.counters.empty()) << kind;

    Options options = readStudy(folder.write("record.json", stored.record)).value();
    options.backend = "cpu";
    const Table fresh = perform(options).ensemble;
    const Table resumed = perform(inFolder(options, kind)).ensemble;
    ASSERT_EQ(resumed.columns, fresh.columns);
    // Random streams may change between versions, so this is all that must hold.
    const std::size_t last = fresh.rows.size() - 1;
    EXPECT_NEAR(resumed.number(last, "I"), fresh.number(last, "I"),
                sigmas * std::hypot(resumed.number(last, "I_se"), fresh.number(last, "I_se")));
  }
}

TEST_F(KeptOutcomes, APointThatFailedForMemoryIsTriedAgain) {
  for (const bool hysteresis : {false, true}) {
    Options options = inFolder(optionsFor("sis", {}, {}, 50, 150, 2, 2), hysteresis ? "loop" : "plain");
    options.vary = {"p=0.5,1"};
    options.hysteresis = hysteresis;
    const std::string whole = csv(sweep(options).ensemble);
    const std::filesystem::path path = options.out / "checkpoint.coevo";
    Checkpoint stored = readCheckpoint(path);
    stored.sweep.points.at(1) = {};
    stored.sweep.points.at(1).result.finished = true;
    stored.sweep.points.at(1).result.failure =
        engine::lackOfMemory(Prepared(optionsFor("sis", {}, {}, 50, 150, 2, 2)).job, {}, 2, 1, "memory").what();
    writeFile(path, [&](std::ostream& file) { writeCheckpoint(file, stored); });
    EXPECT_EQ(csv(sweep(options).ensemble), whole);
  }
}

}  // namespace
}  // namespace coevo::test
