// The candidates of a leap. They depend on the leap's plan, and not on what happens during it.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// A band, and a slot of the link array or the state array, as the band says.
struct Candidate {
  u32 band, slot;
};

/// One 31-bit word nearly always settles a candidate, so a Philox block serves four. Each band owns a run
/// of words, with the same whole number of them for each of its slots: as many as its rate covers. The few
/// words left over stand for what that rounding left out, which is shared out exactly with further bits.
class CandidatePool {
 public:
  COEVO_FN explicit CandidatePool(const Realization& realization) : r_(realization), bands_(realization.rules->bands) {}

  COEVO_FN bool isLinkBand(u32 band) const { return band < bands_.linkEnd; }

  /// One lane: shares the words out by the leap's plan, and gives the total rate of candidates.
  COEVO_FN double divide() const {
    constexpr double words = 0x1p31;
    double total = 0;
    for (u32 band = 0; band < bands_.count; ++band) total += rateOf(band) * poolOf(band);
    const auto due = [&](u32 band) { return total > 0 ? rateOf(band) / total * words : 0; };  // to each slot
    // One word fewer where the rate covers a whole number, so that rounding never gives out too many.
    const auto given = [&](u32 band) { return poolOf(band) == 0 ? 0 : static_cast<u32>(due(band) * (1 - 0x1p-40)); };
    const auto leftOut = [&](u32 band) { return poolOf(band) == 0 ? 0 : (due(band) - given(band)) * poolOf(band); };

    double allLeftOut = 0;
    for (u32 band = 0; band < bands_.count; ++band) allLeftOut += leftOut(band);
    BandWords* runs = r_.bandWords();
    u32 start = 0;
    double sum = 0;
    for (u32 band = 0; band < bands_.count; ++band) {
      const u32 each = greater(given(band), 1U);
      u32 shift = 0;
      while (u64{1} << shift < each) ++shift;
      sum += leftOut(band);
      runs[band] = {start, static_cast<u32>(((u64{1} << (31 + shift)) + each - 1) / each), shift,
                    total > 0 ? static_cast<u64>(sum / allLeftOut * 0x1p63) : 0};
      start += given(band) * poolOf(band);
    }
    runs[bands_.count].start = start;
    return total;
  }

  COEVO_FN Candidate draw(u64 index) const {
    const u32 word = r_.random.block(Purpose::Candidate, index / 4).word(index % 4) >> 1;
    return decode(index, word);
  }

  COEVO_FN Candidate decode(u64 index, u32 word) const {
    const BandWords* runs = r_.bandWords();
    u32 band = 0;
    if (word < runs[bands_.count].start) {
      while (word >= runs[band + 1].start) ++band;
      const u64 product = u64{word - runs[band].start} * runs[band].reciprocal;
      return {band, firstOf(band) + static_cast<u32>(product >> (31 + runs[band].shift))};
    }
    const Block bits = r_.random.block(Purpose::CandidateRemainder, index);
    while (bits.front() >> 1 >= runs[band].remainderEnd) ++band;
    return {band, firstOf(band) + below(bits.back(), poolOf(band))};
  }

  /// The nodes that a candidate concerns at this moment.
  COEVO_FN Link ends(Candidate candidate) const {
    return isLinkBand(candidate.band) ? r_.links()[candidate.slot] : Link{candidate.slot, candidate.slot};
  }

  COEVO_FN Action action(u32 band, Link ends) const { return bands_.actions[band * linkTypes + r_.typeOf(ends)]; }

  COEVO_FN u32 firstOf(u32 band) const { return isLinkBand(band) ? r_.status->inertLinks : 0; }
  COEVO_FN u32 poolOf(u32 band) const {
    const LeapPlan& plan = r_.status->leap;
    return isLinkBand(band) ? plan.linkEnd - firstOf(band) : band < bands_.nodeEnd ? plan.nodePool : 1;
  }

 private:
  COEVO_FN double rateOf(u32 band) const {
    return bands_.rate[band] * (band >= bands_.pairBegin && band < bands_.nodeEnd ? r_.status->leap.nodePool : 1);
  }

  const Realization& r_;
  const Bands& bands_;
};

}  // namespace coevo::engine
