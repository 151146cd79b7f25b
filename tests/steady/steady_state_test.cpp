// The judge, on series whose truth is known.
#include "steady/steady_state.hpp"

#include <numbers>
#include <random>

#include "statistics/time_series.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

/// Noise of variance 1 with this correlation time, about a mean of 0.
struct Process {
  int runs;
  double memory;
  double offsets = 0;  ///< the spread of lasting differences between realizations
  double start = 0;    ///< a transient's height
  double decay = 1;    ///< and its time
  double swing = 0;    ///< the height of a wave of period 13, with a phase for each realization

  Traces draw(int length, std::mt19937_64& bits) const {
    std::normal_distribution<double> normal;
    const double kept = std::exp(-1 / memory);
    Traces traces(runs, length);
    for (int run = 0; run < runs; ++run) {
      const double offset = offsets * normal(bits);
      const double phase = 10 * normal(bits);
      double noise = normal(bits);
      for (int t = 0; t < length; ++t) {
        noise = kept * noise + std::sqrt(1 - kept * kept) * normal(bits);
        traces(run, t) =
            offset + noise + start * std::exp(-t / decay) + swing * std::sin(2 * std::numbers::pi * t / 13 + phase);
      }
    }
    return traces;
  }
};

std::mt19937_64 seeded() { return std::mt19937_64(5); }  // NOLINT(cert-msc32-c,cert-msc51-cpp)

TEST(StandardError, Gives95PercentIntervals) {
  constexpr int trials = 2000;
  auto bits = seeded();
  for (const Process process :
       {Process{1, 0.1}, {1, 4}, {2, 8}, {4, 0.1}, {4, 10}, {4, 2, 1}, {8, 50}, {30, 20, 0.3}}) {
    int covered = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const Traces traces = process.draw(128, bits);
      covered += std::abs(traces.mean()) <= 1.96 * standardErrorOfMean(traces) ? 1 : 0;
    }
    EXPECT_THAT(covered, testing::AllOf(testing::Ge(0.90 * trials), testing::Le(0.99 * trials)))
        << process.runs << " runs, memory " << process.memory;
  }
}

TEST(StandardError, OfManyRealizationsIsThatOfTheirMeans) {
  auto bits = seeded();
  const Traces traces = Process{400, 5}.draw(20, bits);
  const Eigen::ArrayXd means = traces.rowwise().mean();
  const double plain = std::sqrt((means - means.mean()).square().sum() / 399 / 400);
  EXPECT_NEAR(standardErrorOfMean(traces) / plain, 1.96593 / 1.96, 1e-4);  // Student's t with 399 degrees of freedom
}

TEST(Oscillation, IsFoundOutOfPhaseAndNotInNoise) {
  auto bits = seeded();
  int falseAlarms = 0;
  for (int trial = 0; trial < 200; ++trial) {
    EXPECT_TRUE(oscillates(Process{.runs = 3, .memory = 1, .swing = 3}.draw(100, bits)));
    falseAlarms += oscillates(Process{1, 0.5 + trial / 10.0}.draw(100, bits)) ? 1 : 0;
  }
  EXPECT_LE(falseAlarms, 2);
  EXPECT_FALSE(oscillates(Traces::Constant(2, 100, 0.1)));
}

TEST(Series, KeepsTheMeansOfItsBlocksAndIgnoresRepeats) {
  Series series(1);
  for (const u64 end : {300, 1003}) {
    for (u64 sample = 0; sample <= end; ++sample) series.add(sample, &sample);
  }
  ASSERT_EQ(series.width(), 4);
  EXPECT_EQ(series.blocks(), Eigen::RowVectorXd::LinSpaced(250, 2.5, 998.5));
  EXPECT_EQ(series.latest()[0], 1003);
}

/// Series for the chains of static SIS, in which only ISI follows the process.
class Judged : public testing::Test {
 protected:
  static constexpr double level = 1e6;
  static constexpr double unit = 1e3;

  SteadyState judge(const Traces& traces, std::optional<double> burnIn = {}, double w = 0) const {
    std::vector<Series> all(traces.rows(), Series(std::ssize(measurements.chains)));
    for (Eigen::Index run = 0; run < traces.rows(); ++run) {
      std::vector<u64> counts(measurements.chains.size(), level);
      for (Eigen::Index t = 0; t < traces.cols(); ++t) {
        counts[triple] = std::llround(level + unit * traces(run, t));
        counts[1] = run < dead && t > 10 ? 0 : level;
        all[run].add(t + 1, counts.data());
      }
    }
    return SteadyJudge{model, measurements, 1, burnIn}(all, {{"p", 1}, {"r", 1}, {"w", w}});
  }

  const Model model = loadModel("sis");
  const Measurements measurements{model, {}};
  const u32 triple = measurements.indexOf(parseChain("ISI", model.states));
  std::mt19937_64 bits = seeded();
  int dead = 0;
};

TEST_F(Judged, IntervalsCoverTheMeanAfterAnAutomaticBurnIn) {
  constexpr int trials = 400;
  for (const Process process : {Process{1, 2, 0, 20, 20}, {4, 1, 0, 5, 50}, {4, 10, 0, 30, 10}, {16, 3, 0.2, 3, 40}}) {
    int covered = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const Traces traces = process.draw(4000, bits);
      SteadyState state;
      for (int length = 100; !state.settled && length < 4000; length += length / 2)
        state = judge(traces.leftCols(length));
      covered += state.settled && std::abs(state.means[triple] - level) <= 1.96 * state.errors[triple] ? 1 : 0;
    }
    EXPECT_THAT(covered, testing::AllOf(testing::Ge(0.90 * trials), testing::Le(0.99 * trials)))
        << process.runs << " runs, decay " << process.decay;
  }
}

TEST_F(Judged, ADriftInATripleAloneIsSeen) {
  const Traces traces = Process{4, 1, 0, 5, 50}.draw(2000, bits);
  EXPECT_FALSE(judge(traces.leftCols(100)).settled);
  EXPECT_FALSE(judge(traces, 10).settled);
  EXPECT_TRUE(judge(traces, 500).settled);
  EXPECT_EQ(judge(traces, 504).burnIn, 504);
  EXPECT_GT(judge(traces).burnIn, 200);
}

TEST_F(Judged, NoPointSettlesBeforeItsLinksHaveBeenReplaced) {
  // There are twice as many links as I-S links, so they are replaced in a time of 2 / w.
  Traces ripple = Traces::Zero(2, 200);
  ripple(Eigen::all, Eigen::seq(0, Eigen::last, 2)).setConstant(1);
  EXPECT_FALSE(judge(ripple, {}, 0.02).settled);
  EXPECT_TRUE(judge(ripple, {}, 0.04).settled);
  EXPECT_EQ(judge(ripple, {}, 0.04).burnIn, 75);
}

TEST_F(Judged, CountsThatCouldChangeButNeverHaveAreNotSettled) { EXPECT_FALSE(judge(Traces::Zero(2, 200)).settled); }

TEST_F(Judged, MeansAreOverTheSurvivors) {
  Traces traces = Traces::Zero(4, 100);
  traces.row(0).setConstant(8);
  dead = 1;
  const SteadyState some = judge(traces);
  EXPECT_EQ(some.surviving, 0.75);
  EXPECT_EQ(some.means[1], level);
  EXPECT_EQ(some.means[triple], level);
  dead = 4;
  const SteadyState none = judge(traces);
  EXPECT_EQ(none.surviving, 0);
  EXPECT_EQ(none.means[1], 0);
  EXPECT_EQ(none.means[triple], level + 2 * unit);
}

}  // namespace
}  // namespace coevo::test
