// Draws the partners of a leap's births ahead, so that their records are fetched by the time that they are linked.
#pragma once

#include <cwchar>
#include <span>

#include "coevo/engine/birth.hpp"
#include "coevo/engine/rows.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

class BirthsAhead {
 public:
  /// Among some of a chunk's candidates, those with this `row` in the table of steps are births. The first of them
  /// would take the slot `newborn`. Gives the slot after the last.
  u32 foresee(const Realization& r, const CandidateChunk& chunk, Span some, u32 row, u32 newborn) {
    static_assert(sizeof(wchar_t) == sizeof(u32), "for wmemchr, which has vector instructions");
    const auto* rows = reinterpret_cast<const wchar_t*>(chunk.row.data());
    const wchar_t* end = rows + some.end;
    const u32 first = newborn;
    const u32 endOfRoom = r.status->nodeSlots + births_.size();
    for (const wchar_t* at = rows + some.begin; (at = std::wmemchr(at, static_cast<wchar_t>(row), end - at)) != nullptr;
         ++at) {
      if (newborn < endOfRoom) birthOf(newborn).candidate = r.status->leap.next + (at - rows);
      newborn += 1;
    }
    // In loops of their own, so that the draws overlap.
    for (u32 slot = first; slot < lesser(newborn, endOfRoom); ++slot) {
      birthOf(slot).realization = r.random.realization;
      drawProbes({r.random, Purpose::BirthPartner, birthOf(slot).candidate, {slot}}, 0, birthOf(slot).bits);
    }
    for (u32 slot = first; slot < lesser(newborn, endOfRoom); ++slot) fetchPartners(r, birthOf(slot).bits);
    return newborn;
  }

  /// The first random words of a birth, or none if it was not foreseen. Two make a draw.
  std::span<const u32> wordsOf(const PartnerSource& source) const {
    const Birth& birth = births_[source.newborn % births_.size()];
    const bool isForeseen = birth.candidate == source.event && birth.realization == source.r.random.realization;
    return std::span(birth.bits.words).first(isForeseen ? ProbeBatch::size : 0);
  }

 private:
  struct Birth {
    u64 candidate = ~u64{0};
    u32 realization = 0;
    ProbeBatch bits;
  };

  Birth& birthOf(u32 newborn) { return births_[newborn % births_.size()]; }

  /// A draw's first word nearly settles its slot. A draw has two words, and a quarter more draws are fetched, since
  /// some slots are vacant.
  static void fetchPartners(const Realization& r, const ProbeBatch& bits) {
    const NeighbourRows rows(r);
    const u32 words = lesser(r.rules->birthLinks * 5 / 2, u32{ProbeBatch::size});
    for (u32 word = 0; word < words; word += 2) prefetch(&rows.record(bits.slots[word]));
  }

  std::array<Birth, 64> births_{};
};

}  // namespace coevo::cpu
