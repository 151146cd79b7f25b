// The set that refuses duplicate links under `leap`.
#pragma once

#if defined(__SSE2__) && !defined(__CUDACC__)
#include <emmintrin.h>
#endif

#include "coevo/engine/portion.hpp"
#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// An open-addressed table, searched from the start of a 32-byte bucket. A cell holds a link's slot and, in its spare
/// bits, some of the link's hash. A match is confirmed in the link array, so nothing is ever erased: the entry of a
/// link that has moved just stops matching, and the table is built anew when it fills. That never changes an answer.
class LinkSet {
 public:
  COEVO_FN explicit LinkSet(const Realization& realization) : r_(realization) {}

  /// The same for a link and its reverse, and for no other.
  static COEVO_FN u64 keyOf(Link link) {
    return u64{lesser(link.first, link.second)} << 32 | greater(link.first, link.second);
  }
  static COEVO_FN u64 hashOf(Link link) {
    const u64 mixed = keyOf(link) * 0x9E3779B97F4A7C15;
    return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
  }

  /// One lane: the slot that holds the link, or `none`.
  COEVO_FN u32 slotOf(Link link) const {
    const u64 hash = hashOf(link);
    for (u32 cell = firstStop(hash);; cell = nextStop(hash, cell)) {
      const u32 entry = r_.work()[cell];
      if (entry == 0) return none;
      const u32 slot = (entry & r_.layout->slotMask) - 1;
      if (mightMatch(entry, hash) && keyOf(r_.links()[slot]) == keyOf(link)) return slot;
    }
  }

  COEVO_FN bool contains(Link link) const { return slotOf(link) != none; }

  /// One lane: enters the link that `slot` holds, or is about to. The caller counts the entries.
  template <class Team>
  COEVO_FN void insert(const Team& team, Link link, u32 slot) const {
    const u64 hash = hashOf(link);
    COEVO_EXPECT(slot < r_.layout->slotMask);
    const u32 entry = entryFor(hash, slot);
    u32 cell = Team::hasOneLane ? firstStop(hash) : pastFilled(team, home(hash));
    while (!team.fillIfZero(r_.work()[cell], entry)) {
      cell = after(cell);
      if (!Team::hasOneLane && cell % setBucketCells == 0) cell = pastFilled(team, cell);
    }
  }

  /// For a team of one: inserts the link unless an entry might be its own. It does not read the link array.
  COEVO_FN bool insertIfSurelyNew(Link link, u32 slot) const {
    const u64 hash = hashOf(link);
    u32 cell = firstStop(hash);
    for (; r_.work()[cell] != 0; cell = after(cell)) {
      if (mightMatch(r_.work()[cell], hash)) return false;
    }
    r_.work()[cell] = entryFor(hash, slot);
    return true;
  }

  COEVO_FN void prefetchFor(Link link) const { prefetch(r_.work() + home(hashOf(link))); }

  /// Two passes, which leave the set empty, with `cells` cells, and marked as holding `links` links that the caller
  /// then inserts.
  template <class Team>
  COEVO_FN void reset(Portion<Team>& portion, u32 links, u32 cells) const {
    cells = (cells / setBucketCells + 1) * setBucketCells;
    portion.passEach(cells, [table = r_.work()](u32 cell) { table[cell] = 0; });
    portion.passEach(1, [&](u32 /*item*/) {
      r_.status->setCells = cells;
      r_.status->setEntries = links;
    });
  }

  /// Whether `more` entries would leave the set at most two thirds full.
  COEVO_FN bool hasRoom(u32 more) const {
    const Status& status = *r_.status;
    return status.workArea == WorkArea::LinkSet && status.setEntries + more <= status.setCells / 3 * 2;
  }

  /// The room that a back end keeps in hand: the spare entries, and a newborn's.
  COEVO_FN u32 roundEntries() const {
    const u32 reserved = r_.status->leap.linkEnd - r_.status->linkSlots;
    return spareSetEntries + (reserved == 0 ? 0 : lesser(r_.rules->birthLinks, reserved));
  }

  /// The entries that can be added with room for roundEntries() left.
  COEVO_FN u32 roomBeyondSpare() const {
    COEVO_EXPECT(hasRoom(roundEntries()));
    return r_.status->setCells / 3 * 2 - r_.status->setEntries - roundEntries();
  }

  /// Whether a leap has paused for rebuild().
  COEVO_FN bool isDue() const { return r_.status->workArea == WorkArea::LinkSetDue; }

  /// In the course of a leap. Afterwards there is room for roundEntries().
  template <class Team>
  COEVO_FN void rebuild(Team& team, u32 allowance) const {
    constexpr u32 lookAhead = 24;
    const u32 first = r_.status->inertLinks;
    const u32 count = r_.status->linkSlots - first;
    const Link* links = r_.links() + first;
    Portion portion(team, r_.status->bookmark, allowance);
    reset(portion, count, setCellsPerLink * (count + roundEntries()));
    portion.passEach(count, [&](u32 i) {
      if (i + lookAhead < count) prefetchFor(links[i + lookAhead]);
      insert(team, links[i], first + i);
    });
    if (portion.finish(*r_.status)) r_.status->workArea = WorkArea::LinkSet;
  }

 private:
  COEVO_FN u32 entryFor(u64 hash, u32 slot) const {
    return (static_cast<u32>(hash) & ~r_.layout->slotMask) | (slot + 1);
  }
  COEVO_FN bool mightMatch(u32 entry, u64 hash) const {
    return (entry ^ static_cast<u32>(hash)) <= r_.layout->slotMask;
  }
  COEVO_FN u32 home(u64 hash) const {
    return static_cast<u32>((hash >> 32) * r_.status->setCells >> 32) / setBucketCells * setBucketCells;
  }

  /// From the start of a bucket, the first cell that was still empty at a glance.
  template <class Team>
  COEVO_FN u32 pastFilled(const Team& team, u32 bucket) const {
    for (;; bucket = after(bucket + setBucketCells - 1)) {
      if (const u32 filled = team.filledCells(r_.work() + bucket); filled < setBucketCells) return bucket + filled;
    }
  }

  COEVO_FN u32 firstStop(u64 hash) const { return firstStopIn(home(hash), hash); }

  /// A GPU's lanes wait for the one with the longest search, so they take every bucket at a glance.
  COEVO_FN u32 nextStop([[maybe_unused]] u64 hash, u32 cell) const {
    cell = after(cell);
#ifdef __CUDA_ARCH__
    if (cell % setBucketCells == 0) return firstStopIn(cell, hash);
#endif
    return cell;
  }

  /// Where a search may begin. It passes over the cells that are neither empty nor a possible match without a branch,
  /// since a CPU could not predict their number.
  COEVO_FN u32 firstStopIn(u32 bucket, u64 hash) const {
#if defined(__SSE2__) && !defined(__CUDACC__)
    // NOLINTBEGIN(portability-simd-intrinsics): SSE2 is in every x86-64
    const __m128i mask = _mm_set1_epi32(static_cast<int>(r_.layout->slotMask));
    const __m128i tag = _mm_or_si128(_mm_set1_epi32(static_cast<int>(hash)), mask);
    const auto stops = [&](u32 first) {
      const __m128i cells = _mm_load_si128(reinterpret_cast<const __m128i*>(r_.work() + first));
      return _mm_or_si128(_mm_cmpeq_epi32(cells, _mm_setzero_si128()), _mm_cmpeq_epi32(_mm_or_si128(cells, mask), tag));
    };
    const int twoBitsACell = _mm_movemask_epi8(_mm_packs_epi32(stops(bucket), stops(bucket + 4)));
    // NOLINTEND(portability-simd-intrinsics)
    return bucket + __builtin_ctz(twoBitsACell | 0x4000) / 2;
#else
    struct alignas(16) Cells {
      std::array<u32, setBucketCells> entries;
    };
    const Cells cells = *reinterpret_cast<const Cells*>(r_.work() + bucket);
    u32 stop = setBucketCells - 1;
    COEVO_UNROLLED
    for (u32 i = setBucketCells - 1; i-- > 0;)
      stop = cells.entries[i] == 0 || mightMatch(cells.entries[i], hash) ? i : stop;
    return bucket + stop;
#endif
  }

  COEVO_FN u32 after(u32 cell) const { return cell + 1 == r_.status->setCells ? 0 : cell + 1; }

  const Realization& r_;
};

}  // namespace coevo::engine
