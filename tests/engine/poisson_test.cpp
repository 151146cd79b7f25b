#include "coevo/engine/poisson.hpp"

#include "support/fixtures.hpp"

namespace coevo::engine {
namespace {

using test::sigmas;

constexpr int draws = 2'000'000;

u64 drawAt(double mean, int i) {
  Stream stream{{7, 0}, Purpose::CandidateCount, static_cast<u64>(i)};
  return poisson(mean, stream);
}

long double logMass(long double k, long double mean) { return k * std::log(mean) - mean - std::lgamma(k + 1); }

TEST(Poisson, LogMassEqualsTheDefinition) {
  for (const double mean : {10.0, 19.5, 137.0, 4000.0, 1e6}) {
    for (const double z : {-3.1, -1.0, 0.0, 0.3, 2.0, 4.0, 9.0}) {
      const double k = std::floor(mean + z * std::sqrt(mean));
      EXPECT_NEAR(logPoissonMass(k, mean), static_cast<double>(logMass(k, mean)), 1e-11) << k << " at " << mean;
    }
  }
}

TEST(Poisson, PassesChiSquareOnBothSidesOfTheSwitch) {
  for (const double mean : {0.01, 0.7, 9.99, 10.0, 14.3, 64.0, 4000.0, 1e5}) {
    std::vector<double> observed(static_cast<std::size_t>(2 * mean) + 60);
    for (int i = 0; i < draws; ++i) ++observed.at(drawAt(mean, i));
    double statistic = 0;
    double freedom = 0;
    double expectedInBin = 0;
    double observedInBin = 0;
    double expectedLeft = draws;
    for (std::size_t k = 0; k < observed.size(); ++k) {
      const auto expected = static_cast<double>(draws * std::exp(logMass(k, mean)));
      expectedInBin += expected;
      expectedLeft -= expected;
      observedInBin += observed[k];
      if ((expectedInBin < 50 || expectedLeft < 50) && k + 1 < observed.size()) continue;
      statistic += std::pow(observedInBin - expectedInBin, 2) / expectedInBin;
      ++freedom;
      expectedInBin = observedInBin = 0;
    }
    // The cube root of chi-square is nearly normal (Wilson and Hilferty).
    const double variance = 2 / (9 * --freedom);
    EXPECT_LT(std::cbrt(statistic / freedom), 1 - variance + sigmas * std::sqrt(variance)) << mean;
  }
}

TEST(Poisson, HasItsMeanAndVarianceAtHugeMeans) {
  for (const double mean : {4000.0, 3.3e7, 1e12, 4e15}) {
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < draws; ++i) {
      const double z = (static_cast<double>(drawAt(mean, i)) - mean) / std::sqrt(mean);
      sum += z;
      squares += z * z;
    }
    EXPECT_NEAR(sum / draws, 0, sigmas / std::sqrt(draws)) << mean;
    EXPECT_NEAR(squares / draws, 1, sigmas * std::sqrt(2.0 / draws)) << mean;
  }
}

TEST(Poisson, IsZeroAtMeanZero) { EXPECT_EQ(drawAt(0, 1), 0); }

}  // namespace
}  // namespace coevo::engine
