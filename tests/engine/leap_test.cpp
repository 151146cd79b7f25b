#include "coevo/engine/leap.hpp"

#include <hwy/targets.h>

#include "cpu/pages.hpp"
#include "cpu/vector_draws.hpp"
#include "support/fixtures.hpp"

namespace coevo::engine {
namespace {

using test::sigmas;

/// A realization of the recruitment model with no network, whose plan a test writes.
class PlannedLeap : public testing::Test {
 protected:
  Realization realization() {
    memory_ = cpu::mapPages(sizeof(cpu::CandidateChunk) + layout_.bytes);
    chunk = new (memory_.get()) cpu::CandidateChunk;
    return {*prepared_.job.rules, layout_, {5, 3}, memory_.get() + sizeof(cpu::CandidateChunk)};
  }

  cpu::CandidateChunk* chunk = nullptr;

 private:
  test::Prepared prepared_{test::optionsFor("recruitment", {}, {}, 2, 1, 1, 1)};
  Layout layout_ = prepared_.job.layout(prepared_.job.capacity);
  std::shared_ptr<std::byte> memory_;
};

TEST_F(PlannedLeap, StopsAtTheOrderStatisticOfItsCandidate) {
  const Realization r = realization();
  const int trials = 100'000;
  double sum = 0;
  double squares = 0;
  for (u64 first = 0; first < u64{8} * trials; first += 8) {
    r.status->time = 10;
    r.status->leap = {first, first, first + 7, 12, 0, 0, 0, 0, 0, 0, 0, 0};
    stopLeapAt(r.status->leap, first + 1);
    endLeap(r);
    ASSERT_EQ(r.status->leap.end, first + 2);
    const double share = (r.status->time - 10) / 2;
    sum += share;
    squares += share * share;
  }
  // The second of seven is Beta(2, 6), with raw moments 1/4, 1/12, 1/30 and 1/66.
  EXPECT_NEAR(sum / trials, 1. / 4, sigmas * std::sqrt((1. / 12 - 1. / 16) / trials));
  EXPECT_NEAR(squares / trials, 1. / 12, sigmas * std::sqrt((1. / 66 - 1. / 144) / trials));
}

TEST(GammaVariate, HasTheMomentsOfASumOfExponentials) {
  const int trials = 200'000;
  for (const double k : {1.0, 2.0, 37.0, 250'000.0}) {
    Stream stream{{5, 3}, Purpose::CandidateTime, static_cast<u64>(k)};
    std::array<double, 3> sums{};  // of the powers of the standardized variate
    for (int i = 0; i < trials; ++i) {
      const double z = (gammaVariate(k, StreamDraws{stream}) - k) / std::sqrt(k);
      sums = {sums[0] + z, sums[1] + z * z, sums[2] + z * z * z};
    }
    // Its third moment is 2 / sqrt(k), its fourth 3 + 6 / k, and its sixth 15 + 130 / k + 120 / k^2.
    EXPECT_NEAR(sums[0] / trials, 0, sigmas / std::sqrt(trials)) << k;
    EXPECT_NEAR(sums[1] / trials, 1, sigmas * std::sqrt((2 + 6 / k) / trials)) << k;
    EXPECT_NEAR(sums[2] / trials, 2 / std::sqrt(k), sigmas * std::sqrt((15 + 126 / k + 120 / k / k) / trials)) << k;
  }
}

// Every band and slot must come up at its own rate, whether a word names it or the remainder does.
TEST_F(PlannedLeap, SharesItsWordsOutExactly) {
  const Realization r = realization();
  const FlatCandidates pool(r);
  for (const auto& [nodes, links] : {std::pair(3U, 0U), {100'003, 500'009}, {190'000'001, 590'000'003}}) {
    r.status->leap = {0, 0, 0, 1, nodes, links, 0, 0, 0, 0, 0, 0};
    const double total = divideWords(r, pool);
    const BandWords* runs = r.bandWords();
    const double spare = 0x1p31 - runs[r.bands().count].start;
    for (u32 band = 0; band < r.bands().count; ++band) {
      const u32 words = runs[band + 1].start - runs[band].start;
      const auto remainder =
          static_cast<double>(runs[band].remainderEnd - (band == 0 ? 0 : runs[band - 1].remainderEnd));
      EXPECT_NEAR((words + spare * remainder / 0x1p63) / 0x1p31, r.bands().rate[band] * pool.slotsOf(band) / total,
                  1e-15);
      if (words == 0) continue;
      ASSERT_EQ(words % pool.slotsOf(band), 0);
      const u32 each = words / pool.slotsOf(band);
      for (u32 slot = pool.slotsOf(band); slot-- > 0; slot -= slot / 50) {
        for (const u32 word : {slot * each, slot * each + each - 1}) {
          ASSERT_EQ(decodeWord(r, pool, 0, runs[band].start + word).band, band);
          ASSERT_EQ(decodeWord(r, pool, 0, runs[band].start + word).slot, slot);
        }
      }
    }
  }
}

// With huge pools, many candidates come from the remainder.
TEST_F(PlannedLeap, DrawsEachBandAtItsRate) {
  const Realization r = realization();
  const FlatCandidates pool(r);
  r.status->leap = {0, 0, 0, 1, 190'000'001, 590'000'003, 0, 0, 0, 0, 0, 0};
  const double total = divideWords(r, pool);
  const int draws = 1'000'000;
  std::vector<double> counts(r.bands().count);
  for (int i = 0; i < draws; ++i) ++counts.at(pool.draw(i).band);
  for (u32 band = 0; band < counts.size(); ++band) {
    const double expected = draws * r.bands().rate[band] * pool.slotsOf(band) / total;
    EXPECT_NEAR(counts[band], expected, sigmas * std::sqrt(expected)) << band;
  }
}

TEST_F(PlannedLeap, DrawsTheSameCandidatesOnEveryInstructionSet) {
  const Realization r = realization();
  const FlatCandidates pool(r);
  const u64 first = (u64{1} << 34) - 500;
  r.status->inertLinks = 77;
  r.status->leap = {first, first, first + 1000, 1, 19'000'001, 59'000'003, 0, 0, 0, 0, 0, 0};
  divideWords(r, pool);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    SCOPED_TRACE(hwy::TargetName(target));
    cpu::drawCandidates(r, first, 1000, *chunk);
    for (u32 i = 0; i < 1000; ++i) {
      const auto [band, slot] = pool.draw(first + i);
      const u32 place = chunk->place[i];
      EXPECT_EQ(chunk->row[i], band * linkTypes);
      EXPECT_EQ(pool.isLinkBand(band) ? place - chunk->placeOfSlot(r, 0) : chunk->selfLinks.at(place).second, slot);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace coevo::engine
