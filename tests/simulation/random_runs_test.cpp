// A realization's course follows from the seed and the method alone, whatever features its model has.
#include "cpu/worker.hpp"
#include "support/engine_cases.hpp"
#include "support/random_model.hpp"

namespace coevo::test {
namespace {

/// By realization, then sample, then chain.
using Courses = std::vector<std::vector<u64>>;

/// Takes each realization to its end. With `pauses`, it is paused after its first task, then after two more, then
/// three, and so on, and a new worker goes on from the snapshot. Without, one worker takes them all.
Courses coursesOf(const Prepared& prepared, bool pauses) {
  const engine::Job& job = prepared.job;
  const std::size_t chains = prepared.measurements.chains.size();
  Courses courses(job.runs, std::vector<u64>(job.times.size() * chains));
  auto worker = std::make_unique<cpu::Worker>(job, UINT64_MAX);
  for (u32 realization = 0; realization < job.runs; ++realization) {
    engine::Segment segment;
    segment.rules = job.rules.get();
    segment.capacity = job.capacity;
    segment.realization = realization;
    segment.endSample = job.times.size();
    segment.onSample = [&](u32 sample, const u64* counts) {
      std::copy_n(counts, chains, &courses[realization][sample * chains]);
    };
    for (int tasksToPause = 1; !segment.finished; ++tasksToPause) {
      if (pauses) worker = std::make_unique<cpu::Worker>(job, UINT64_MAX);
      int tasks = 0;
      worker->run(segment, [&](double /*share*/) { return !pauses || ++tasks <= tasksToPause; });
    }
  }
  return courses;
}

class RandomRuns : public testing::TestWithParam<const char*> {
 protected:
  static void expectOneCourse(Setting setting, unsigned firstSeed, int nodes, int runs) {
    for (unsigned seed = firstSeed; seed < firstSeed + seedsForEveryFeature && !HasFailure(); ++seed) {
      Options options = randomRun(seed, setting, nodes, runs);
      options.method = GetParam();
      SCOPED_TRACE(describeRun(options));
      EXPECT_NO_THROW(expectOneCourse(options));
    }
  }

  static void expectOneCourse(Options options) {
    Prepared prepared(options);
    const engine::Totals totals = prepared.onCpu(1);
    const Courses courses = coursesOf(prepared, false);
    ASSERT_GT(totals.events, 0);
    EXPECT_EQ(prepared.onCpu(3), totals) << "on three threads";
    EXPECT_EQ(coursesOf(prepared, true), courses) << "with pauses";
    starve(prepared.job);
    EXPECT_EQ(prepared.onCpu(1), totals) << "with too few slots";
    options.outcomes = true;
    EXPECT_EQ(coursesOf(Prepared(options), false), courses) << "with outcomes";
  }
};

TEST_P(RandomRuns, TakeOneCourseOnRandomGraphs) { expectOneCourse(Setting::RandomGraph, 100, 200, 3); }

TEST_P(RandomRuns, TakeOneCourseOnAGivenNetwork) { expectOneCourse(Setting::GivenNetwork, 200, 200, 3); }

// Most nodes are never touched, so what one realization leaves behind in a worker would show in the next.
TEST_P(RandomRuns, TakeOneCourseInSmallOutbreaks) { expectOneCourse(Setting::Outbreak, 300, 600, 6); }

// The CPU looks ahead at its candidates only in networks of thousands of nodes.
TEST_P(RandomRuns, TakeOneCourseOnLargeGraphs) {
  for (unsigned seed = 401; seed < 401 + 2 * seedsForEveryFeature && !HasFailure(); seed += 7) {
    Options options = randomRun(seed, Setting::RandomGraph, 3000, 1);
    options.method = GetParam();
    SCOPED_TRACE(describeRun(options));
    EXPECT_NO_THROW(expectOneCourse(options));
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, RandomRuns, testing::ValuesIn(everyMethod),
                         [](const testing::TestParamInfo<const char*>& method) { return method.param; });

TEST(RandomRun, ReachesEveryWordOfTheLanguage) {
  std::string all;
  for (unsigned seed = 100; seed < 100 + seedsForEveryFeature; ++seed) {
    all += describeRun(randomRun(seed, Setting::RandomGraph, 200, 1));
    all += describeRun(randomRun(seed + 100, Setting::GivenNetwork, 200, 1));
    all += describeRun(randomRun(seed + 200, Setting::Outbreak, 200, 1));
  }
  const std::vector<std::vector<std::string>> words = {
      {"on = 'network'", "on = 'x'", " - y", ", y"},
      {"= neighbour(", "= common_neighbour(", "= stranger(", "= node", ") by degree", "= node by degree"},
      {".k ", ".k_B", " is not ", "linked(", "common(", "A * B", "weight(", ".age", ".k_work", " is work"},
      {"x -> ", "cut ", "link x", "move ", " dies", " is born", "link n-", "nodes by degree", "y -> work"},
      {"sin(", "cos(", "t > ", "steps(t)", "lines(t)", "period"},
      {"after = 'fixed", "after = 'gamma", "after = 'weibull", "after = 'lognormal", "after = 'exponential",
       "after = 'uniform", "after = 'loguniform"},
      {"'read'", "counted", "--at '0:", ":p=", ":A->B", "--at 'B>", "--at 'B<", "%:"}};
  for (const auto& group : words) {
    for (const std::string& word : group) EXPECT_NE(all.find(word), std::string::npos) << word;
  }
}

}  // namespace
}  // namespace coevo::test
