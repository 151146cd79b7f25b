// Each way in which threads share work, at a size that suits TSan.
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

Options onThreads(int threads) {
  Options options = optionsFor("recruitment", {{"w", 3}, {"lambda2", 5}}, {}, 300, 900, 0.5, 24);
  options.theories = {"homogeneous"};
  options.threads = threads;
  return options;
}

TEST(Threads, SumRealizations) { EXPECT_EQ(csv(run(onThreads(4)).ensemble), csv(run(onThreads(1)).ensemble)); }

TEST(Threads, ShareASweepsSegments) {
  const auto swept = [](int threads) {
    Options options = onThreads(threads);
    options.vary = {"gamma=1,3"};
    options.runs = 3;
    options.tMax = 1;
    options.dt = 0.05;
    return csv(sweep(options).ensemble);
  };
  EXPECT_EQ(swept(4), swept(1));
}

TEST(Threads, PauseForCheckpointsAndStopWhenInterrupted) {
  const Folder folder;
  Options options = onThreads(4);
  options.runs = 1'000'000;
  options.shard = "1/1";  // which draws no report
  options.checkpointEvery = 0.01;
  for (const bool saves : {true, false}) {
    options.out = saves ? folder.path("out") : "";
    if (!saves) {
      options.shard.clear();
      options.checkpointEvery.reset();
    }
    int reports = 0;
    try {
      run(options, {{}, [&](double share) { reports += share > 1e-5 ? 1 : 0; }, [&] { return reports >= 3; }});
      ADD_FAILURE() << "it was not interrupted";
    } catch (const Interrupted& interrupted) {
      // The means are over just the finished realizations.
      EXPECT_EQ(interrupted.result.ensemble.number(0, "R"), 30);
    }
  }
}

}  // namespace
}  // namespace coevo::test
