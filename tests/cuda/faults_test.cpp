// What only the emulator can show: faults that are injected, and the shape of launches.
#include "api/check.hpp"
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
    for (const char* method : {"leap", "pools", "direct"}) {
      options.method = method;
      simulate(Prepared(options).job, tuning);
      for (const std::string& barrier : emulator::observations().barriers) casesWithBarrier[barrier].push_back(options);
    }
  }
  ASSERT_GT(casesWithBarrier.size(), 15);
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
    EXPECT_THAT([&] { simulate(small.job); },
                testing::ThrowsMessage<std::runtime_error>(HasSubstr("an injected fault")));
  }
}

TEST_F(Emulated, SeveralDevicesShareTheWork) {
  settings.devices = 3;
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_THAT(emulator::observations().devicesUsed, testing::ElementsAre(0, 1, 2));
}

TEST_F(Emulated, DevicesCanBeChosen) {
  settings.devices = 3;
  emulator::reset(settings);
  Options options = optionsFor("sis", {}, {}, 20, 30, 1, 4);
  options.backend = "auto";
  options.devices = {2, 0};
  run(options);
  EXPECT_THAT(emulator::observations().devicesUsed, testing::ElementsAre(0, 2));
  options.devices = {3};
  EXPECT_THAT([&] { run(options); }, refuses("GPU 3 cannot be used; there are GPU 0"));
  options.devices = {1, 1};
  EXPECT_THAT([&] { run(options); }, refuses("given twice"));
}

TEST_F(Emulated, ALaunchStaysShortHoweverLongTheRun) {
  for (const auto method : {engine::Method::Leap, engine::Method::Pools, engine::Method::Direct}) {
    small.job.method = method;
    small.job.runs = 1;
    std::vector<std::uint64_t> launches;
    for (const double end : {10.0, 100.0}) {
      small.job.times = {end};
      simulate(small.job, {.stepsPerLaunch = 20});
      launches.push_back(emulator::observations().launches);
      EXPECT_LT(emulator::observations().mostBarriersInBlock, 20 * 15);
    }
    EXPECT_GT(launches[1], 5 * launches[0]);
  }
}

TEST_F(Emulated, ALaunchStaysShortHoweverLargeTheNetwork) {
  // Births and deaths bring compactions and rebuilt link sets, and `direct` brings the conversions.
  for (const char* method : {"leap", "pools", "direct"}) {
    Options options = optionsFor("recruitment", {{"lambda2", 1}, {"w", 1}}, {}, 1500, 7500, 0.6, 1);
    options.method = method;
    const Prepared large(options);
    EXPECT_EQ(simulate(large.job, {.lanes = 32, .stepsPerLaunch = 4}), large.onCpu()) << method;
    // A pass over all the links in one launch would take 7500 / 32 rounds, of two barriers or more.
    EXPECT_LT(emulator::observations().mostBarriersInBlock, 150) << method;
  }
}

TEST_F(Emulated, ThrowingFromTheProgressReportEndsTheWork) {
  struct Stop {};
  small.job.times = {1e9};
  EXPECT_THROW(gpu::simulate(small.job, gpu::findDevices().usable, [](double) { throw Stop(); }), Stop);
}

TEST_F(Emulated, ALargeRealizationCommitsMoreThanFourWarpsARound) {
  settings.watchAccesses = false;
  const Prepared large(optionsFor("sis", {}, {}, 100'000, 20'000, 0.3, 2));
  const engine::Totals totals = simulate(large.job);
  EXPECT_GT(totals.roundCandidates, 128 * totals.rounds);
}

TEST_F(Emulated, ManySmallRealizationsShareTheirLaunches) {
  settings.watchAccesses = false;
  settings.multiprocessors = 108;
  small.job.times = {0.1};
  simulate(small.job);
  const std::uint64_t launches = emulator::observations().launches;
  small.job.runs = 2000;
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_LT(emulator::observations().launches, 2 * launches);
}

TEST_F(Emulated, CheckSaysWhatPassedFailedAndCouldNotRun) {
  settings.watchAccesses = false;
  settings.failingLaunch = 3;
  emulator::reset(settings);
  const std::string results = csv(checkModels({"recruitment", "sis"}, {}, {}));
  EXPECT_THAT(results, HasSubstr("GPU 0 against the CPU,recruitment,leap,FAILED,"));
  EXPECT_THAT(results, HasSubstr("GPU 0 against the CPU,sis,direct,passed,"));
  EXPECT_THAT(results, HasSubstr("leap against direct,sis,both,passed,"));
  EXPECT_THAT(results, HasSubstr("pools against direct,sis,both,passed,"));
  settings.devices = 0;
  emulator::reset(settings);
  EXPECT_THAT(csv(checkModels({"sis"}, {}, {})), HasSubstr("not run,no GPU"));
}

TEST_F(Emulated, CheckTakesEveryShippedModel) {
  struct Stop {};
  double firstShare = 0;
  const auto stop = [&](double share) {
    firstShare = share;
    throw Stop();
  };
  EXPECT_THROW(check({}, {{}, stop}), Stop);
  EXPECT_DOUBLE_EQ(1 / firstShare, 5.0 * models().rows.size());  // two against `direct`, and three on the GPU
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
