#include "coevo/engine/leap.hpp"

#include <hwy/targets.h>

#include "cpu/pages.hpp"
#include "cpu/solo_team.hpp"
#include "support/fixtures.hpp"

namespace coevo::engine {
namespace {

using test::sigmas;

/// A realization of the recruitment model with no network, whose plan a test writes.
class PlannedLeap : public testing::Test {
 protected:
  Realization realization() {
    memory_.reset(sizeof(cpu::CandidateChunk) + layout_.bytes);
    chunk = new (memory_.data()) cpu::CandidateChunk;
    return {*prepared_.job.rules, layout_, {5, 3}, memory_.data() + sizeof(cpu::CandidateChunk)};
  }

  cpu::CandidateChunk* chunk = nullptr;

 private:
  test::Prepared prepared_{test::optionsFor("recruitment", {}, {}, 2, 1, 1, 1)};
  Layout layout_ = prepared_.job.layout(prepared_.job.capacity);
  cpu::Pages memory_;
};

TEST_F(PlannedLeap, StopsAtTheOrderStatisticOfItsCandidate) {
  const Realization r = realization();
  cpu::SoloTeam team;
  const int trials = 100'000;
  double sum = 0;
  double squares = 0;
  for (u64 first = 0; first < u64{8} * trials; first += 8) {
    r.status->time = 10;
    r.status->leap = {first, first, first + 7, 12, 0, 0, 0};
    Leap(r).stopAt(team, first + 1);
    ASSERT_EQ(r.status->leap.end, first + 2);
    const double share = (r.status->leap.endTime - 10) / 2;
    sum += share;
    squares += share * share;
  }
  // The second of seven is Beta(2, 6), with raw moments 1/4, 1/12, 1/30 and 1/66.
  EXPECT_NEAR(sum / trials, 1. / 4, sigmas * std::sqrt((1. / 12 - 1. / 16) / trials));
  EXPECT_NEAR(squares / trials, 1. / 12, sigmas * std::sqrt((1. / 66 - 1. / 144) / trials));
}

// Every band and slot must come up at its own rate, whether a word names it or the remainder does.
TEST_F(PlannedLeap, SharesItsWordsOutExactly) {
  const Realization r = realization();
  const CandidatePool pool(r);
  for (const auto& [nodes, links] : {std::pair(3U, 0U), {100'003, 500'009}, {190'000'001, 590'000'003}}) {
    r.status->leap = {0, 0, 0, 1, nodes, links, 0};
    const double total = pool.divide();
    const BandWords* runs = r.bandWords();
    const double spare = 0x1p31 - runs[r.rules->bands.count].start;
    for (u32 band = 0; band < r.rules->bands.count; ++band) {
      const u32 words = runs[band + 1].start - runs[band].start;
      const auto remainder =
          static_cast<double>(runs[band].remainderEnd - (band == 0 ? 0 : runs[band - 1].remainderEnd));
      EXPECT_NEAR((words + spare * remainder / 0x1p63) / 0x1p31, r.rules->bands.rate[band] * pool.poolOf(band) / total,
                  1e-15);
      if (words == 0) continue;
      ASSERT_EQ(words % pool.poolOf(band), 0);
      const u32 each = words / pool.poolOf(band);
      for (u32 slot = pool.poolOf(band); slot-- > 0; slot -= slot / 50) {
        for (const u32 word : {slot * each, slot * each + each - 1}) {
          ASSERT_EQ(pool.decode(0, runs[band].start + word).band, band);
          ASSERT_EQ(pool.decode(0, runs[band].start + word).slot, slot);
        }
      }
    }
  }
}

// With huge pools, many candidates come from the remainder.
TEST_F(PlannedLeap, DrawsEachBandAtItsRate) {
  const Realization r = realization();
  const CandidatePool pool(r);
  r.status->leap = {0, 0, 0, 1, 190'000'001, 590'000'003, 0};
  const double total = pool.divide();
  const int draws = 1'000'000;
  std::vector<double> counts(r.rules->bands.count);
  for (int i = 0; i < draws; ++i) ++counts.at(pool.draw(i).band);
  for (u32 band = 0; band < counts.size(); ++band) {
    const double expected = draws * r.rules->bands.rate[band] * pool.poolOf(band) / total;
    EXPECT_NEAR(counts[band], expected, sigmas * std::sqrt(expected)) << band;
  }
}

TEST_F(PlannedLeap, DrawsTheSameCandidatesOnEveryInstructionSet) {
  const Realization r = realization();
  const CandidatePool pool(r);
  const u64 first = (u64{1} << 34) - 500;
  r.status->inertLinks = 77;
  r.status->leap = {first, first, first + 1000, 1, 19'000'001, 59'000'003, 0};
  pool.divide();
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
