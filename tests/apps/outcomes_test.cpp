// Outcomes on the command line.
#include "support/program.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST_F(Program, PrintsOutcomesOrRisksInPlaceOfTheMeans) {
  const std::string line = "run sir --generator regular:k=4 --nodes 30 --init-nodes I=1 --runs 100 --t-end inf";
  const Ending outcomes =
      coevo(line + " --outcomes --node-risk --given R>3 --event-runs 7 --events " + folder.path("log.csv") + toFolder);
  EXPECT_EQ(outcomes.status, 0) << outcomes.err;
  EXPECT_THAT(outcomes.out, StartsWith("run,t_stop,S,I,R,SS,"));
  EXPECT_EQ(outcomes.out, saved("outcomes.csv"));
  EXPECT_EQ(csvRows(outcomes.out).size(), 101);
  EXPECT_THAT(outcomes.err, HasSubstr("of 100 meet 'R>3'"));
  EXPECT_EQ(coevo(line + " --node-risk --given R>3").out, saved("node_risk.csv"));

  const auto events = csvRows(readFile(folder.path("log.csv"), ""));
  EXPECT_EQ(events.at(1).at(3), "start");
  EXPECT_EQ(events.back().at(1), csvRows(outcomes.out).at(8).at(1));  // the last is the stop
}

TEST_F(Program, StreamsOutcomesInMemoryThatDoesNotGrow) {
#ifdef COEVO_SANITIZED
  GTEST_SKIP() << "ASan keeps freed memory";
#endif
  const std::string line =
      "run sir --nodes 4 --links 2 --init I=0.5 --t-end inf --outcomes --theory homogeneous --force" + toFolder;
  const long few = coevo(line + " --runs 100000", "/dev/null").peakKilobytes;
  const long many = coevo(line + " --runs 250000", "/dev/null").peakKilobytes;
  EXPECT_LT(many - few, 150'000 * 26 * 8 / 1024 / 4);  // a quarter of what the further rows would take
}

TEST_F(Program, RefusesOutcomesThatItCannotGive) {
  const std::string sir = "run sir --nodes 30 ";
  const std::string sweep = "sweep sir --nodes 30 --vary p=1 ";
  const std::string revived = folder.write("m.toml", R"(format = 1
states = ["S", "I"]
active = ["I"]
rules = [{ kind = "spontaneous", from = "S", to = "I", rate = 1 }, { kind = "spontaneous", from = "I", to = "S", rate = 1 }])");
  expectRefusals({
      {sir + "--t-end inf", "add --outcomes"},
      {sir + "--t-end inf --outcomes --dt 1", "drop --dt"},
      {"run " + revived + " --t-end inf --outcomes", "can never stop"},
      {"solve sir --t-end inf", "finite time"},
      {sir + "--given peak_i>3", "did you mean 'peak_I'"},
      {sir + "--given RRR>3", "add --chains RRR"},
      {sir + "--given R=3", "write '=='"},
      {sir + "--given R", "compares nothing"},
      {sir + "--given (S>=0)+1", "must be true or false"},
      {sir + "--quantiles 5,95", "from 0 to 1"},
      {sir + "--node-risk", "one network for all"},
      {sir + "--outcomes --quantiles 0.5", "add --out"},
      {sir + "--event-runs 1", "needs --events"},
      {sir + "--runs 2 --event-runs 2 --events " + folder.path("e.csv"), "the most is 1"},
      {sir + "--events " + folder.write("mine.csv", "mine"), "--force"},
      {sweep + "--outcomes --precision 0.1", "--precision is for steady states"},
      {sweep + "--quasi-stationary --hysteresis", "does not go with"},
      {sweep + "--runs 8 --max-runs 4", "below --runs"},
      {"sweep sir --vary nodes=10.5", "no number of nodes"},
      {"sweep sir --vary I=0.1", "such as init_"},
      {"sweep sir --vary nodes=20,30 --hysteresis", "only a parameter"},
      {"sweep sir --vary mean_degree=4,6 --generator regular:k=4", "sets the degree too"},
      {"sweep sir --vary nodes=20 --network " + dataFile("hub-and-ring.txt"), "has one size"},
      {"branch sir --vary nodes=20:40", "only a parameter"},
  });
}

TEST_F(Program, AStudyKeepsTheNetworksAndOutcomesThatWereAskedFor) {
  const std::string study = folder.path("study.toml");
  ASSERT_EQ(coevo(small + " --keep-networks 0,2 --outcomes --save-study " + study).status, 0);
  EXPECT_THAT(readFile(study, ""), StartsWith("format = 2"));
  EXPECT_THAT(coevo("run " + study + toFolder).out, StartsWith("run,t_stop"));
  EXPECT_THAT(saved("network-2.graphml"), HasSubstr("<graphml"));
  EXPECT_EQ(coevo("run " + study + " --outcomes=false").out, coevo(small).out);
}

TEST_F(Program, SaysSoIfSlurmStartedItsTasksWithoutMpi) {
  program.insert(program.begin(), {"/usr/bin/env", "SLURM_STEP_NUM_TASKS=4"});
  EXPECT_THAT(coevo(small).err, HasSubstr("each does all the work"));
  EXPECT_THAT(coevo(small + " --shard 1/4" + toFolder).err, testing::Not(HasSubstr("all the work")));
}

}  // namespace
}  // namespace coevo::test
