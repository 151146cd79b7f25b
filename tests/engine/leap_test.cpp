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
    r.status->leap = {first, first, first + 7, 12, 0, 0};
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

// Huge pools, and cuts placed on the words that will be drawn, make the lower bits matter.
TEST_F(PlannedLeap, DrawsTheSameCandidatesByEveryRoute) {
  const Realization r = realization();
  const u64 first = (u64{1} << 33) - 500;
  const auto wordsOf = [&](u64 index) {
    const Block bits = r.random.block(Purpose::Candidate, index / 2);
    return index % 2 == 0 ? std::pair(bits.x, bits.y) : std::pair(bits.z, bits.w);
  };
  r.status->inertLinks = 77;
  r.status->leap = {first, first, first + 1000, 1, 190'000'001, 590'000'003};
  const u32 cuts = r.rules->bands.count - 1;
  for (u32 cut = 0; cut < cuts; ++cut) r.cuts().upper[cut] = wordsOf(first + u64{37} * cut).first;
  std::sort(r.cuts().upper.begin(), r.cuts().upper.begin() + cuts);
  for (u32 cut = 0; cut < cuts; ++cut) r.cuts().exact[cut] = (u64{r.cuts().upper[cut]} << 31) + 1000;

  const CandidatePool pool(r);
  for (u32 i = 0; i < 1000; ++i) {
    const Candidate whole = pool.refine(first + i, wordsOf(first + i).first, wordsOf(first + i).second);
    ASSERT_EQ(pool.draw(first + i).band, whole.band);
    ASSERT_EQ(pool.draw(first + i).slot, whole.slot);
  }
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
