// The CUDA back end against the CPU's. One test program runs this under the emulator, and another on real GPUs.
#include "coevo/engine/gpu_backend.hpp"
#include "support/engine_cases.hpp"
#include "support/random_model.hpp"

#ifdef COEVO_EMULATED
#include "emulator.hpp"
#endif

namespace coevo::test {
namespace {

using Case = std::tuple<std::pair<std::string, Options>, const char*>;

class BitForBit : public testing::TestWithParam<Case> {
 protected:
  void SetUp() override {
    if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  }

  static Options options() {
    Options chosen = std::get<0>(GetParam()).second;
    chosen.method = std::get<1>(GetParam());
    return chosen;
  }

  static engine::Totals onGpu(const engine::Job& job, const gpu::Tuning& tuning = {}) {
    return gpu::simulate(job, gpu::findDevices().usable, {}, tuning);
  }
};

TEST_P(BitForBit, InEveryLaneOrderAndTeamSize) {
  const Prepared prepared(options());
  const engine::Totals expected = prepared.onCpu();
  ASSERT_GT(expected.events, 0);
  // Windows as wide as the network have a conflict at nearly every candidate.
  const std::array<gpu::Tuning, 3> tunings = {
      {{.lanes = 96, .window = 512}, {.lanes = 32, .blocks = 3, .window = 128}, {}}};
  for (std::size_t i = 0; i < tunings.size(); ++i) {
#ifdef COEVO_EMULATED
    emulator::Settings settings;
    settings.order = static_cast<emulator::LaneOrder>(i);
    emulator::reset(settings);
#endif
    EXPECT_EQ(onGpu(prepared.job, tunings[i]), expected) << "tuning " << i;
  }
}

TEST_P(BitForBit, WithSmallBatchesShortLaunchesAndTooFewSlots) {
  Prepared prepared(options());
  const engine::Totals expected = prepared.onCpu();
  starve(prepared.job);
  prepared.job.batch = (prepared.job.runs + 1) / 2 + prepared.job.runs / 6;
  EXPECT_EQ(onGpu(prepared.job, {.lanes = 32, .usesSharedMemory = false, .stepsPerTurn = 7, .turnsPerLaunch = 3}),
            expected);
}

INSTANTIATE_TEST_SUITE_P(Cases, BitForBit,
                         testing::Combine(testing::ValuesIn(engineCases()), testing::ValuesIn(everyMethod)),
                         [](const testing::TestParamInfo<Case>& one) {
                           return std::get<0>(one.param).first + "_" + std::get<1>(one.param);
                         });

TEST(Gpu, GivesTheCpusBitsForEveryShippedModel) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  for (const auto& row : models().rows) {
    const auto& name = std::get<std::string>(row[0]);
    for (const char* method : {"leap", "pools", "direct"}) {
      Options options = optionsFor(name, {}, {}, 200, 800, loadModel(name).defaults.tEnd / 10, 2);
      options.method = method;
      const Prepared prepared(options);
      const engine::Totals expected = prepared.onCpu();
      EXPECT_GT(expected.events, 0) << name;
      EXPECT_EQ(gpu::simulate(prepared.job, gpu::findDevices().usable, {}, {.lanes = 64}), expected)
          << name << ", " << method;
    }
  }
}

TEST(Gpu, GivesTheCpusBitsForRandomModels) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  const Folder folder;
  for (unsigned seed = 1; seed <= 40; ++seed) {
    const std::string text = randomModel(seed, static_cast<Turnover>(1 + seed % 4));
    Options options = optionsFor(folder.write("m.toml", text), {}, {}, 300, 750, seed % 4 == 3 ? 0.2 : 0.6, 1);
    for (const char* method : {"leap", "pools"}) {
      options.method = method;
      const Prepared prepared(options);
      EXPECT_EQ(gpu::simulate(prepared.job, gpu::findDevices().usable, {}, {.lanes = 32, .window = 256}),
                prepared.onCpu())
          << method << "\n"
          << text;
    }
  }
}

class RandomRunsOnGpu : public testing::TestWithParam<const char*> {};

TEST_P(RandomRunsOnGpu, GiveTheCpusBitsWithEveryFeature) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  // Each method has seeds of its own, so that between them they try more models.
  const auto methodNumber = std::ranges::find(everyMethod, std::string_view(GetParam())) - everyMethod.begin();
  const unsigned firstSeed = 500 + 50 * methodNumber;
  for (unsigned seed = firstSeed; seed < firstSeed + seedsForEveryFeature && !HasFailure(); ++seed) {
    const auto setting = static_cast<Setting>((seed + methodNumber) % 3);
    Options options = randomRun(seed, setting, 50, setting == Setting::Outbreak ? 3 : 1);
    options.method = GetParam();
    SCOPED_TRACE(describeRun(options));
    const Prepared prepared(options);
    const engine::Totals expected = prepared.onCpu();
    EXPECT_GT(expected.events, 0);
    EXPECT_EQ(gpu::simulate(prepared.job, gpu::findDevices().usable, {}, {.lanes = 32, .window = 128}), expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, RandomRunsOnGpu, testing::ValuesIn(everyMethod),
                         [](const testing::TestParamInfo<const char*>& method) { return method.param; });

TEST(Gpu, GivesTheCpusTablesWithFullBlocks) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  // Enough nodes for 512 lanes, and for more shared memory than a kernel gets without asking.
  Options options = optionsFor("sis", {{"w", 1}}, {}, 60'000, 100'000, 0.2, 2);
  const Result expected = run(options);
  options.backend = "cuda";
  std::string notes;
  const Result found = run(options, {[&](const std::string& note) { notes += note; }, {}});
  EXPECT_THAT(notes, testing::HasSubstr("back end: cuda"));
  EXPECT_EQ(csv(found.ensemble), csv(expected.ensemble));
  EXPECT_EQ(csv(found.closures), csv(expected.closures));
}

}  // namespace
}  // namespace coevo::test
