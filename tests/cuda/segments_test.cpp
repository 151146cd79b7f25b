// Segments: realizations that stop, go on, and share their work with others of different rates.
#include <list>

#include "coevo/engine/gpu_backend.hpp"
#include "cpu/backend.hpp"
#include "emulator.hpp"
#include "support/engine_cases.hpp"

namespace coevo::test {
namespace {

using engine::Segment;

/// A segment for each realization of each job, and the counts that they report.
struct Pool {
  explicit Pool(const std::vector<const engine::Job*>& jobs) : job(*jobs.front()) {
    for (const engine::Job* one : jobs) {
      for (u32 i = 0; i < one->runs; ++i) {
        Segment& segment = segments.emplace_back();
        segment.rules = one->rules.get();
        segment.capacity = one->capacity;
        segment.realization = i;
        segment.leavesSnapshot = true;
        segment.onSample = [this, index = segments.size() - 1](u32 sample, const u64* found) {
          counts[index][sample].assign(found, found + job.chains.recipes.size());
        };
      }
    }
    counts.assign(segments.size(), std::vector<std::vector<u64>>(job.times.size()));
  }

  void runTo(std::size_t endSample, bool onGpu) {
    std::vector<Segment*> all;
    for (Segment& segment : segments) {
      segment.endSample = endSample;
      all.push_back(&segment);
    }
    onGpu ? gpu::simulate(job, all, gpu::findDevices().usable, {}) : cpu::simulate(job, all, 2, memory, {});
  }

  const engine::Job& job;
  u64 memory = UINT64_MAX;
  std::vector<Segment> segments;
  std::vector<std::vector<std::vector<u64>>> counts;  // by segment, sample and chain
};

class Segments : public testing::TestWithParam<const char*> {
 protected:
  void TearDown() override { emulator::reset(); }
};

TEST_P(Segments, GoOnFromSnapshotsOnEitherBackEndAsIfUnbroken) {
  for (auto [name, options] : engineCases()) {
    options.method = GetParam();
    options.dt = *options.tEnd / 4;
    Prepared prepared(options);
    const engine::Totals unbroken = prepared.onCpu();
    starve(prepared.job);
    Pool pool({&prepared.job});
    for (std::size_t end = 2; end <= 5; ++end) {
      pool.runTo(end, end % 2 == 1);
      if (end == 3) pool.segments[0].snapshot.reset();  // so that it must start again
    }
    for (std::size_t sample = 0; sample < 5; ++sample) {
      for (std::size_t chain = 0; chain < prepared.measurements.chains.size(); ++chain) {
        u64 sum = 0;
        for (const auto& own : pool.counts) sum += own[sample][chain];
        ASSERT_EQ(sum, unbroken.sums[sample * prepared.job.moments.size() + chain].low)
            << name << ", sample " << sample;
      }
    }
  }
}

TEST_P(Segments, PausedOnAGpuGoOnAsIfUnbrokenAndKeepTrackOfTheirNodes) {
  gpu::Tuning tuning;
  tuning.stepsPerTurn = 4;
  tuning.turnsPerLaunch = 2;
  tuning.betweenReports = std::chrono::microseconds(100);
  emulator::Settings settings;
  settings.watchAccesses = false;
  emulator::reset(settings);
  int midway = 0;
  for (auto [name, options] : engineCases()) {
    if (name == "targets_run_out") continue;  // only slow
    options.method = GetParam();
    const Prepared prepared(options);
    Pool unbroken({&prepared.job});
    Pool paused({&prepared.job});
    std::vector<Segment*> open;
    for (Segment& segment : unbroken.segments) segment.tracksOrigins = true;
    for (Segment& segment : paused.segments) {
      segment.tracksOrigins = true;
      segment.endSample = 3;
      open.push_back(&segment);
    }
    unbroken.runTo(3, false);
    for (int pauses = 0; !open.empty(); ++pauses) {
      const auto report = [pauses](double share) {
        if (share > 0 && pauses < 8) throw engine::Pause();
      };
      gpu::simulate(prepared.job, open, gpu::findDevices().usable, report, tuning);
      std::erase_if(open, [](const Segment* segment) { return segment->finished; });
      for (const Segment* segment : open)
        midway +=
            segment->snapshot && std::ranges::count(prepared.job.times, segment->snapshot->status.time) == 0 ? 1 : 0;
    }
    EXPECT_EQ(paused.counts, unbroken.counts) << name;
    EXPECT_EQ(paused.segments[0].snapshot.value().origins, unbroken.segments[0].snapshot.value().origins) << name;
  }
  EXPECT_GT(midway, 0);
}

TEST_P(Segments, PausedAtEveryChanceGoOnAsIfUnbroken) {
  gpu::Tuning tuning;
  tuning.lanes = 32;
  tuning.blocks = 1;
  tuning.stepsPerTurn = GetParam() == std::string("direct") ? 64 : 1;  // its step is a single event
  tuning.turnsPerLaunch = 1;
  tuning.launchesBeforePause = 1;
  emulator::Settings settings;
  settings.watchAccesses = false;
  emulator::reset(settings);
  for (auto [name, options] : engineCases()) {
    // With births, a sifting may spend the arena just as the pause comes.
    if (name != "births_of_hubs" && name != "every_rule_kind" && name != "sis_outbreak") continue;
    options.method = GetParam();
    const Prepared prepared(options);
    Pool unbroken({&prepared.job});
    unbroken.runTo(3, false);
    Pool paused({&prepared.job});
    int pauses = 0;
    for (Segment& segment : paused.segments) {
      segment.endSample = 3;
      for (; !segment.finished; ++pauses)
        gpu::simulate(prepared.job, {&segment}, gpu::findDevices().usable, {}, tuning);
    }
    EXPECT_GT(pauses, 8) << name;
    EXPECT_EQ(paused.counts, unbroken.counts) << name;
  }
}

TEST_P(Segments, OfDifferentRatesShareAGpusLaunches) {
  std::list<Prepared> points;
  std::vector<const engine::Job*> jobs;
  for (const double w : {0.0, 1.0, 3.0, 5.0}) {
    Options options = optionsFor("sis", {{"w", w}, {"p", 5 - w}}, {}, 100, 300, 0.4, 3);
    options.method = GetParam();
    jobs.push_back(&points.emplace_back(options).job);
  }
  emulator::reset();
  Pool({jobs[2]}).runTo(3, true);
  const u64 alone = emulator::observations().launches;

  Pool onCpu(jobs);
  onCpu.runTo(3, false);
  for (const int devices : {1, 2}) {
    emulator::Settings settings;
    settings.devices = devices;
    settings.multiprocessors = 108;
    emulator::reset(settings);
    Pool onGpu(jobs);
    onGpu.runTo(3, true);
    EXPECT_EQ(onGpu.counts, onCpu.counts);
    EXPECT_LT(emulator::observations().launches, 2 * alone * devices);
  }
}

TEST_P(Segments, OneThatOutgrowsTheMemoryFailsAlone) {
  Options options = optionsFor("recruitment", {{"w", 1}, {"lambda2", 1}}, {}, 50, 100, 0.5, 2);
  options.method = GetParam();
  const Prepared calm(options);
  options.parameters["mu"] = 1e5;
  Prepared runaway(options);
  runaway.job.capacity = calm.job.capacity;
  Pool expected({&calm.job});
  expected.runTo(3, false);

  for (const bool onGpu : {false, true}) {
    Pool pool({&calm.job, &runaway.job});
    constexpr u64 teamsMemory = 64 << 10;
    pool.memory = 3 * calm.job.layout(calm.job.capacity).bytes + (onGpu ? 2 * (sizeof(Rules) + teamsMemory) : 0);
    emulator::Settings settings;
    settings.memoryBytes = pool.memory;
    settings.watchAccesses = false;
    emulator::reset(settings);
    pool.runTo(3, onGpu);
    for (int i = 0; i < 2; ++i) {
      EXPECT_EQ(pool.counts[i], expected.counts[i]);
      EXPECT_EQ(pool.segments[i].failure, "");
      EXPECT_THAT(pool.segments[2 + i].failure, testing::HasSubstr("MB of memory"));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, Segments, testing::ValuesIn(everyMethod));

}  // namespace
}  // namespace coevo::test
