// The candidates of a leap. They depend on the leap's plan, and not on what happens during it.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// A band, and one of the slots that it covers.
struct Candidate {
  u32 band, slot;
};

// One 31-bit word nearly always settles a candidate, so a Philox block serves four. Each band owns a run of words, with
// the same whole number of them for each of its slots: as many as its rate covers. The few words left over stand for
// what that rounding left out, which is shared out exactly with further bits.
//
// `Bands` below has bandCount(), slotsOf(band), and rateOf(band) for each of those slots.

/// One lane: shares the words out, and gives the total rate of candidates.
template <class Bands>
COEVO_FN double divideWords(const Realization& r, const Bands& bands) {
  const u32 count = bands.bandCount();
  const double total = sumOver(count, [&](u32 band) { return bands.rateOf(band) * bands.slotsOf(band); });
  const double wordsPerRate = total > 0 ? 0x1p31 / total : 0;

  struct Share {
    u32 each;        ///< words for each slot
    double leftOut;  ///< by that rounding, over all slots
  };
  const auto shareOf = [&](u32 band) {
    const u32 slots = bands.slotsOf(band);
    const double due = slots == 0 ? 0 : bands.rateOf(band) * wordsPerRate;
    // One word fewer where the rate covers a whole number, so that rounding never gives out too many.
    const auto each = static_cast<u32>(due * (1 - 0x1p-40));
    return Share{each, (due - each) * slots};
  };
  const double allLeftOut = sumOver(count, [&](u32 band) { return shareOf(band).leftOut; });

  BandWords* runs = r.bandWords();
  u32 start = 0;
  double leftOut = 0;
  for (u32 band = 0; band < count; ++band) {
    const Share share = shareOf(band);
    const u32 divisor = greater(share.each, 1U);
    const u32 shift = bitWidth(divisor - 1);
    leftOut += share.leftOut;
    runs[band] = {start, static_cast<u32>(((u64{1} << (31 + shift)) + divisor - 1) / divisor), shift,
                  total > 0 ? static_cast<u64>(leftOut / allLeftOut * 0x1p63) : 0};
    start += share.each * bands.slotsOf(band);
  }
  COEVO_ASSERT(start <= 1U << 31);
  runs[count].start = start;
  return total;
}

/// For a word within the band's run.
COEVO_FN u32 slotOfWord(const BandWords& run, u32 word) {
  return static_cast<u32>(u64{word - run.start} * run.reciprocal >> (31 + run.shift));
}

/// For a word past the last run. `runs` have a `remainderEnd`, as BandWords do.
template <class Run, class Slots>
COEVO_FN Candidate drawRemainder(const Random& random, u64 index, const Run* runs, const Slots& slotsOf) {
  const Block bits = random.block(Purpose::CandidateRemainder, index);
  u32 band = 0;
  while (bits.front() >> 1 >= runs[band].remainderEnd) ++band;
  return {band, below(bits.back(), slotsOf(band))};
}

/// Its slot is counted from the band's first.
template <class Bands>
COEVO_FN Candidate decodeWord(const Realization& r, const Bands& bands, u64 index, u32 word) {
  const BandWords* runs = r.bandWords();
  if (word < runs[bands.bandCount()].start) {
    u32 band = 0;
    while (word >= runs[band + 1].start) ++band;
    return {band, slotOfWord(runs[band], word)};
  }
  return drawRemainder(r.random, index, runs, [&](u32 found) { return bands.slotsOf(found); });
}

template <class Bands>
COEVO_FN Candidate drawCandidate(const Realization& r, const Bands& bands, u64 index) {
  return decodeWord(r, bands, index, r.random.block(Purpose::Candidate, index / 4).word(index % 4) >> 1);
}

/// The candidates of `leap`, over the link array and all node slots.
class FlatCandidates {
 public:
  COEVO_FN explicit FlatCandidates(const Realization& realization) : r_(realization), bands_(realization.bands()) {}

  COEVO_FN bool isLinkBand(u32 band) const { return band < bands_.linkEnd; }

  COEVO_FN Candidate draw(u64 index) const {
    const Candidate candidate = drawCandidate(r_, *this, index);
    return {candidate.band, firstOf(candidate.band) + candidate.slot};
  }

  /// The nodes that a candidate concerns at this moment.
  COEVO_FN Link ends(Candidate candidate) const {
    return isLinkBand(candidate.band) ? r_.links()[candidate.slot] : Link{candidate.slot, candidate.slot};
  }

  COEVO_FN Action action(u32 band, Link ends) const { return r_.actions()[band * linkTypes + r_.typeOf(ends)]; }

  COEVO_FN u32 firstOf(u32 band) const { return isLinkBand(band) ? r_.status->inertLinks : 0; }
  COEVO_FN u32 bandCount() const { return bands_.count; }
  COEVO_FN u32 slotsOf(u32 band) const {
    const LeapPlan& plan = r_.status->leap;
    if (isLinkBand(band)) return plan.linkEnd - firstOf(band);
    if (band < bands_.birthBegin) return plan.nodeEnd;
    return 1;
  }
  COEVO_FN double rateOf(u32 band) const {
    const bool isOfPairs = band >= bands_.pairBegin && band < bands_.birthBegin;
    return bands_.rate[band] * (isOfPairs ? r_.status->leap.nodeEnd : 1);
  }

 private:
  const Realization& r_;
  const Bands& bands_;
};

}  // namespace coevo::engine
