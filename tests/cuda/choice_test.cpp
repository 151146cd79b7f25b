// Which hardware takes a job, with emulated GPUs.
#include "emulator.hpp"
#include "ensemble/backend_choice.hpp"
#include "support/engine_cases.hpp"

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
    const Backend chosen(prepared.job, options, {[&](const std::string& text) { note += text; }, {}});
    return note;
  }

  emulator::Settings settings;
  const Options large = optionsFor("sis", {}, {}, 10'000, 50'000, 1500, 400);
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
  EXPECT_THAT(noteFor(optionsFor("sis", {}, {}, 1000, 5000, 10, 100)), HasSubstr(notFaster));
  Options serial = optionsFor("sis", {}, {}, 100'000, 500'000, 1500, 16);
  serial.method = "direct";
  EXPECT_THAT(noteFor(serial), HasSubstr(notFaster));
  EXPECT_THAT(noteFor(large), testing::EndsWith("back end: cuda, GPU 0 (lane emulator) and 16 threads"));
  EXPECT_THAT(noteFor(optionsFor("sis", {}, {}, 1'000'000, 5'000'000, 500, 1)),
              testing::EndsWith("cuda, GPU 0 (lane emulator)"));
  EXPECT_THAT(noteFor(large, "cuda"), testing::EndsWith("cuda, GPU 0 (lane emulator)"));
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

TEST(SideBySide, GivesOutEachItemOnceWhateverTheShares) {
  for (const double share : {0.01, 0.5, 0.99}) {
    std::vector<int> times(1000);
    const auto work = [&](engine::WorkerPool::Range range, const engine::ProgressReport& /*report*/) {
      for (engine::u32 i = 0; i < range.count; ++i) ++times[range.first + i];
    };
    runSideBySide(1000, {{share, 64, work}, {1 - share, 4, work}}, {});
    EXPECT_THAT(times, testing::Each(1));
  }
}

}  // namespace
}  // namespace coevo::test
