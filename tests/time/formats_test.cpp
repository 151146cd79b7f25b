// The stored samples of the formats that hold interventions, stays and traits.
#include "storage/checkpoint.hpp"
#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

TEST(TimedFormats, ResultsAndStudiesStillOpen) {
  EXPECT_EQ(columnOf(load(dataFile("result-format-10")).outcomes, "t_trigger_1").size(), 6);
  EXPECT_EQ(columnOf(load(dataFile("result-format-11")).ensemble, "T"), (std::vector<double>{1, 2}));
  EXPECT_FALSE(load(dataFile("result-format-12")).branches.rows.empty());
  EXPECT_EQ(readStudy(dataFile("result-format-10/run.json")).value().at.size(), 2);
  EXPECT_EQ(readStudy(dataFile("result-format-12/run.json")).value().linkKinds, "off=0.5");
  Options study = readStudy(dataFile("study-format-4.toml")).value();
  EXPECT_EQ(study.at, std::vector<std::string>{"0.5:p=2"});
  study.keepNetworks = {0};
  EXPECT_EQ(run(study).networks.at(0).weights.size(), 100);
}

/// Random streams may change between versions, so the networks in progress are checked as they are read.
TEST(TimedFormats, CheckpointsOfGeneralRulesStillResume) {
  const Folder folder;
  for (const bool hasTraits : {false, true}) {
    const std::string out = folder.path(hasTraits ? "4" : "3");
    std::filesystem::copy(dataFile(hasTraits ? "checkpoint-format-4/run" : "checkpoint-format-3/general"), out);
    const Checkpoint stored = readCheckpoint(out + "/checkpoint.coevo");
    const engine::Snapshot& midway = stored.run.open.at(0).segment.snapshot.value();
    EXPECT_GT(midway.status.events, 0);
    EXPECT_EQ(midway.traits.weights.size(), hasTraits ? midway.links.size() : 0);
    EXPECT_EQ(midway.traits.linkKinds.size(), hasTraits ? midway.links.size() : 0);

    Options options = readStudy(folder.write("record.json", stored.record)).value();
    options.backend = "cpu";
    options.out = out;
    options.resume = true;
    const Table resumed = run(options).ensemble;
    ASSERT_EQ(resumed.rows.size(), 3);
    const double links = (resumed.number(2, "SS") + resumed.number(2, "II")) / 2 + resumed.number(2, "IS");
    EXPECT_TRUE(hasTraits ? resumed.number(1, "I") > 0 : links == 300);  // a seeding is at that sample's time
  }
}

/// Its realization was paused under `pools`, with weights, stays and a schedule.
TEST(TimedFormats, ACheckpointWithPoolsOfGeneralRulesStillResumes) {
  const Folder folder;
  const std::string out = folder.path("5");
  std::filesystem::copy(dataFile("checkpoint-format-5/run"), out);
  const Checkpoint stored = readCheckpoint(out + "/checkpoint.coevo");
  const engine::Snapshot& midway = stored.run.open.at(0).segment.snapshot.value();
  EXPECT_GT(midway.status.poolEvents, 0);
  EXPECT_EQ(midway.traits.weights.size(), midway.links.size());

  Options options = readStudy(folder.write("record.json", stored.record)).value();
  options.backend = "cpu";
  options.out = out;
  options.resume = true;
  const Table resumed = run(options).ensemble;
  ASSERT_EQ(resumed.rows.size(), 3);
  EXPECT_GT(resumed.number(1, "I"), 0);  // a seeding is at that sample's time
}

}  // namespace
}  // namespace coevo::test
