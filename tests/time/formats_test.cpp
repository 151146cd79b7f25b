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

/// A copy of a stored run whose one realization is in progress.
struct StoredRun {
  Folder folder;
  std::string out = folder.path("run");
  Checkpoint stored;

  explicit StoredRun(const std::string& sample) {
    std::filesystem::copy(dataFile(sample), out);
    stored = readCheckpoint(out + "/checkpoint.coevo");
  }

  const engine::Snapshot& midway() const { return stored.run.open.at(0).segment.snapshot.value(); }

  Table resume() const {
    Options options = readStudy(folder.write("record.json", stored.record)).value();
    options.backend = "cpu";
    options.out = out;
    options.resume = true;
    return run(options).ensemble;
  }
};

// Random streams may change between versions, so the networks in progress are checked as they are read.

TEST(TimedFormats, ACheckpointOfGeneralRulesStillResumes) {
  const StoredRun sample("checkpoint-format-3/general");
  EXPECT_GT(sample.midway().status.events, 0);
  EXPECT_TRUE(sample.midway().traits.weights.empty() && sample.midway().traits.linkKinds.empty());
  const Table resumed = sample.resume();
  ASSERT_EQ(resumed.rows.size(), 3);
  EXPECT_EQ((resumed.number(2, "SS") + resumed.number(2, "II")) / 2 + resumed.number(2, "IS"), 300);
}

/// They have weights, kinds, stays and a schedule. From format 5 on, they were paused under `pools`.
TEST(TimedFormats, CheckpointsWithTraitsStillResume) {
  for (const int format : {4, 5, 6, 7}) {
    SCOPED_TRACE(format);
    const StoredRun sample("checkpoint-format-" + std::to_string(format) + "/run");
    const engine::Snapshot& midway = sample.midway();
    EXPECT_GT(format == 4 ? midway.status.events : midway.status.poolEvents, 0);
    EXPECT_EQ(midway.traits.weights.size(), midway.links.size());
    EXPECT_EQ(midway.traits.linkKinds.size(), midway.links.size());
    EXPECT_EQ(midway.pools.has_value(), format >= 6);
    const Table resumed = sample.resume();
    ASSERT_EQ(resumed.rows.size(), 3);
    EXPECT_GT(resumed.number(1, "I"), 0);  // a seeding is at that sample's time
  }
}

}  // namespace
}  // namespace coevo::test
