// Which hardware takes a job, with emulated GPUs.
#include "emulator.hpp"
#include "execution/executor_choice.hpp"
#include "execution/side_by_side.hpp"
#include "support/engine_cases.hpp"
#include "support/machine.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Choice : public testing::Test {
 protected:
  Choice() { settings.multiprocessors = 108; }
  void TearDown() override { emulator::reset(); }

  /// The note on the back end, with 16 threads.
  std::string noteFor(Options options, const std::string& backend = "auto") const {
    emulator::reset(settings);
    options.backend = backend;
    options.threads = 16;
    std::string note;
    const Prepared prepared(options);
    chooseExecutor(prepared.job, hardwareOf(options), {[&](const std::string& text) { note += text; }, {}});
    return note;
  }

  emulator::Settings settings;
  const Options large = optionsFor("sis", {}, {}, 10'000, 50'000, 150, 4000);
};

TEST_F(Choice, WithoutADriverCudaIsRefusedAndAutoSaysWhy) {
  settings.devices = 0;
  EXPECT_THAT([&] { noteFor(large, "cuda"); }, refuses("--backend cuda: no GPU: the NVIDIA driver is missing"));
  EXPECT_THAT(noteFor(large), HasSubstr("back end: cpu, 16 threads (no GPU"));
}

TEST_F(Choice, AGpuThatCannotBeUsedGetsANoteOrARefusalWithTheRemedy) {
  const auto expectObstacle = [&](const std::string& cause, const std::string& remedy) {
    EXPECT_THAT(noteFor(large), AllOf(HasSubstr("back end: cpu"), HasSubstr(cause), HasSubstr(remedy)));
    EXPECT_THAT([&] { noteFor(large, "cuda"); },
                testing::ThrowsMessage<InputError>(AllOf(HasSubstr(cause), HasSubstr(remedy))));
  };
  settings.ailments[0] = emulator::Ailment::Busy;
  expectObstacle("GPU 0 (lane emulator) is busy", "--devices");
  settings.ailments[0] = emulator::Ailment::Prohibited;
  expectObstacle("'prohibited'", "nvidia-smi");
  settings.ailments[0] = emulator::Ailment::NoAnswer;
  expectObstacle("GPU 0 does not answer", "nvidia-smi");
  settings.ailments[0] = emulator::Ailment::NoCode;
  settings.profile = emulator::sm90;
  expectObstacle("is an sm_90", "-DCMAKE_CUDA_ARCHITECTURES=90");
  settings.ailments.clear();
  settings.memoryBytes = 1 << 20;
  expectObstacle("of memory on GPU 0", "smaller network");
}

TEST_F(Choice, TheOtherGpusWorkWhenOneIsBusy) {
  settings.devices = 2;
  settings.ailments[0] = emulator::Ailment::Busy;
  EXPECT_THAT(noteFor(large, "cuda"),
              HasSubstr("back end: cuda, GPU 1 (lane emulator) (GPU 0 (lane emulator) is busy"));
}

TEST_F(Choice, AutoGoesByTheWork) {
  const char* notFaster = "back end: cpu, 16 threads (a GPU would not be faster";
  EXPECT_THAT(noteFor(optionsFor("sis", {}, {}, 1000, 5000, 10, 100)),
              HasSubstr("cpu, 16 threads (too short for a GPU"));
  EXPECT_EQ(emulator::observations().searchesForDevices, 0);
  Options serial = optionsFor("sis", {}, {}, 100'000, 500'000, 1500, 16);
  serial.method = "direct";
  EXPECT_THAT(noteFor(serial), HasSubstr(notFaster));
  EXPECT_THAT(noteFor(large), testing::EndsWith("back end: cuda, GPU 0 (lane emulator) and 16 threads"));
  EXPECT_THAT(noteFor(optionsFor("sis", {}, {}, 1'000'000, 5'000'000, 500, 1)),
              testing::EndsWith("cuda, GPU 0 (lane emulator)"));
  EXPECT_THAT(noteFor(large, "cuda"), testing::EndsWith("cuda, GPU 0 (lane emulator)"));
}

TEST_F(Choice, AGpuGetsNoShareIfOneRealizationThereOutlastsAllOnTheCores) {
  Options general = optionsFor("voter-node", {}, {}, 100'000, 500'000, 100, 200);
  EXPECT_THAT(noteFor(general), HasSubstr("back end: cuda"));
  general.method = "direct";
  EXPECT_THAT(noteFor(general), HasSubstr("back end: cpu, 16 threads (a GPU would not be faster"));
}

TEST_F(Choice, TheTimeInWhichADriverCompilesIsCountedAndSaid) {
  const auto saysSo = AllOf(HasSubstr("the driver must compile the kernels for GPU 0"), HasSubstr("CUDAARCHS=80"));
  EXPECT_THAT(noteFor(large), AllOf(HasSubstr("back end: cuda"), testing::Not(saysSo)));
  settings.hasMachineCode = false;
  EXPECT_THAT(noteFor(large), AllOf(HasSubstr("back end: cpu"), saysSo));
  EXPECT_THAT(noteFor(large, "cuda"), AllOf(HasSubstr("back end: cuda"), saysSo));
  Options longer = large;
  longer.runs = 100'000;
  EXPECT_THAT(noteFor(longer), AllOf(HasSubstr("back end: cuda"), saysSo));
}

TEST_F(Choice, AShardGoesByItsOwnWork) {
  const Folder folder;
  Options options = large;
  options.backend = "auto";
  options.shard = "1/4000";
  options.out = folder.path("shard");
  emulator::reset(settings);
  run(options);
  EXPECT_EQ(emulator::observations().searchesForDevices, 0);
}

TEST_F(Choice, CoresBesideAGpuChangeNoResult) {
  settings.multiprocessors = 2;
  settings.watchAccesses = false;
  Options options = optionsFor("sis", {{"w", 1}}, {}, 100, 300, 1, 200);
  options.threads = 2;
  for (const bool keepsRuns : {false, true}) {  // as sums, and as segments
    options.keepRuns = keepsRuns;
    options.backend = "cpu";
    options.devices = {};
    const Result expected = run(options);
    options.backend = "auto";
    options.devices = {0};
    emulator::reset(settings);
    std::string notes;
    const Result found = run(options, {[&](const std::string& note) { notes += note; }, {}});
    EXPECT_THAT(notes, HasSubstr("GPU 0 (lane emulator) and 2 threads"));
    EXPECT_GT(emulator::observations().launches, 0);
    EXPECT_EQ(csv(found.ensemble), csv(expected.ensemble));
  }
}

/// Counts how often it is given each realization.
class Tally final : public Executor {
 public:
  explicit Tally(std::vector<int>& times) : times_(times) {}

  void simulate(const coevo::Segments& segments, const engine::ProgressReport& /*report*/) const override {
    for (const engine::Segment* segment : segments) ++times_[segment->realization];
  }
  engine::Totals sum(Range realizations, const engine::ProgressReport& /*report*/) const override {
    for (u32 i = 0; i < realizations.count; ++i) ++times_[realizations.first + i];
    return {};
  }
  u32 width() const override { return 1; }
  std::string backend() const override { return "cpu"; }
  std::string hardware() const override { return "a tally"; }

 private:
  std::vector<int>& times_;
};

TEST(SideBySide, GivesOutEachItemOnceWhateverTheShares) {
  const engine::Job job;
  std::vector<engine::Segment> segments(500);
  coevo::Segments firstHalf;
  for (engine::Segment& segment : segments) {
    segment.realization = firstHalf.size();
    firstHalf.push_back(&segment);
  }
  for (const double share : {0.01, 0.5, 0.99}) {
    std::vector<int> times(1000);
    const SideBySide both(job, {std::make_unique<Tally>(times), share, 64, 100},
                          {std::make_unique<Tally>(times), 1 - share, 4});
    both.simulate(firstHalf, {});
    both.sum({500, 500}, {});
    EXPECT_THAT(times, testing::Each(1));
  }
}

TEST(Cores, AreLimitedByTheTightestQuotaOfTheControlGroups) {
  const auto quotaWith = [](const std::map<std::string, std::string>& files) {
    const Folder root;
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories(std::filesystem::path(root.path(name)).parent_path());
      root.write(name, text);
    }
    return coresInQuota(root.path(""));
  };
  EXPECT_EQ(quotaWith({{"proc/self/cgroup", "0::/job/step\n"},
                       {"sys/fs/cgroup/job/cpu.max", "250000 100000\n"},
                       {"sys/fs/cgroup/job/step/cpu.max", "max 100000\n"}}),
            2.5);
  EXPECT_EQ(quotaWith({{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                       {"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "150000\n"},
                       {"sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n"}}),
            3);
  EXPECT_EQ(quotaWith({}), HUGE_VAL);
}

}  // namespace
}  // namespace coevo::test
