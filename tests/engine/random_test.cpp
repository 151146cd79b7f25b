#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "coevo/engine/team.hpp"

#ifdef COEVO_HAS_CURAND
#include <vector_types.h>
#define QUALIFIERS static inline
#include <curand_philox4x32_x.h>
#endif

namespace coevo::engine {
namespace {

std::array<u32, 4> wordsOf(Block block) { return {block.x, block.y, block.z, block.w}; }

TEST(Philox, GivesThePublishedAnswers) {
  EXPECT_EQ(wordsOf(philox({0, 0, 0, 0}, 0)), wordsOf({0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(wordsOf(philox({none, none, none, none}, UINT64_MAX)),
            wordsOf({0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
}

TEST(Philox, EqualsCurands) {
#ifdef COEVO_HAS_CURAND
  std::mt19937 random(1);
  const auto word = [&] { return static_cast<u32>(random()); };
  for (int trial = 0; trial < 10'000; ++trial) {
    const uint4 counter{word(), word(), word(), word()};
    const uint2 key{word(), word()};
    const uint4 theirs = curand_Philox4x32_10(counter, key);
    ASSERT_EQ(wordsOf(philox({counter.x, counter.y, counter.z, counter.w}, u64{key.y} << 32 | key.x)),
              wordsOf({theirs.x, theirs.y, theirs.z, theirs.w}));
  }
#else
  GTEST_SKIP() << "built without the CUDA toolkit";
#endif
}

TEST(Unit, NeverReachesItsEnds) {
  EXPECT_GT(unit(0), 0);
  EXPECT_LT(unit(UINT64_MAX), 1);
}

TEST(Logarithm, IsWithinRoundingOfTheLibrarys) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200'000; ++trial) {
    const int exponent = trial % 2 == 0 ? trial % 4 / 2 : static_cast<int>(random() % 1800) - 900;
    const double x = std::ldexp(unit(random()), exponent);
    ASSERT_DOUBLE_EQ(logarithm(x), std::log(x)) << x;
  }
  EXPECT_EQ(logarithm(1), 0);
}

// With this pool, some slots have one word and others two, unless the unfair ones are passed over.
TEST(Probes, GiveEverySlotTheSameNumberOfWords) {
  const Random random{};
  const Probes probes{random, Purpose::LeapTarget, 0, {3'000'000'000}};
  std::vector<int> words(60'000);
  for (u32 word = 0; probes.slot(word) < words.size(); ++word) words[probes.slot(word)] += probes.isFair(word) ? 1 : 0;
  EXPECT_EQ(words, std::vector<int>(words.size(), 1));
}

}  // namespace
}  // namespace coevo::engine
