// What only the emulator can show: faults that are injected, and the shape of launches.
#include "coevo/engine/gpu_backend.hpp"
#include "emulator.hpp"
#include "support/engine_cases.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

class Emulated : public testing::Test {
 protected:
  void TearDown() override { emulator::reset(); }

  engine::Totals simulate(const engine::Job& job, const gpu::Tuning& tuning = {}) const {
    emulator::reset(settings);
    return gpu::simulate(job, gpu::findDevices().usable, {}, tuning);
  }

  emulator::Settings settings;
  Prepared small{optionsFor("sis", {}, {}, 100, 300, 0.5, 12)};
};

TEST_F(Emulated, RemovingAnyBarrierIsCaught) {
  std::map<std::string, std::vector<Options>> casesWithBarrier;
  const gpu::Tuning tuning{.lanes = 64};
  for (auto [name, options] : engineCases()) {
    for (const char* method : {"leap", "direct"}) {
      options.method = method;
      simulate(Prepared(options).job, tuning);
      for (const std::string& barrier : emulator::observations().barriers) casesWithBarrier[barrier].push_back(options);
    }
  }
  ASSERT_GT(casesWithBarrier.size(), 20);
  // In a child process: nearly always the emulator reports a race, but a lane may crash on poison first.
  const auto runWithout = [&](const std::string& barrier) {
    settings.skippedBarrier = barrier;
    try {
      for (const Options& options : casesWithBarrier[barrier]) simulate(Prepared(options).job, tuning);
    } catch (const std::runtime_error&) {
      std::abort();
    }
  };
  for (const auto& entry : casesWithBarrier) EXPECT_DEATH(runWithout(entry.first), "") << entry.first;
}

TEST_F(Emulated, BatchesFitTheFreeMemory) {
  settings.memoryBytes = sizeof(engine::Rules) + 5 * small.job.layout(small.job.capacity).bytes;
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_EQ(emulator::observations().failedAllocations, 0);
}

TEST_F(Emulated, MemoryDoesNotGrowWithRunsPastABatch) {
  small.job.batch = 4;
  simulate(small.job);
  const std::size_t peak = emulator::observations().peakBytes;
  small.job.runs *= 3;
  simulate(small.job);
  EXPECT_EQ(emulator::observations().peakBytes, peak);
}

TEST_F(Emulated, AFailedAllocationShrinksTheBatch) {
  small.job.runs = 40;
  settings.largestAllocation = sizeof(engine::Rules);
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_GT(emulator::observations().failedAllocations, 0);
}

TEST_F(Emulated, ARealizationThatCannotFitIsRefused) {
  settings.memoryBytes = sizeof(engine::Rules) + small.job.layout(small.job.capacity).bytes;
  EXPECT_THAT([&] { simulate(small.job); }, refuses("memory on GPU 0"));
}

TEST_F(Emulated, AFaultInAnyLaunchIsReported) {
  small.job.runs = 1;
  simulate(small.job);
  const std::uint64_t launches = emulator::observations().launches;
  for (settings.failingLaunch = 1; settings.failingLaunch <= launches; ++settings.failingLaunch) {
    EXPECT_THAT([&] { simulate(small.job); }, testing::ThrowsMessage<std::runtime_error>(HasSubstr("an injected fault")));
  }
}

TEST_F(Emulated, SeveralDevicesShareTheWork) {
  settings.devices = 3;
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_THAT(emulator::observations().devicesUsed, testing::ElementsAre(0, 1, 2));
}

TEST_F(Emulated, WithoutADriverCudaIsRefusedAndAutoSaysWhy) {
  settings.devices = 0;
  emulator::reset(settings);
  Options options = optionsFor("sis", {}, {}, 10, 10, 1, 1);
  options.backend = "cuda";
  EXPECT_THAT([&] { run(options); }, refuses("--backend cuda: no GPU"));
  options.backend = "auto";
  std::string notes;
  run(options, {[&](const std::string& note) { notes += note; }, {}});
  EXPECT_THAT(notes, HasSubstr("back end: cpu, 1 thread (no GPU"));
}

}  // namespace
}  // namespace coevo::test
