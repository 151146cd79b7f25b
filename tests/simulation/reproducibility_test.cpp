#include <hwy/targets.h>

#include "cpu/backend.hpp"
#include "cpu/worker.hpp"
#include "support/engine_cases.hpp"

namespace coevo::test {
namespace {

template <class Check>
void forEachCaseAndMethod(const Check& check) {
  for (auto [name, options] : engineCases()) {
    for (const char* method : everyMethod) {
      SCOPED_TRACE(name + ", " + method);
      options.method = method;
      options.runs = 9;
      check(options);
    }
  }
}

TEST(OneSeed, GivesOneTableForAnyThreadsAndBatch) {
  forEachCaseAndMethod([](Options options) {
    options.threads = 1;
    const Result expected = run(options);
    for (const auto& [threads, batch] : {std::pair(2, 9), {7, 9}, {7, 3}}) {
      options.threads = threads;
      options.batch = batch;
      const Result found = run(options);
      EXPECT_EQ(csv(found.ensemble), csv(expected.ensemble));
      EXPECT_EQ(csv(found.closures), csv(expected.closures));
    }
    options.seed += 1ULL << 40;
    EXPECT_NE(csv(run(options).ensemble), csv(expected.ensemble));
  });
}

TEST(OneSeed, GivesTheSameSumsOnEveryInstructionSet) {
  forEachCaseAndMethod([](const Options& options) {
    const Prepared prepared(options);
    const engine::Totals expected = prepared.onCpu();
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(prepared.onCpu(), expected) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  });
}

TEST(OneSeed, GivesTheSameSumsWhenRealizationsOutgrowTheirSlots) {
  forEachCaseAndMethod([](const Options& options) {
    Prepared prepared(options);
    const engine::Totals expected = prepared.onCpu();
    starve(prepared.job);
    EXPECT_EQ(prepared.onCpu(), expected);
  });
}

TEST(Growth, PastEachThreadsMemoryGoesOnWithFewerThreads) {
  Prepared prepared(optionsFor("recruitment", {{"mu", 2000}, {"w", 1}}, {}, 100, 500, 1, 4));
  const engine::Totals expected = prepared.onCpu();
  const u64 enoughForOne = 2 * cpu::Worker::bytesFor(prepared.job, prepared.job.capacity, *prepared.job.rules);
  starve(prepared.job);
  EXPECT_EQ(cpu::simulate(prepared.job, 4, enoughForOne, {}), expected);
  EXPECT_THAT([&] { cpu::simulate(prepared.job, 4, enoughForOne / 8, {}); }, refuses("MB of memory"));
}

TEST(Observer, CanEndTheWorkByThrowing) {
  struct Stop {};
  const Options endless = optionsFor("sis", {}, {}, 1000, 5000, 1e9, 4);
  EXPECT_THROW(run(endless, {{}, [](double) { throw Stop(); }}), Stop);
}

}  // namespace
}  // namespace coevo::test
