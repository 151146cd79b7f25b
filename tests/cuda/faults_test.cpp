// What only the emulator can show: faults that are injected, and the shape of launches.
#include "api/check.hpp"
#include "api/check_paths.hpp"
#include "coevo/engine/gpu_backend.hpp"
#include "emulator.hpp"
#include "shape_choice.hpp"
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
#ifdef COEVO_SANITIZED
  GTEST_SKIP() << "under ASan the emulator finds no races";
#endif
  using Trial = std::pair<Options, gpu::Tuning>;
  std::map<std::string, std::vector<Trial>> trialsWithBarrier;
  const auto noteBarriers = [&](const Options& options, const gpu::Tuning& tuning) {
    simulate(Prepared(options).job, tuning);
    for (const std::string& barrier : emulator::observations().barriers)
      trialsWithBarrier[barrier].emplace_back(options, tuning);
  };
  // The device holds two such teams, so one of them takes a second realization.
  noteBarriers(optionsFor("sis", {}, {}, 20, 40, 0.1, 3), {.lanes = gpu::maxLanes, .blocks = 1});
  for (auto [name, options] : engineCases()) {
    options.runs = 1;
    for (const char* method : {"leap", "pools", "direct"}) {
      options.method = method;
      noteBarriers(options, {.lanes = 64, .stepsPerTurn = 5, .turnsPerLaunch = 4});
      noteBarriers(options, {.lanes = 64, .blocks = 2});
    }
  }
  for (const char* model : {"sir-gamma", "asis", "sis-seasonal"})
    noteBarriers(optionsFor(model, {}, {{"I", 0.4}}, 600, 2400, 1, 1), {.lanes = 64});
  ASSERT_GT(trialsWithBarrier.size(), 30);
  // In a child process: nearly always the emulator reports a race, but a lane may crash on poison first.
  const auto runWithout = [&](const std::string& barrier) {
    settings.skippedBarrier = barrier;
    try {
      for (const auto& [options, tuning] : trialsWithBarrier[barrier]) simulate(Prepared(options).job, tuning);
    } catch (const std::runtime_error&) {
      std::abort();
    }
  };
  for (const auto& entry : trialsWithBarrier) EXPECT_DEATH(runWithout(entry.first), "") << entry.first;
}

TEST_F(Emulated, BatchesFitTheFreeMemory) {
  settings.memoryBytes = sizeof(Rules) + 10 * small.job.layout(small.job.capacity).bytes;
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
  settings.largestAllocation = sizeof(Rules);
  EXPECT_EQ(simulate(small.job), small.onCpu());
  EXPECT_GT(emulator::observations().failedAllocations, 0);
}

TEST_F(Emulated, ARealizationThatCannotFitIsRefused) {
  settings.memoryBytes = sizeof(Rules) + small.job.layout(small.job.capacity).bytes;
  EXPECT_THAT([&] { simulate(small.job); }, refuses("memory on GPU 0"));
}

TEST_F(Emulated, AFaultInAnyLaunchIsReportedAsOneAndShrinksNoBatch) {
  const gpu::Tuning tuning{.turnsPerLaunch = 3};
  simulate(small.job, tuning);
  const std::uint64_t launches = emulator::observations().launches;
  ASSERT_GE(launches, 5);  // with Thrust's, which ends each round
  for (settings.failingLaunch = 1; settings.failingLaunch <= launches; ++settings.failingLaunch) {
    EXPECT_THAT([&] { simulate(small.job, tuning); },
                testing::ThrowsMessage<std::runtime_error>(HasSubstr("an injected fault")));
    // The round's second kernel may be queued already. Nothing is launched after that.
    EXPECT_LE(emulator::observations().launches, settings.failingLaunch + 1);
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

TEST_F(Emulated, UnderAWatchdogALaunchStaysShortHoweverLongTheRun) {
  settings.hasWatchdog = true;
  for (const auto method : {engine::Method::Leap, engine::Method::Pools, engine::Method::Direct}) {
    small.job.method = method;
    small.job.runs = 1;
    std::vector<std::uint64_t> launches;
    std::vector<std::uint64_t> barriers;
    for (const double end : {0.0, 10.0, 100.0}) {
      small.job.times = {end};
      simulate(small.job, {.stepsPerTurn = 2});
      launches.push_back(emulator::observations().launches);
      barriers.push_back(emulator::observations().mostBarriersInBlock);
    }
    EXPECT_GT(launches[2] - launches[0], 5 * (launches[1] - launches[0]));  // beyond those that build the network
    EXPECT_LT(barriers[2], 1.5 * barriers[1]);
  }
}

TEST_F(Emulated, ATurnStaysShortHoweverLargeTheNetwork) {
  // Births and deaths bring compactions and rebuilt link sets, and `direct` brings the conversions.
  for (const char* method : {"leap", "pools", "direct"}) {
    Options options = optionsFor("recruitment", {{"lambda2", 1}, {"w", 1}}, {}, 1500, 7500, 0.6, 1);
    options.method = method;
    const Prepared large(options);
    EXPECT_EQ(simulate(large.job, {.lanes = 32, .stepsPerTurn = 3, .turnsPerLaunch = 1}), large.onCpu()) << method;
    // A pass over all the links in one turn would take 7500 / 32 rounds, of a barrier or more.
    EXPECT_LT(emulator::observations().mostBarriersInBlock, 150) << method;
  }
}

TEST_F(Emulated, InterventionsAndSearchesComeInPortions) {
  constexpr u32 nodes = 4000;
  const gpu::Tuning brief{.lanes = 32, .stepsPerTurn = 1, .turnsPerLaunch = 1};  // 32 nodes in a launch
  const auto launchesFor = [&](const Options& options) {
    const Prepared prepared(options);
    EXPECT_EQ(simulate(prepared.job, brief), prepared.onCpu());
    return emulator::observations().launches;
  };
  settings.watchAccesses = false;
  Options options = optionsFor("sis", {{"w", 0}}, {{"I", 0.1}}, nodes, 100, 0.002, 1);
  options.method = "leap";
  options.at = {"0.001:S->I=2"};
  const std::uint64_t withTwoMoved = launchesFor(options);
  options.at = {"0.001:S->I=0.9"};
  EXPECT_GT(launchesFor(options), withTwoMoved + nodes / 64);

  // No node has enough neighbours, and only a search through all can show that.
  const Folder folder;
  const std::string stuck = folder.write("stuck.toml", R"(format = 2
    states = ["S", "I"]
    rules = [{ on = "x:S", when = "x.k > 50 or x.k == 20", rate = 1, do = "x -> I" }])");
  options = optionsFor(stuck, {}, {{"I", 0.1}}, 400, 100, 1e9, 1);
  options.method = "pools";
  launchesFor(options);
}

TEST_F(Emulated, ThrowingFromTheProgressReportEndsTheWork) {
  struct Stop {};
  small.job.times = {1e9};
  EXPECT_THROW(gpu::simulate(small.job, gpu::findDevices().usable, [](double) { throw Stop(); }), Stop);
}

TEST_F(Emulated, AThousandSamplesTakeNoMoreLaunchesThanTen) {
  settings.watchAccesses = false;
  std::vector<std::uint64_t> launches;
  for (const int samples : {10, 1000}) {
    Options options = optionsFor("sis", {}, {}, 30, 60, 12, 2);
    options.dt = 12.0 / samples;
    const Prepared prepared(options);
    EXPECT_EQ(simulate(prepared.job), prepared.onCpu());
    launches.push_back(emulator::observations().launches);
  }
  EXPECT_EQ(launches[1], launches[0]);
}

TEST_F(Emulated, ThousandsOfCandidatesCommitInAWindow) {
  settings.watchAccesses = false;
  settings.multiprocessors = 1;
  const auto committed = [&](const std::string& model, const Values& rates, double end) {
    const Prepared large(optionsFor(model, rates, {}, 100'000, 500'000, end, 1));
    const engine::Totals totals = simulate(large.job);
    EXPECT_EQ(totals, large.onCpu());
    return totals.roundCandidates / totals.rounds;
  };
  EXPECT_GE(committed("sis", {}, 0.3), 2000);
  EXPECT_GE(committed("sis", {{"w", 10}}, 0.03), 1000);
  EXPECT_GE(committed("recruitment", {}, 0.03), 1000);
}

TEST_F(Emulated, AFewLargeRealizationsHaveSeveralBlocksEach) {
  settings.watchAccesses = false;
  settings.multiprocessors = 8;
  const Prepared large(optionsFor("sis", {{"w", 1}}, {}, 10'000, 30'000, 0.2, 2));
  EXPECT_EQ(simulate(large.job), large.onCpu());
  EXPECT_EQ(emulator::observations().mostBlocksInLaunch, 8);
}

TEST_F(Emulated, EveryGenerationHoldsTheStatesOfFig9InSharedMemory) {
  Prepared fig9(optionsFor("sis", {}, {}, 100'000, 500'000, 150, 100));
  const engine::Layout layout = fig9.job.layout(fig9.job.capacity);
  for (const emulator::Profile& profile :
       {emulator::sm75, emulator::sm80, emulator::sm86, emulator::sm89, emulator::sm90}) {
    settings.profile = profile;
    settings.multiprocessors = profile.major == 7 ? 68 : 28;  // few, so that each holds several realizations
    EXPECT_EQ(simulate(small.job, {.lanes = 64, .window = 4096}), small.onCpu());
    const gpu::TeamShape shape =
        gpu::chooseShape(gpu::Kernel::Leap, fig9.job, layout, 100, gpu::limitsOfCurrentDevice(), {});
    EXPECT_NE(shape.stateWidthBits, 0) << profile.major << profile.minor;
  }
}

TEST_F(Emulated, TenMillionNodesHaveTheWholeDevice) {
  settings.multiprocessors = 132;
  emulator::reset(settings);
  const Prepared huge(optionsFor("sis", {}, {}, 10'000'000, 50'000'000, 1, 1));
  const auto shapeOf = [&](gpu::Kernel kernel) {
    return gpu::chooseShape(kernel, huge.job, huge.job.layout(huge.job.capacity), 1, gpu::limitsOfCurrentDevice(), {});
  };
  for (const gpu::Kernel kernel : {gpu::Kernel::Upkeep, gpu::Kernel::Leap})
    EXPECT_EQ(shapeOf(kernel).blocks * shapeOf(kernel).lanes, 132 * gpu::mostLanesOf(kernel));
  EXPECT_GE(shapeOf(gpu::Kernel::Leap).window, 132 * gpu::maxLanes);
  EXPECT_GE(shapeOf(gpu::Kernel::Pools).window, std::sqrt(10'000'000));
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

TEST_F(Emulated, TheOutcomesOfManyRealizationsShareTheirCopies) {
  settings.watchAccesses = false;
  std::vector<std::uint64_t> copies;
  for (const int runs : {10, 200}) {
    Options options = optionsFor("sis", {}, {}, 30, 60, 0.1, runs);
    options.method = "leap";
    options.outcomes = true;
    const std::string expected = csv(run(options).outcomes);
    options.backend = "cuda";
    emulator::reset(settings);
    EXPECT_EQ(csv(run(options).outcomes), expected);
    copies.push_back(emulator::observations().copies);
  }
  EXPECT_EQ(copies[1], copies[0]);
}

TEST_F(Emulated, WatchedEventsStillCommitInWindows) {
  settings.watchAccesses = false;
  settings.multiprocessors = 1;
  for (const char* method : {"leap", "pools"}) {
    Options options = optionsFor("sis", {}, {{"I", 0.2}}, 10'000, 50'000, 0.3, 1);
    options.method = method;
    options.at = {"I>3000:p=0.5"};
    const Prepared triggered(options);
    const engine::Totals totals = simulate(triggered.job);
    EXPECT_EQ(totals, triggered.onCpu());
    EXPECT_GT(totals.events, 10 * totals.rounds) << method;
    EXPECT_GT(totals.roundCandidates, totals.events) << method;
  }
}

TEST_F(Emulated, CheckSaysWhatPassedFailedAndCouldNotRun) {
  settings.watchAccesses = false;
  settings.failingLaunch = 3;
  emulator::reset(settings);
  const Table table = checkModels({"sis"}, {}, {});
  const std::string results = csv(table);
  EXPECT_THAT(results, HasSubstr("GPU 0 against the CPU,sis,leap,FAILED,"));
  EXPECT_EQ(results.find("FAILED"), results.rfind("FAILED"));
  EXPECT_THAT(results, HasSubstr("GPU 0 against the CPU,sis,direct,passed,"));
  EXPECT_THAT(results, HasSubstr("leap against direct,sis,both,passed,"));
  EXPECT_THAT(results, HasSubstr("pools against direct,sis,both,passed,"));
  EXPECT_THAT(results, HasSubstr("GPU 0: pausing and resuming,recruitment,pools,passed,"));
  const auto detail = [&](std::size_t fromEnd) {
    return std::get<std::string>(table.at(table.rows.size() - fromEnd, "detail"));
  };
  EXPECT_EQ(detail(2), "lane emulator, sm_80, 2 multiprocessors; a driver for CUDA 13.0, built with CUDA 13.0");
  EXPECT_THAT(detail(1), HasSubstr("million events a second on the GPU"));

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
  // For each model, two against `direct` and three on the GPU. Then each path under each method, and two notes.
  EXPECT_DOUBLE_EQ(1 / firstShare, 5.0 * models().rows.size() + 3.0 * devicePaths().size() + 2);
}

}  // namespace
}  // namespace coevo::test
