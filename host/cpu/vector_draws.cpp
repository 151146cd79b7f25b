// Highway compiles this file once for each instruction set, and picks one when the program runs.
#include "cpu/vector_draws.hpp"

#include <span>

// Every 64-bit Arm has NEON, and the further instruction sets there add nothing that these draws can use.
#if defined(__aarch64__) && !defined(HWY_COMPILE_ONLY_STATIC)
#define HWY_COMPILE_ONLY_STATIC
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/vector_draws.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "cpu/vector_philox.hpp"

HWY_BEFORE_NAMESPACE();
namespace coevo::cpu::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

/// Draws candidate `i` of the chunk by itself.
template <bool OverPools>
void drawOne(const Realization& r, const BandSites* sites, u64 first, u32 i, u32 selfPlace, CandidateChunk& chunk) {
  const Candidate candidate =
      OverPools ? drawCandidate(r, PoolCandidates(r), first + i) : drawCandidate(r, FlatCandidates(r), first + i);
  const BandSites& own = sites[candidate.band];
  chunk.row[i] = own.row;
  chunk.place[i] = own.firstPlace == none ? selfPlace : own.firstPlace + (candidate.slot >> own.cellBits);
  chunk.cell[i] = candidate.slot % (1U << own.cellBits);
  chunk.selfLinks[selfPlace] = {candidate.slot, OverPools ? emptyRow : candidate.slot};
}

#if !COEVO_HAS_FIXED_VECTORS

template <bool OverPools>
void drawChunk(const Realization& r, std::span<const BandSites> sites, u64 first, Span some, CandidateChunk& chunk) {
  for (u32 i = some.begin; i < some.end; ++i) drawOne<OverPools>(r, sites.data(), first, i, i, chunk);
}

void drawOpeningProbesFor(const Random& random, u64 first, Span some, CandidateChunk& chunk) {
  for (u32 i = some.begin; i < some.end; ++i) {
    chunk.openingProbe[i] = random.block(Purpose::OpeningProbe, (first + i) / 4).word(i % 4);
  }
}

void drawProbesFor(const Probes& probes, u32 part, ProbeBatch& batch) {
  for (u32 i = 0; i < ProbeBatch::size; i += 4) {
    const Block bits = probes.block(part + i / 4);
    for (u32 k = 0; k < 4; ++k) batch.slots[i + k] = probes.slot(batch.words[i + k] = bits.word(k));
  }
}

void philoxInPlaceFor(BlockBatch& blocks, u32 count, u64 seed) {
  for (u32 i = 0; i < count; ++i) blocks[i] = philox(blocks[i], seed);
}

void drawArrivalsFor(const Random& random, Purpose purpose, u64 first, u32 count, double* waits, u64* bits) {
  for (u32 i = 0; i < count; ++i) {
    const Arrival arrival = Arrival::of(random, purpose, first + i);
    if (waits != nullptr) waits[i] = arrival.wait;
    bits[i] = arrival.bits;
  }
}

#else

/// The blocks' words, in order.
HWY_INLINE void storeBlocks(WordVector xy, WordVector zw, u32* to) {
  hn::StoreInterleaved2(hn::BitCast(Pairs(), xy), hn::BitCast(Pairs(), zw), Pairs(), reinterpret_cast<u64*>(to));
}

/// The first `count` words, and some more, of the blocks whose indices count on from that of `start`.
HWY_INLINE void drawWords(u64 seed, Block start, u32 count, u32* words) {
  forBlocksFrom<3>(seed, start, (count + 3) / 4, [&](u32 block, const Blocks& v) HWY_ATTR {
    storeBlocks(interleave(v.x, v.y), interleave(v.z, v.w), &words[4 * block]);
  });
}

/// A vector's self-links are those of its even lanes, and then those of its odd ones.
constexpr u32 selfPlaceOf(u32 lane) { return lane / 2 + lane % 2 * blockLanes; }

template <bool OverPools>
HWY_NOINLINE void redraw(const Realization& r, const BandSites* sites, u64 first, u32 place, hn::Mask<Words> which,
                         CandidateChunk& chunk) {
  alignas(64) std::array<u32, wordLanes> flags;
  hn::Store(hn::VecFromMask(Words(), which), Words(), flags.data());
  for (u32 i = place; i < place + wordLanes; ++i) {
    if (flags[i - place] != 0) drawOne<OverPools>(r, sites, first, i, place + selfPlaceOf(i - place), chunk);
  }
}

/// A band's constants, in every lane.
struct BandVectors {
  WordVector start, reciprocal, firstPlace;
  WordVector packed;  ///< from the lowest bit: the shift in 8 bits, the cell's bits in 8, and the row
};

template <bool OverPools>
void drawChunk(const Realization& r, std::span<const BandSites> sites, u64 first, Span some, CandidateChunk& chunk) {
  drawWords(r.random.seed, r.random.counter(Purpose::Candidate, (first + some.begin) / 4), some.end - some.begin,
            &chunk.row[some.begin]);

  const Words d;
  const hn::RebindToSigned<Words> signedWords;  // which compare in one instruction; all here are below 2^31
  const auto isBelow = [&](WordVector a, WordVector b) HWY_ATTR {
    return hn::RebindMask(d, hn::Lt(hn::BitCast(signedWords, a), hn::BitCast(signedWords, b)));
  };
  const std::size_t bandCount = sites.size();
  std::array<BandVectors, maxBands> bands;
  for (u32 band = 0; band < bandCount; ++band) {
    const BandWords& run = r.bandWords()[band];
    COEVO_ASSERT(sites[band].row < 1 << 16);
    bands[band] = {hn::Set(d, run.start), hn::Set(d, run.reciprocal), hn::Set(d, sites[band].firstPlace),
                   hn::Set(d, run.shift | sites[band].cellBits << 8 | sites[band].row << 16)};
  }
  const auto end = hn::Set(d, r.bandWords()[bandCount].start);
  const auto lowByte = hn::Set(d, 0xFF);
  alignas(64) std::array<u32, wordLanes> selfPlaces;
  for (u32 lane = 0; lane < wordLanes; ++lane) selfPlaces[lane] = some.begin + selfPlaceOf(lane);
  auto selfPlace = hn::Load(d, selfPlaces.data());

  for (u32 i = some.begin; i < some.end; i += wordLanes) {
    const auto word = hn::ShiftRight<1>(hn::Load(d, &chunk.row[i]));
    BandVectors own = bands[0];
    for (u32 band = 1; band < bandCount; ++band) {
      const BandVectors& next = bands[band];
      const auto stays = isBelow(word, next.start);
      own = {hn::IfThenElse(stays, own.start, next.start), hn::IfThenElse(stays, own.reciprocal, next.reciprocal),
             hn::IfThenElse(stays, own.firstPlace, next.firstPlace), hn::IfThenElse(stays, own.packed, next.packed)};
    }
    const auto twice = hn::ShiftLeft<1>(hn::Sub(word, own.start));
    const auto even = hn::MulEven(twice, own.reciprocal);
    const auto odd = hn::MulEven(hn::DupOdd(twice), hn::DupOdd(own.reciprocal));
    const auto slot = hn::Shr(hn::OddEven(lower(odd), upper(even)), hn::And(own.packed, lowByte));

    auto place = slot;
    if constexpr (OverPools) {
      static_assert(emptyRow == 0);
      const auto cellBits = hn::And(hn::ShiftRight<8>(own.packed), lowByte);
      place = hn::Shr(slot, cellBits);
      hn::Store(hn::Sub(slot, hn::Shl(place, cellBits)), d, &chunk.cell[i]);
      hn::Store(hn::OddEven(hn::Zero(d), slot), d, &chunk.selfLinks[i].first);
      hn::Store(upper(hn::BitCast(Pairs(), slot)), d, &chunk.selfLinks[i + blockLanes].first);
    } else {
      hn::Store(hn::DupEven(slot), d, &chunk.selfLinks[i].first);
      hn::Store(hn::DupOdd(slot), d, &chunk.selfLinks[i + blockLanes].first);
    }
    const auto isNode = hn::Eq(own.firstPlace, hn::Set(d, none));
    hn::Store(hn::IfThenElse(isNode, selfPlace, hn::Add(place, own.firstPlace)), d, &chunk.place[i]);
    hn::Store(hn::ShiftRight<16>(own.packed), d, &chunk.row[i]);
    selfPlace = hn::Add(selfPlace, hn::Set(d, wordLanes));
    if (HWY_UNLIKELY(!hn::AllTrue(d, isBelow(word, end)))) {
      redraw<OverPools>(r, sites.data(), first, i, hn::Not(isBelow(word, end)), chunk);
    }
  }
}

void drawOpeningProbesFor(const Random& random, u64 first, Span some, CandidateChunk& chunk) {
  const Block start = random.counter(Purpose::OpeningProbe, (first + some.begin) / 4);
  drawWords(random.seed, start, some.end - some.begin, &chunk.openingProbe[some.begin]);
}

void drawProbesFor(const Probes& probes, u32 part, ProbeBatch& batch) {
  const Words d;
  const Block counter = probes.counter(part);
  std::array<Blocks, ProbeBatch::blocks / blockLanes> vectors;
#pragma GCC unroll 4
  for (u32 k = 0; k < vectors.size(); ++k) {
    const auto parts = lower(countingFrom(counter.z + k * blockLanes));
    vectors[k] = {hn::Set(d, counter.x), hn::Set(d, counter.y), parts, hn::Set(d, counter.w)};
  }
  philoxRoundsOn(vectors, RoundKeys(probes.random.seed));
#pragma GCC unroll 4
  for (u32 k = 0; k < vectors.size(); ++k) {
    const Blocks& v = vectors[k];
    const auto slots = [&](WordVector even, WordVector odd) HWY_ATTR {
      const auto pool = hn::Set(d, probes.pool.count);
      return hn::OddEven(lower(hn::MulEven(odd, pool)), upper(hn::MulEven(even, pool)));
    };
    storeBlocks(slots(v.x, v.y), slots(v.z, v.w), &batch.slots[k * 4 * blockLanes]);
    storeBlocks(interleave(v.x, v.y), interleave(v.z, v.w), &batch.words[k * 4 * blockLanes]);
  }
}

void philoxInPlaceFor(BlockBatch& blocks, u32 count, u64 seed) {
  const RoundKeys schedule(seed);
  for (u32 i = 0; i < count; i += 2 * blockLanes) {
    std::array<Blocks, 2> vectors;
    for (u32 k = 0; k < 2; ++k) {
      hn::Vec<Pairs> xy;
      hn::Vec<Pairs> zw;
      hn::LoadInterleaved2(Pairs(), reinterpret_cast<const u64*>(&blocks[i + k * blockLanes]), xy, zw);
      vectors[k] = {lower(xy), upper(xy), lower(zw), upper(zw)};
    }
    philoxRoundsOn(vectors, schedule);
    for (u32 k = 0; k < 2; ++k) {
      const Blocks& v = vectors[k];
      storeBlocks(interleave(v.x, v.y), interleave(v.z, v.w), &blocks[i + k * blockLanes].x);
    }
  }
}

using Reals = hn::ScalableTag<double>;

/// The number whose bits are those of 2^52 and, below them, these.
HWY_INLINE hn::Vec<Reals> wholeNumbers(hn::Vec<Pairs> bits) {
  const auto offset = hn::Set(Reals(), 0x1p52);
  return hn::BitCast(Reals(), bits | hn::BitCast(Pairs(), offset)) - offset;
}

/// As unit().
HWY_INLINE hn::Vec<Reals> units(hn::Vec<Pairs> bits) {
  return (wholeNumbers(hn::ShiftRight<12>(bits)) + hn::Set(Reals(), 0.5)) * hn::Set(Reals(), 0x1p-52);
}

/// As logarithm(), operation for operation. The exponent is biased, since not every CPU can shift with a sign.
HWY_INLINE hn::Vec<Reals> logarithms(hn::Vec<Reals> x) {
  constexpr u64 bias = 1024;
  const auto all = [](double number) HWY_ATTR { return hn::Set(Reals(), number); };
  const auto bits = hn::BitCast(Pairs(), x) + hn::Set(Pairs(), bias << 52);
  const auto biased = hn::ShiftRight<52>(bits - hn::Set(Pairs(), bitsOfRootHalf));
  const auto m = hn::BitCast(Reals(), bits - hn::ShiftLeft<52>(biased));
  const auto s = (m - all(1)) / (m + all(1));
  const auto s2 = s * s;
  const auto s4 = s2 * s2;
  const auto odd = all(1. / 3) + s4 * (all(1. / 7) + s4 * (all(1. / 11) + s4 * (all(1. / 15) + s4 * all(1. / 19))));
  const auto even = all(1. / 5) + s4 * (all(1. / 9) + s4 * (all(1. / 13) + s4 * (all(1. / 17) + s4 * all(1. / 21))));
  return (wholeNumbers(biased) - all(bias)) * all(0.6931471805599453) + all(2) * (s + s * (s2 * odd + s4 * even));
}

void drawArrivalsFor(const Random& random, Purpose purpose, u64 first, u32 count, double* waits, u64* bits) {
  const auto take = [&](u32 i, const Blocks& v) HWY_ATTR {
    hn::Store(hn::BitCast(Pairs(), interleave(v.w, v.z)), Pairs(), bits + i);
    if (waits == nullptr) return;
    hn::Store(hn::Neg(logarithms(units(hn::BitCast(Pairs(), interleave(v.y, v.x))))), Reals(), waits + i);
  };
  const Block start = random.counter(purpose, first);
  count < 32 ? forBlocksFrom<1>(random.seed, start, count, take) : forBlocksFrom<4>(random.seed, start, count, take);
}

#endif

void drawCandidatesFor(const Realization& r, u64 first, u32 count, CandidateChunk& chunk) {
  const FlatCandidates candidates(r);
  std::array<BandSites, maxBands> sites;
  for (u32 band = 0; band < candidates.bandCount(); ++band) {
    const u32 firstPlace = candidates.isLinkBand(band) ? chunk.placeOfSlot(r, candidates.firstOf(band)) : none;
    sites[band] = {band * linkTypes, firstPlace, 0};
  }
  drawChunk<false>(r, {sites.data(), candidates.bandCount()}, first, {0, count}, chunk);
}

void drawPoolCandidatesFor(const Realization& r, const BandSites* sites, u64 first, Span some, CandidateChunk& chunk) {
  drawChunk<true>(r, {sites, r.rules->sources}, first, some, chunk);
}

}  // namespace coevo::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace coevo::cpu {

HWY_EXPORT(drawCandidatesFor);
HWY_EXPORT(drawPoolCandidatesFor);
HWY_EXPORT(drawOpeningProbesFor);
HWY_EXPORT(drawProbesFor);
HWY_EXPORT(philoxInPlaceFor);
HWY_EXPORT(drawArrivalsFor);

void drawArrivals(const Random& random, Purpose purpose, u64 first, u32 count, double* waits, u64* bits) {
  HWY_DYNAMIC_DISPATCH(drawArrivalsFor)(random, purpose, first, count, waits, bits);
}

void philoxInPlace(BlockBatch& blocks, u32 count, u64 seed) {
  HWY_DYNAMIC_DISPATCH(philoxInPlaceFor)(blocks, count, seed);
}

void drawCandidates(const Realization& r, u64 first, u32 count, CandidateChunk& chunk) {
  HWY_DYNAMIC_DISPATCH(drawCandidatesFor)(r, first, count, chunk);
}

void drawPoolCandidates(const Realization& r, const BandSites* sites, u64 first, Span some, CandidateChunk& chunk) {
  HWY_DYNAMIC_DISPATCH(drawPoolCandidatesFor)(r, sites, first, some, chunk);
}

void drawOpeningProbes(const Random& random, u64 first, Span some, CandidateChunk& chunk) {
  HWY_DYNAMIC_DISPATCH(drawOpeningProbesFor)(random, first, some, chunk);
}

void drawProbes(const Probes& probes, u32 part, ProbeBatch& batch) {
  HWY_DYNAMIC_DISPATCH(drawProbesFor)(probes, part, batch);
}

}  // namespace coevo::cpu
#endif
