// Work that is interrupted, resumed, added to or split must end as unbroken work does.
#include <fmt/format.h>

#include <numbers>
#include <sstream>
#include <thread>

#include "cpu/worker.hpp"
#include "plan/scenario_setup.hpp"
#include "plan/shard.hpp"
#include "storage/checkpoint.hpp"
#include "support/engine_cases.hpp"
#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

/// Through the stored form, which leaves out what can be built again.
engine::Segment storedAndRead(const engine::Segment& segment, const Folder& folder) {
  Checkpoint checkpoint;
  checkpoint.run.open.emplace_back().segment = segment;
  writeFile(folder.path("c"), [&](std::ostream& file) { writeCheckpoint(file, checkpoint); });
  engine::Segment read = readCheckpoint(folder.path("c")).run.open.at(0).segment;
  read.rules = segment.rules;
  read.onSample = segment.onSample;
  return read;
}

/// Stores and reads the first realization at every chance. Gives how often that was between two samples.
int expectPausesToChangeNothing(Options options, const std::string& name) {
  const Folder folder;
  options.runs = 1;
  options.tEnd = 3 * options.tEnd.value();
  Prepared prepared(options);
  const engine::Totals unbroken = prepared.onCpu();
  const engine::Job& job = prepared.job;
  starve(prepared.job);
  const std::size_t chains = job.chains.recipes.size();
  std::vector<u64> counts(job.times.size() * chains);
  engine::Segment segment;
  segment.rules = job.rules.get();
  segment.capacity = job.capacity;
  segment.endSample = job.times.size();
  segment.onSample = [&](u32 sample, const u64* found) { std::copy_n(found, chains, &counts[sample * chains]); };
  cpu::Worker worker(job, UINT64_MAX);
  int midway = 0;
  while (!worker.run(segment, [](double /*share*/) { return false; })) {
    midway += std::ranges::count(job.times, segment.snapshot.value().status.time) == 0 ? 1 : 0;
    segment = storedAndRead(segment, folder);
  }
  engine::Totals paused(job);
  paused.add(job, counts, segment);
  paused.offerSeries(0, counts);
  EXPECT_EQ(paused, unbroken) << name << " by " << options.method;
  return midway;
}

TEST(Pausing, BetweenAnyTwoTasksChangesNothing) {
  int midway = 0;
  for (const char* method : everyMethod) {
    for (auto [name, options] : engineCases()) {
      options.method = method;
      midway += expectPausesToChangeNothing(options, name);
    }
  }
  EXPECT_GT(midway, 300);
}

TEST(Pausing, KeepsStaysSchedulesAndTraits) {
  const Folder folder;
  for (auto [name, options] : timedCases(folder, 300)) {
    // Long enough for a few pauses.
    options.tEnd = name == "everything" ? 3 : 300;
    options.dt = 3 * *options.tEnd;
    EXPECT_GT(expectPausesToChangeNothing(options, name), 0) << name;
  }
}

class Keeping : public testing::Test {
 protected:
  Keeping() {
    ofRun.keepRuns = true;
    ofRun.keepNetworks = {1};
    ofRun.theories = ofSweep.theories = {"homogeneous"};
    ofRun.threads = ofSweep.threads = 2;
    ofSweep.vary = {"w=0.5,8,2", "p=0.1,1"};
    ofSweep.dt = 0.05;
    ofSweep.tMax = 12;
  }

  static Result perform(const Options& options, const Observer& observer = {}) {
    return options.vary.empty() ? run(options, observer) : sweep(options, observer);
  }

  static std::string tablesOf(const Result& result) {
    const std::size_t events = result.record.find("\"events\"");
    std::string text = csv(result.ensemble) + csv(result.meanfield) + csv(result.closures) + csv(result.runs) +
                       result.record.substr(events, result.record.find("\"seconds\"") - events);
    for (const auto& [realization, graph] : result.networks) {
      text += fmt::format("{} {} {}", realization, fmt::join(graph.labels, " "), graph.links.size());
    }
    return text;
  }

  Options inFolder(Options options, const std::string& name) const {
    options.out = folder.path(name);
    options.resume = true;
    return options;
  }

  Folder folder;
  Options ofRun = optionsFor("recruitment", {{"w", 3}, {"lambda2", 5}}, {}, 200, 600, 1, 7);
  Options ofSweep = optionsFor("sis", {}, {}, 100, 400, 2, 2);
};

TEST_F(Keeping, WorkThatIsInterruptedAgainAndAgainEndsTheSame) {
  ofRun.nodes = 3000;
  ofRun.links = 12'000;
  ofRun.tEnd = ofRun.dt = 12;
  Options carried = ofSweep;
  carried.vary = {"p=0.1,1"};
  carried.hysteresis = true;
  int name = 0;
  for (const Options& options : {ofRun, ofSweep, carried}) {
    const std::string unbroken = tablesOf(perform(options));
    Options broken = inFolder(options, std::to_string(++name));
    for (int interruptions = 0;; ++interruptions) {
      int asked = 0;
      broken.threads = 1 + interruptions % 3;
      try {
        // Longer each time, since the first questions come before any simulation.
        EXPECT_EQ(
            tablesOf(perform(broken, {{}, {}, [&] { return ++asked > 2 + interruptions * (1 + interruptions / 2); }})),
            unbroken);
        EXPECT_GT(interruptions, 0);
        break;
      } catch (const Interrupted& interrupted) {
        EXPECT_THAT(interrupted.result.summary, testing::StartsWith("PARTIAL"));
      }
    }
  }
}

TEST_F(Keeping, RaisingTheRunsAddsOnlyTheNewOnes) {
  for (const Options& fewer : {ofRun, ofSweep}) {
    Options more = fewer;
    more.runs = *fewer.runs + 2;
    const std::string name = fewer.vary.empty() ? "run" : "sweep";
    perform(inFolder(fewer, name));
    EXPECT_EQ(tablesOf(perform(inFolder(more, name))), tablesOf(perform(more)));
    EXPECT_THAT([&] { perform(inFolder(fewer, name)); }, refuses("can only be raised"));

    // A mark on the earlier work shows that it is not done again.
    perform(inFolder(fewer, name + "-marked"));
    const std::string path = folder.path(name + "-marked/checkpoint.coevo");
    Checkpoint marked = readCheckpoint(path);
    constexpr u64 mark = 7'777'000'000'000;
    marked.run.totals.events += mark;
    if (!fewer.vary.empty()) {
      for (std::vector<RoundEnd>& round : marked.sweep.points.at(0).roundEnds) round[0].events += mark;
    }
    writeFile(path, [&](std::ostream& file) { writeCheckpoint(file, marked); });
    EXPECT_THAT(perform(inFolder(more, name + "-marked")).record, testing::HasSubstr("\"events\": 7777000"));
  }
}

TEST_F(Keeping, ShardsMergeIntoTheWhole) {
  for (const Options& options : {ofRun, ofSweep}) {
    constexpr int shards = 8;  // more than there is work for
    const std::string parent = options.vary.empty() ? "run" : "sweep";
    std::vector<std::filesystem::path> folders;
    for (int k = 1; k <= shards; ++k) {
      Options part = inFolder(options, fmt::format("{}/{}", parent, k));
      part.shard = fmt::format("{}/{}", k, shards);
      EXPECT_THAT(perform(part).summary, testing::HasSubstr("all of shard"));
      folders.insert(folders.begin(), part.out);
    }
    const std::string whole = tablesOf(perform(options));
    EXPECT_EQ(tablesOf(merge(folders, {})), whole);
    EXPECT_EQ(tablesOf(merge({folder.path(parent)}, {})), whole);

    folders.push_back(folders[1]);
    EXPECT_THAT([&] { merge(folders, {}); }, refuses("shard 7/8 is repeated"));
    folders.resize(shards - 2);
    EXPECT_THAT([&] { merge(folders, {}); }, refuses("missing 2 shards: 1/8, 2/8"));

    Options stray = inFolder(options, parent + "-stray");
    stray.shard = "1/8";
    stray.seed = 2;
    perform(stray);
    folders.push_back(stray.out);
    EXPECT_THAT([&] { merge(folders, {}); }, refuses("'seed' is 2, and was 1"));
  }
}

TEST_F(Keeping, AnUnfinishedShardIsNotMerged) {
  Options part = inFolder(ofSweep, "part");
  part.shard = "1/1";
  EXPECT_THROW(perform(part, {{}, {}, [] { return true; }}), Interrupted);
  EXPECT_THAT([&] { merge({part.out}, {}); }, refuses("is not finished"));
}

TEST_F(Keeping, NothingIsResumedFromOtherOrDamagedWork) {
  Options options = inFolder(ofRun, "out");
  run(options);
  const std::string table = readFile(options.out / "ensemble.csv", "");
  const std::string checkpoint = readFile(options.out / "checkpoint.coevo", "");

  Options other = options;
  other.parameters["w"] = 4;
  EXPECT_THAT([&] { run(other); }, refuses("'parameters/w' is 4.0, and was 3.0"));
  EXPECT_THAT([&] { sweep(inFolder(ofSweep, "out")); }, refuses("one is a run, and the other a sweep"));
  std::string flipped = checkpoint;
  flipped[flipped.size() / 2] ^= 1;
  for (const std::string& bytes : {flipped, checkpoint.substr(0, checkpoint.size() - 1), std::string()}) {
    folder.write("out/checkpoint.coevo", bytes);
    EXPECT_THAT([&] { run(options); }, refuses("is damaged"));
  }
  std::filesystem::remove(options.out / "checkpoint.coevo");
  EXPECT_THAT([&] { run(options); }, refuses("no checkpoint to go on from"));
  EXPECT_EQ(readFile(options.out / "ensemble.csv", ""), table);
}

/// The samples are of SIS from 100 infected nodes. Infection is one rule for 0.8.0 and two now, or the reverse for
/// 0.10.1.
TEST_F(Keeping, FiringsAreCarriedOnFromReleasesThatMadeOtherRulesOfARate) {
  for (const std::string name : {"0.8.0-run", "0.10.1-run", "0.8.0-sweep"}) {
    std::filesystem::copy(dataFile("checkpoint-firings/" + name), folder.path(name));
    Checkpoint stored = readCheckpoint(folder.path(name + "/checkpoint.coevo"));
    const bool isSweep = !stored.sweep.points.empty();
    const RunProgress& progress = isSweep ? stored.sweep.points.begin()->second.ensemble : stored.run;
    ASSERT_GT(progress.open.at(0).segment.snapshot.value().records.counters.at(1), 0);

    Options options = readStudy(folder.write("record.json", stored.record)).value();
    options.backend = "cpu";
    options = inFolder(options, name);
    int asked = 0;
    EXPECT_THROW(perform(options, {{}, {}, [&] { return ++asked > 1; }}), Interrupted);  // so that it is stored anew
    const Result result = perform(options);
    const Table& table = isSweep ? result.ensemble : result.outcomes;
    ASSERT_EQ(table.rows.size(), 2);
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      EXPECT_GT(table.number(row, "fired_2"), 0) << name;
      EXPECT_EQ(100 + table.number(row, "fired_1") - table.number(row, "fired_2"), table.number(row, "I")) << name;
    }
  }
}

TEST(RateReadings, MakeTheRulesThatTheirReleasesDid) {
  // General or plain: up to 0.8.0, up to 0.10.1, and at present.
  const std::map<std::string, std::string> classesOfRates = {
      {"p + I", "ppp"},  {"p > 0 ? p : 1", "ppp"},  {"p > 0 ? I : 0", "gpp"},   {"p > 0 ? p - I : 0", "gpg"},
      {"pi * p", "gpp"}, {"log(p + 2) * I", "ppp"}, {"sign(I + 1) * I", "pgg"}, {"I^2", "ggg"}};
  for (const auto& [rate, expected] : classesOfRates) {
    Model model = parseModel(timedModel({"kind = 'spontaneous', from = 'S', to = 'I', rate = '" + rate + "'"}), "m");
    std::string found;
    for (const RateReading reading : {RateReading::UpTo080, RateReading::UpTo0101, RateReading::Present}) {
      readRulesAgain(model, reading);
      found += model.rules.at(0).general ? 'g' : 'p';
    }
    EXPECT_EQ(found, expected) << rate;
  }
}

/// As plain rules these are 8 for each different value of the sum at a pure state: 8 at a = 0, and otherwise 80.
TEST_F(Keeping, AModelThatFitsOnlyWithGeneralRulesRunsAndResumes) {
  const std::string model = folder.write("m.toml", R"(format = 2
states = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J"]
parameters = {a = 1}
[[rules]]
kind = "spontaneous"
from = ["A", "B", "C", "D", "E", "F", "G", "H"]
to = "J"
rate = 'pi * (1 + a * (B + 2*C + 3*D + 4*E + 5*F + 6*G + 7*H + 8*I + 9*J))'
)");
  // The last node in A waits at a constant rate, while the other is in J.
  Options options = optionsFor(model, {}, {{"J", 0.5}}, 2, 0, 0.05, 2000);
  options.theories = {"none"};
  const auto expectLastNodeToWait = [&](const Result& result, double runs) {
    const double stays = std::exp(-0.05 * std::numbers::pi * (1 + 9 * 0.5));
    const Table& table = result.ensemble;
    EXPECT_NEAR(table.number(table.rows.size() - 1, "A"), stays, 4 * std::sqrt(stays * (1 - stays) / runs));
  };
  options = inFolder(options, "out");
  expectLastNodeToWait(run(options), 2000);
  options.runs = 4000;
  expectLastNodeToWait(run(options), 4000);

  EXPECT_TRUE(chooseModel(options).hasGeneralRules());
  options.parameters = {{"a", 0}};
  EXPECT_FALSE(chooseModel(options).hasGeneralRules());
  options.parameters = {};
  options.vary = {"a=0,1"};
  EXPECT_TRUE(chooseModel(options).hasGeneralRules());
}

TEST(RateReadings, AreThoseOf080WhereThePresentOneRefusesAModel) {
  // As plain rules these would be 9 * 8.
  const Model onLists = parseModel(R"(format = 2
states = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J"]
rules = [{on = "x:A|B|C|D|E|F|G|H|I - y:A|B|C|D|E|F|G|H", rate = "pi", do = "x -> J"}]
)",
                                   "m");
  EXPECT_EQ(onLists.rateReading, RateReading::UpTo080);
  EXPECT_EQ(onLists.bind({}).size(), 9);

  // The rate is negative only beyond I = 1/2, and is 0 there.
  Options options = optionsFor("m", {{"p", -2}}, {{"I", 0.1}}, 10, 0, 100, 2);
  options.modelText = timedModel({"kind = 'spontaneous', from = 'S', to = 'I', rate = 'pi * (1 + p * I)'"});
  options.theories = {"none"};
  const Table table = run(options).ensemble;
  EXPECT_EQ(table.number(table.rows.size() - 1, "I"), 5);
  options.parameters = {{"p", 2}};
  EXPECT_FALSE(chooseModel(options).hasGeneralRules());
}

TEST_F(Keeping, ShardsWhoseReleasesReadARateDifferentlyAreNotMerged) {
  const std::string model = folder.write("m.toml", timedModel({"on = 'x:S', do = 'x -> I', rate = 'pi * I'"}));
  Options options = optionsFor(model, {}, {}, 50, 0, 1, 2);
  for (const std::string shard : {"1", "2"}) {
    options.shard = shard + "/2";
    run(inFolder(options, "shards/" + shard));
  }
  Checkpoint stored = readCheckpoint(folder.path("shards/1/checkpoint.coevo"));
  const auto mergeWith = [&](RateReading reading) {
    stored.rateReading = reading;
    std::ostringstream bytes;
    writeCheckpoint(bytes, stored);
    folder.write("shards/1/checkpoint.coevo", bytes.str());
    return merge({folder.path("shards")}, {});
  };
  EXPECT_NO_THROW(mergeWith(RateReading::UpTo0101));
  EXPECT_THAT([&] { mergeWith(RateReading::UpTo080); }, refuses("read a rate of the model differently"));
}

TEST_F(Keeping, ResumingReplacesNoFileOfTheUsersWithTheNetwork) {
  Options options = inFolder(ofRun, "out");
  options.saveNetwork = folder.path("final.gml");
  run(options);
  EXPECT_NO_THROW(run(options));
  options.saveNetwork = folder.write("mine.gml", "mine");
  EXPECT_THROW(run(options), SaveError);
  EXPECT_EQ(readFile(options.saveNetwork, ""), "mine");
}

TEST_F(Keeping, ASecondProgramIsKeptOutOfTheFolder) {
  const Options options = inFolder(ofRun, "out");
  bool tried = false;
  run(options, {{}, {}, [&] {
                  if (!std::exchange(tried, true)) {
                    EXPECT_THAT([&] { run(options); }, refuses("another coevo is working"));
                  }
                  return false;
                }});
  EXPECT_TRUE(tried);
  EXPECT_NO_THROW(run(options));
}

TEST_F(Keeping, CheckpointsOfEveryFormatStillResume) {
  for (const auto& sample : {std::pair(1, "run"), {1, "sweep"}, {2, "run"}, {2, "sweep"}}) {
    const std::string kind = sample.second;
    const std::string name = fmt::format("{}-{}", kind, sample.first);
    std::filesystem::copy(dataFile(fmt::format("checkpoint-format-{}/{}", sample.first, kind)), folder.path(name));
    Checkpoint stored = readCheckpoint(folder.path(name + "/checkpoint.coevo"));
    const auto isMidway = [&](const engine::Segment& segment) {
      if (!segment.snapshot || segment.snapshot->links.empty()) return false;
      return (sample.first == 1 ? segment.snapshot->status.events : segment.snapshot->status.poolEvents) > 0;
    };
    const auto hasOne = [&](const auto& point) { return std::ranges::any_of(point.second.segments, isMidway); };
    EXPECT_TRUE(kind == "run" ? isMidway(stored.run.open.at(0).segment)
                              : std::ranges::any_of(stored.sweep.points, hasOne));

    Options options = readStudy(folder.write("record.json", stored.record)).value();
    options.backend = "cpu";
    const Table fresh = perform(options).ensemble;
    const Table resumed = perform(inFolder(options, name)).ensemble;
    ASSERT_EQ(resumed.rows.size(), fresh.rows.size());
    // Random streams may change between versions, so this is all that must hold.
    const std::size_t last = fresh.rows.size() - 1;
    EXPECT_NEAR(resumed.number(last, "I"), fresh.number(last, "I"),
                sigmas * std::hypot(resumed.number(last, "I_se"), fresh.number(last, "I_se")));
  }
}

}  // namespace
}  // namespace coevo::test
