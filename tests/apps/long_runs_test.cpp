// Signals, full disks and MPI ranks, with real processes.
#include <fmt/format.h>

#include <csignal>
#include <thread>

#include "storage/checkpoint.hpp"
#include "support/program.hpp"

namespace coevo::test {
namespace {

class LongRuns : public Program {
 protected:
  /// Until the folder's checkpoint has what `isEnough` wants. It gives up when the test does.
  void awaitCheckpoint(const std::function<bool(const Checkpoint&)>& isEnough) const {
    const std::string path = folder.path("out/checkpoint.coevo");
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
      ASSERT_FALSE(std::filesystem::exists(folder.path("out/report.html"))) << "the work ended too soon";
      std::error_code absent;
      // A link keeps this one, should the next take its name meanwhile.
      std::filesystem::remove(folder.path("held"));
      std::filesystem::create_hard_link(path, folder.path("held"), absent);
      if (!absent && isEnough(readCheckpoint(folder.path("held")))) return;
    }
  }

  static bool isMidway(const Checkpoint& checkpoint) {
    return std::ranges::any_of(checkpoint.run.open,
                               [](const auto& open) { return open.segment.snapshot && open.segment.events > 0; });
  }

  const std::string often = toFolder + " --checkpoint-every 0.05";
  const std::string oneLong =
      "run sis --nodes 10000 --t-end 3000 --dt 3000 --runs 1 --backend cpu --theory homogeneous";
  const std::string endless = "run sis --nodes 100 --t-end 1 --dt 0.5 --runs 1e9 --backend cpu";
};

TEST_F(LongRuns, AKillWithinOneRealizationIsResumedToTheSameBytes) {
  const pid_t child = start(oneLong + often);
  awaitCheckpoint(isMidway);
  expectRefusals({{oneLong + toFolder + " --resume", "another coevo is working"}});
  kill(child, SIGKILL);
  await(child);
  expectRefusals({{oneLong + toFolder, "--resume"}});
  const Ending resumed = coevo(oneLong + toFolder + " --resume");
  EXPECT_THAT(resumed.err, testing::HasSubstr("resuming"));
  EXPECT_EQ(resumed.out, coevo(oneLong).out);
  EXPECT_EQ(saved("ensemble.csv"), resumed.out);
}

TEST_F(LongRuns, ASignalWritesTheFinishedWorkMarkedPartial) {
  for (const int signal : {SIGINT, SIGTERM}) {
    std::filesystem::remove_all(folder.path("out"));
    const pid_t child = start(endless + often);
    awaitCheckpoint([](const Checkpoint& checkpoint) { return checkpoint.run.totals.runs > 1; });
    kill(child, signal);
    const Ending ending = await(child);
    EXPECT_EQ(ending.status, 128 + signal);
    EXPECT_THAT(ending.err, testing::HasSubstr("PARTIAL"));
    EXPECT_THAT(ending.out, testing::HasSubstr(",partial_runs\n0,10,0,0,90,"));
    EXPECT_EQ(saved("ensemble.csv"), ending.out);
    EXPECT_THAT(saved("run.json"), testing::HasSubstr("\"partial\": true"));
    EXPECT_THAT(saved("report.html"), testing::HasSubstr("This result is partial"));
  }
}

TEST_F(LongRuns, AFullDiskLeavesTheEarlierResultWhole) {
  coevo(small + toFolder);
  const auto contents = [&] {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path("out"))) {
      if (entry.is_regular_file()) files[entry.path()] = readFile(entry.path(), "");
    }
    return files;
  };
  const auto before = contents();
  const auto withRoomFor = [&](rlim_t bytes, const std::string& line) {
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit lower{bytes, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &lower);
    const pid_t child = start(line, "/dev/null");
    setrlimit(RLIMIT_FSIZE, &usual);
    const Ending ending = await(child);
    EXPECT_EQ(contents(), before);
    return fmt::format("{} {}", ending.status, ending.err);
  };
  using testing::ContainsRegex;
  EXPECT_THAT(withRoomFor(1000, endless + toFolder + " --force"), ContainsRegex("^2 .*cannot write"));
  EXPECT_THAT(withRoomFor(20'000, "run sis --nodes 200 --runs 2 --force" + toFolder),
              ContainsRegex("^1 .*cannot save the results"));
  EXPECT_THAT(withRoomFor(20'000, oneLong + often + " --force"), ContainsRegex("^1 .*cannot save the checkpoint"));
}

TEST_F(LongRuns, ARecordRepeatsEveryWayToANetworkAndItsStates) {
  const std::string friends = dataFile("networks/friends");
  for (const std::string& start : std::vector<std::string>{
           "--generator ws:k=4 --nodes 50", "--degree-file " + dataFile("networks/degrees.csv"),
           fmt::format("--network {0}.csv --columns target,source --states {0}-states.csv --init I=0.5", friends)}) {
    const std::string line = "run sis --t-end 1 --runs 3 --seed 5 " + start;
    const Ending first = coevo(line + toFolder + " --force");
    ASSERT_EQ(first.status, 0) << first.err;
    EXPECT_EQ(coevo("run " + folder.path("out/run.json")).out, first.out);
    coevo(line + " --force --save-study " + folder.path("study.toml"));
    EXPECT_EQ(coevo("run " + folder.path("study.toml")).out, first.out);
  }
}

TEST_F(LongRuns, BadOptionsAreRefusedBeforeAnyWork) {
  expectRefusals({
      {endless + " --resume", "--resume needs --out"},
      {endless + " --shard 0/4" + toFolder, "K from 1 to N"},
      {endless + " --keep-runs", "needs --out"},
      {endless + " --keep-runs" + toFolder, "MB of memory"},
      {endless + " --save-network /dev/null/x.gml", "cannot write"},
      {endless + " --save-network x.txt", ".graphml or .gml"},
      {small + " --keep-networks 3" + toFolder, "the most is 2"},
      {small + " --generator ba --network x", "keep one"},
      {"sweep sis --vary p=1,2 --hysteresis --shard 1/2" + toFolder, "use MPI"},
      {"run sis --sead 2", "did you mean '--seed'"},
      {"swep sis", "did you mean 'sweep'"},
  });
}

#ifdef COEVO_MPIEXEC

class Ranks : public LongRuns {
 protected:
  void onRanks(int ranks, const std::string& which = builtProgram("coevo")) {
    // Open MPI's names for leave to run as root, and with more ranks than cores. The ranks talk through memory.
    program = {"/usr/bin/env",
               "OMPI_ALLOW_RUN_AS_ROOT=1",
               "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
               "OMPI_MCA_rmaps_base_oversubscribe=1",
               "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
               "OMPI_MCA_pml=ob1",
               "OMPI_MCA_btl=^tcp,ofi,openib",
               COEVO_MPIEXEC,
               "-n",
               std::to_string(ranks),
               which};
  }
};

TEST_F(Ranks, GiveTheTablesOfOneProcess) {
  for (const std::string& line : std::vector<std::string>{
           "run recruitment --t-end 1 --runs 300 --chains RSSR --network " + dataFile("hub-and-ring.txt"),
           "run sis --nodes 2e5 --t-end 0.1 --dt 0.1 --runs 4 --keep-runs --keep-networks 3 --force" + toFolder,
           "sweep sis --vary w=0.5,8,2 --vary p=0.1,1 --nodes 100 --t-end 2 --t-max 12",
           "run sir --nodes 50 --t-end inf --init I=2 --runs 400 --outcomes --given R>5",
           "run " + dataFile("model-format-3.toml") +
               " --nodes 30 --init I=0.3 --link-kinds work=0.5 --chains IS_work --t-end 1 --runs 40 --at R>2:p=0"
               " --outcomes --keep-runs --keep-networks 3 --force" +
               toFolder,
           "sweep sis-weighted --vary nodes=20,40 --t-end 1 --outcomes",
           "sweep sir --vary nodes=20,40 --init I=2 --t-end inf --outcomes",
           "sweep sis --vary p=0.05 --vary mean_degree=4,6 --nodes 30 --t-end 10 --t-max 20 --quasi-stationary",
           "sweep sis --vary p=0.1,1 --hysteresis --nodes 100 --t-end 2"}) {
    const bool keeps = line.ends_with(toFolder);
    const auto kept = [&] { return keeps ? saved("runs.csv") + saved("network-3.graphml") : ""; };
    program = {builtProgram("coevo")};
    const std::string alone = coevo(line).out;
    const std::string keptAlone = kept();
    onRanks(4);
    const Ending shared = coevo(line);
    EXPECT_EQ(shared.status, 0) << shared.err;
    EXPECT_THAT(shared.err, testing::HasSubstr("4 MPI ranks"));
    EXPECT_EQ(shared.out, alone);
    EXPECT_TRUE(kept() == keptAlone);
  }
  const Ending refused = coevo("run sos");
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.err.find("unknown model"), refused.err.rfind("unknown model"));
}

TEST_F(Ranks, WorkAloneIfTheyDifferInTheirFoldersFilesOrOptions) {
  std::filesystem::create_directory(folder.path("0"));
  std::filesystem::create_directory(folder.path("1"));
  folder.write("0/net.txt", "a b\nb c\n");
  folder.write("1/net.txt", "a b\na c\n");
  const auto withSecondRankAfter = [&](const std::string& step) {
    onRanks(2, "/bin/sh");
    program.push_back(folder.write("rank.sh", fmt::format(R"(cd {}
exec 3<0/net.txt
if [ "$OMPI_COMM_WORLD_RANK$PMI_RANK" = 1 ]; then {}; fi
exec {} "$@")",
                                                          folder.path(""), step, builtProgram("coevo"))));
    return coevo("run sis --t-end 1 --runs 2 --network /dev/fd/3").err;
  };
  EXPECT_THAT(withSecondRankAfter("true"), testing::HasSubstr("2 MPI ranks"));
  EXPECT_THAT(withSecondRankAfter("cd 1"), testing::HasSubstr("different working folders"));
  EXPECT_THAT(withSecondRankAfter("exec 3<1/net.txt"), testing::HasSubstr("input files that differ"));
  EXPECT_THAT(withSecondRankAfter("set -- \"$@\" --dt 0.5"), testing::HasSubstr("different commands"));
}

TEST_F(Ranks, AreCheckpointedTogetherAndResumedByOneProcess) {
  // Long enough that on a busy machine no rank finishes before the others have begun.
  const std::string line = "run sis --nodes 10000 --t-end 5000 --dt 5000 --runs 3 --backend cpu --threads 1";
  const std::string unbroken = coevo(line).out;
  onRanks(3);
  const pid_t launcher = start(line + often);
  awaitCheckpoint([](const Checkpoint& checkpoint) {
    return std::ranges::count_if(checkpoint.run.open, [](const auto& open) { return open.segment.events > 0; }) == 3;
  });
  kill(launcher, SIGTERM);
  await(launcher);
  program = {builtProgram("coevo")};
  EXPECT_EQ(coevo(line + toFolder + " --resume").out, unbroken);
}

#ifdef COEVO_EMULATED
TEST_F(Ranks, EachTakeALocalGpu) {
  const std::string line = "run sis --nodes 30 --t-end 0.2 --dt 0.2 --runs 5";
  const std::string alone = coevo(line).out;
  onRanks(2, builtProgram("coevo-emulated"));
  program.insert(program.begin() + 1, "COEVO_EMULATED_GPUS=2");
  const Ending shared = coevo(line + " --backend cuda");
  EXPECT_THAT(shared.err, testing::ContainsRegex("1 MPI rank with GPU 0 .*1 MPI rank with GPU 1"));
  EXPECT_EQ(shared.out, alone);
}
#endif

#endif

}  // namespace
}  // namespace coevo::test
