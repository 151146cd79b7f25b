// Outcomes and restarts on a GPU are the CPU's, bit for bit.
#include <hwy/targets.h>

#include <sstream>

#include "coevo/engine/gpu_backend.hpp"
#include "cpu/backend.hpp"
#include "execution/segment_archive.hpp"
#include "plan/job_setup.hpp"
#include "support/engine_cases.hpp"
#include "support/random_model.hpp"
#include "time/timed_models.hpp"

#ifdef COEVO_EMULATED
#include "emulator.hpp"
#endif

namespace coevo::test {
namespace {

class WatchedOnGpu : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (gpu::findDevices().usable.empty()) GTEST_SKIP() << "there is no GPU";
  }

  /// All that the job's realizations report, as bytes. They take their samples in two stretches, each on the CPU or,
  /// with a tuning, on the GPU.
  static std::string reportsOf(const engine::Job& job, const std::array<std::optional<gpu::Tuning>, 2>& stretches) {
    std::vector<engine::Segment> segments(job.runs);
    std::vector<std::vector<u64>> counts(job.runs, std::vector<u64>(job.times.size() * job.countsPerSample()));
    std::vector<engine::Segment*> all;
    for (u32 i = 0; i < job.runs; ++i) {
      engine::Segment& segment = *all.emplace_back(&segments[i]);
      segment.rules = job.rules.get();
      segment.capacity = job.capacity;
      segment.realization = i;
      segment.leavesSnapshot = true;
      segment.tracksOrigins = job.watch.keepsStates;
      segment.onSample = [&job, &own = counts[i]](u32 sample, const u64* found) {
        std::copy_n(found, job.countsPerSample(), &own[std::size_t{sample} * job.countsPerSample()]);
      };
    }
    for (const std::optional<gpu::Tuning>& tuning : stretches) {
      const std::size_t end = &tuning == &stretches.back() ? job.times.size() : (job.times.size() + 1) / 2;
      for (engine::Segment& segment : segments) segment.endSample = end;
      tuning ? gpu::simulate(job, all, gpu::findDevices().usable, {}, *tuning)
             : cpu::simulate(job, all, 2, UINT64_MAX, {});
    }
    std::ostringstream bytes;
    cereal::PortableBinaryOutputArchive archive(bytes);
    u64 events = 0;
    for (u32 i = 0; i < job.runs; ++i) {
      // Two back ends that fail alike, or do nothing, would report the same bytes.
      EXPECT_EQ(segments[i].failure, "") << "realization " << i;
      EXPECT_TRUE(segments[i].finished) << "realization " << i;
      events += segments[i].events;
      archive(counts[i], segments[i].finalState);
    }
    EXPECT_GT(events, 0);
    return bytes.str();
  }

  static void compare(engine::Job job, const std::string& name) {
    SCOPED_TRACE(name);
    const std::string expected = reportsOf(job, {});
#ifdef COEVO_EMULATED
    emulator::Settings settings;
    settings.order = static_cast<emulator::LaneOrder>(name.size() % 3);
    emulator::reset(settings);
#endif
    const gpu::Tuning cramped{.lanes = 32, .blocks = 2, .stepsPerTurn = 7, .turnsPerLaunch = 5};
    EXPECT_TRUE(reportsOf(job, {cramped, gpu::Tuning()}) == expected);
    starve(job);
    EXPECT_TRUE(reportsOf(job, {std::nullopt, gpu::Tuning{.lanes = 64}}) == expected);
#ifdef COEVO_EMULATED
    emulator::reset();
#endif
  }
};

TEST_P(WatchedOnGpu, OutcomesAreTheCpus) {
  std::vector<std::pair<std::string, Options>> cases = {
      {"sirs", optionsFor("sirs", {{"p", 0.2}}, {{"I", 0.2}}, 20, 40, HUGE_VAL, 3)},
      {"voters", optionsFor("voter-same", {}, {}, 12, 24, HUGE_VAL, 3)},
      {"rule_kinds", optionsFor(dataFile("model-format-1.toml"), {{"births", 30}}, {}, 30, 60, 1, 1)},
      {"link_rules", optionsFor(dataFile("model-link-rules.toml"), {{"births", 15}}, {}, 30, 60, 1, 1)},
      {"turnover",
       optionsFor("recruitment", {{"w", 5}, {"mu", 8}, {"lambda1", 2}, {"lambda2", 2}}, {{"R", 0.5}}, 6, 8, 4, 2)}};
  for (auto& [name, options] : cases) {
    options.method = GetParam();
    options.outcomes = true;
    Prepared prepared(options);
    prepared.job.watch.keepsStates = true;
    compare(prepared.job, name);
  }
}

TEST_P(WatchedOnGpu, RestartsAreTheCpus) {
  for (Options options :
       {optionsFor("sis", {{"p", 0.1}, {"w", 0.5}}, {{"I", 0.1}}, 20, 40, 8, 2),
        optionsFor("sis-relink", {{"p", 0.1}}, {{"I", 0.1}}, 10, 20, 8, 1),
        optionsFor("recruitment", {{"w", 1}, {"gamma", 0.1}, {"lambda1", 1}, {"lambda2", 1}, {"sigma", 2}},
                   {{"R", 0.2}}, 10, 15, 8, 1)}) {
    options.method = GetParam();
    options.dt = 0.5;
    const Prepared prepared(options);
    JobSettings settings = jobSettingsOf(options, 1);
    settings.restarts = true;
    engine::Job job = makeJob(prepared.scenario, prepared.measurements, settings);
    job.watch.storedStates = 3;  // so that the ring comes round
    compare(job, options.model);
  }
}

TEST_P(WatchedOnGpu, OutcomesOfRandomRunsAreTheCpus) {
  for (unsigned seed = 701; seed < 701 + seedsForEveryFeature && !HasFailure(); seed += 4) {
    Options options = randomRun(seed, static_cast<Setting>(seed % 3), 24, 2);
    options.method = GetParam();
    options.outcomes = true;
    compare(Prepared(options).job, describeRun(options));
  }
}

class GeneralRulesOnGpu : public WatchedOnGpu {};

TEST_F(GeneralRulesOnGpu, GiveTheCpusBitsAndOutcomes) {
  const Folder folder;
  for (const std::string& model : std::vector<std::string>{folder.write("m.toml", everyGeneralFeature()),
                                                           "voter-nonlinear", "threshold", "dilemma"}) {
    Options options = optionsFor(model, {}, {}, 150, 400, 3, 3);
    options.outcomes = true;
    compare(Prepared(options).job, model);
  }
}

TEST_F(GeneralRulesOnGpu, GiveTheCpusBitsWithClocksAndTraits) {
  const Folder folder;
  for (auto [name, options] : timedCases(folder, 150)) {
    compare(Prepared(options).job, name);
    options.outcomes = true;
    compare(Prepared(options).job, name + " with outcomes");
  }
}

// The GPU follows each candidate plainly. At this size the CPU looks ahead, with the vectors that it has.
TEST_F(GeneralRulesOnGpu, GiveTheBitsOfACpuThatLooksAheadWithAnyInstructionSet) {
  for (const char* model :
       {"voter-node", "voter-nonlinear", "threshold", "dilemma", "sis-seasonal", "asis", "sis-weighted", "sir-gamma"}) {
    const Prepared prepared(optionsFor(model, {}, {}, 2500, 7500, 1, 1));
    const engine::Totals expected = gpu::simulate(prepared.job, gpu::findDevices().usable, {});
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(prepared.onCpu().sums, expected.sums) << model << ", " << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_F(GeneralRulesOnGpu, ReportARateThatIsNone) {
  const Folder folder;
  const std::string model = folder.write("m.toml", generalModel({"on = 'x:S', rate = 'x.k - 2', do = 'x -> I'"}));
  const Prepared prepared(optionsFor(model, {}, {}, 2, 1, 50, 3));
  EXPECT_THAT([&] { gpu::simulate(prepared.job, gpu::findDevices().usable, {}); },
              refuses("has the rate -1 where x.k = 1"));
}

INSTANTIATE_TEST_SUITE_P(Methods, WatchedOnGpu, testing::Values("leap", "pools", "direct"));

}  // namespace
}  // namespace coevo::test
