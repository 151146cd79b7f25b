// Highway compiles this file once for each instruction set, and picks one when the program runs.
#include "cpu/vector_draws.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/vector_draws.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace coevo::cpu::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)
namespace hn = hwy::HWY_NAMESPACE;

/// Draws candidate `i` of the chunk by itself.
void drawOne(const Realization& r, u64 first, u32 i, u32 selfPlace, CandidateChunk& chunk) {
  const CandidatePool pool(r);
  const Candidate candidate = pool.draw(first + i);
  chunk.row[i] = candidate.band * linkTypes;
  chunk.place[i] = pool.isLinkBand(candidate.band) ? chunk.placeOfSlot(r, candidate.slot) : selfPlace;
  chunk.selfLinks[selfPlace] = {candidate.slot, candidate.slot};
}

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

void drawCandidatesFor(const Realization& r, u64 first, u32 count, CandidateChunk& chunk) {
  for (u32 i = 0; i < count; ++i) drawOne(r, first, i, i, chunk);
}

void drawProbesFor(const Probes& probes, u32 part, ProbeBatch& batch) {
  for (u32 i = 0; i < ProbeBatch::size; i += 4) {
    const Block bits = probes.block(part + i / 4);
    for (u32 k = 0; k < 4; ++k) batch.slots[i + k] = probes.slot(batch.words[i + k] = bits.word(k));
  }
}

#else

using Words = hn::ScalableTag<u32>;
using Pairs = hn::ScalableTag<u64>;
using WordVector = hn::Vec<Words>;
constexpr u32 wordLanes = hn::MaxLanes(Words());
constexpr u32 blockLanes = wordLanes / 2;

/// Philox blocks, each word in the lower half of a 64-bit lane, where the multiplier wants it.
struct Blocks {
  WordVector x, y, z, w;
};

HWY_INLINE WordVector lower(hn::Vec<Pairs> pairs) { return hn::BitCast(Words(), pairs); }
HWY_INLINE WordVector upper(hn::Vec<Pairs> pairs) { return lower(hn::ShiftRight<32>(pairs)); }

/// The lower halves of `even` and `odd`, in turn.
HWY_INLINE WordVector interleave(WordVector even, WordVector odd) {
  return hn::OddEven(lower(hn::ShiftLeft<32>(hn::BitCast(Pairs(), odd))), even);
}

/// Several vectors go through the rounds together, to hide the multiplier's latency.
template <std::size_t Count>
HWY_INLINE void philoxRoundsOn(std::array<Blocks, Count>& vectors, u64 seed) {
  const Words d;
  auto key0 = static_cast<u32>(seed);
  auto key1 = static_cast<u32>(seed >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < philoxRounds; ++round) {
#pragma GCC unroll 4
    for (Blocks& v : vectors) {
      const auto product0 = hn::MulEven(v.x, hn::Set(d, philoxFactor0));
      const auto product1 = hn::MulEven(v.z, hn::Set(d, philoxFactor1));
      v = {hn::Xor(upper(product1), hn::Xor(v.y, hn::Set(d, key0))), lower(product1),
           hn::Xor(upper(product0), hn::Xor(v.w, hn::Set(d, key1))), lower(product0)};
    }
    key0 += philoxKeyStep0;
    key1 += philoxKeyStep1;
  }
}

/// Leaves each candidate's band word in `row`, and its slot word in `place`.
HWY_INLINE void drawCandidateWords(const Random& random, u64 first, u32 count, CandidateChunk& chunk) {
  constexpr u32 together = 3;
  const Words d;
  const Block start = random.counter(Purpose::Candidate, first / 2);
  auto index = hn::Iota(Pairs(), u64{start.y} << 32 | start.x);
  for (u32 i = 0; i < count; i += together * wordLanes) {
    std::array<Blocks, together> vectors;
#pragma GCC unroll 4
    for (Blocks& v : vectors) {
      v = {lower(index), upper(index), hn::Set(d, start.z), hn::Set(d, start.w)};
      index = hn::Add(index, hn::Set(Pairs(), blockLanes));
    }
    philoxRoundsOn(vectors, random.seed);
#pragma GCC unroll 4
    for (u32 k = 0; k < together; ++k) {
      hn::Store(interleave(vectors[k].x, vectors[k].z), d, &chunk.row[i + k * wordLanes]);
      hn::Store(interleave(vectors[k].y, vectors[k].w), d, &chunk.place[i + k * wordLanes]);
    }
  }
}

/// The multiplier gives a vector's even lanes and then its odd ones, and so its self-links are in that order.
constexpr u32 selfPlaceOf(u32 lane) { return lane / 2 + lane % 2 * blockLanes; }

HWY_NOINLINE void redraw(const Realization& r, u64 first, u32 place, hn::Mask<Words> which, CandidateChunk& chunk) {
  alignas(64) std::array<u32, wordLanes> flags;
  hn::Store(hn::VecFromMask(Words(), which), Words(), flags.data());
  for (u32 i = place; i < place + wordLanes; ++i) {
    if (flags[i - place] != 0) drawOne(r, first, i, place + selfPlaceOf(i - place), chunk);
  }
}

void drawCandidatesFor(const Realization& r, u64 first, u32 count, CandidateChunk& chunk) {
  drawCandidateWords(r.random, first, count, chunk);

  const Words d;
  const CandidatePool pool(r);
  const u32 cutCount = r.rules->bands.count - 1;
  const u32* cuts = r.cuts().upper.data();
  const auto linkRows = hn::Set(d, r.rules->bands.linkEnd * linkTypes);
  const auto linkPool = hn::Set(d, pool.links());
  const auto nodePool = hn::Set(d, pool.nodes());
  const auto firstLink = hn::Set(d, chunk.placeOfSlot(r, pool.firstLink()));
  alignas(64) std::array<u32, wordLanes> selfPlaces;
  for (u32 lane = 0; lane < wordLanes; ++lane) selfPlaces[lane] = selfPlaceOf(lane);
  auto selfPlace = hn::Load(d, selfPlaces.data());
  for (u32 i = 0; i < count; i += wordLanes) {
    const auto bandWord = hn::Load(d, &chunk.row[i]);
    const auto slotWord = hn::Load(d, &chunk.place[i]);
    auto row = hn::Zero(d);
    auto onEdge = hn::FirstN(d, 0);
    for (u32 cut = 0; cut < cutCount; ++cut) {
      const auto edge = hn::Set(d, cuts[cut]);
      row = hn::Add(row, hn::IfThenElseZero(hn::Gt(bandWord, edge), hn::Set(d, linkTypes)));
      onEdge = hn::Or(onEdge, hn::Eq(bandWord, edge));
    }
    const auto isLink = hn::Lt(row, linkRows);
    const auto size = hn::IfThenElse(isLink, linkPool, nodePool);
    const auto even = hn::MulEven(slotWord, size);
    const auto odd = hn::MulEven(upper(hn::BitCast(Pairs(), slotWord)), upper(hn::BitCast(Pairs(), size)));
    const auto slot = hn::OddEven(lower(odd), upper(even));
    onEdge = hn::Or(onEdge, hn::Gt(interleave(lower(even), lower(odd)), hn::Not(size)));

    hn::Store(row, d, &chunk.row[i]);
    hn::Store(hn::IfThenElse(isLink, hn::Add(slot, firstLink), selfPlace), d, &chunk.place[i]);
    hn::Store(hn::DupOdd(lower(even)), d, &chunk.selfLinks[i].first);
    hn::Store(hn::DupOdd(lower(odd)), d, &chunk.selfLinks[i + blockLanes].first);
    selfPlace = hn::Add(selfPlace, hn::Set(d, wordLanes));
    if (HWY_UNLIKELY(!hn::AllFalse(d, onEdge))) redraw(r, first, i, onEdge, chunk);
  }
}

void drawProbesFor(const Probes& probes, u32 part, ProbeBatch& batch) {
  const Words d;
  const Block counter = probes.counter(part);
  std::array<Blocks, ProbeBatch::blocks / blockLanes> vectors;
#pragma GCC unroll 4
  for (u32 k = 0; k < vectors.size(); ++k) {
    const auto parts = lower(hn::Iota(Pairs(), counter.z + k * blockLanes));
    vectors[k] = {hn::Set(d, counter.x), hn::Set(d, counter.y), parts, hn::Set(d, counter.w)};
  }
  philoxRoundsOn(vectors, probes.random.seed);
#pragma GCC unroll 4
  for (u32 k = 0; k < vectors.size(); ++k) {
    const Blocks& v = vectors[k];
    const auto store = [&](WordVector front, WordVector back, u32* to) HWY_ATTR {
      hn::StoreInterleaved2(hn::BitCast(Pairs(), front), hn::BitCast(Pairs(), back), Pairs(),
                            reinterpret_cast<u64*>(to + std::size_t{4} * k * blockLanes));
    };
    const auto slots = [&](WordVector even, WordVector odd) HWY_ATTR {
      const auto pool = hn::Set(d, probes.pool);
      return hn::OddEven(lower(hn::MulEven(odd, pool)), upper(hn::MulEven(even, pool)));
    };
    store(slots(v.x, v.y), slots(v.z, v.w), batch.slots.data());
    store(interleave(v.x, v.y), interleave(v.z, v.w), batch.words.data());
  }
}

#endif

}  // namespace coevo::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace coevo::cpu {

HWY_EXPORT(drawCandidatesFor);
HWY_EXPORT(drawProbesFor);

void drawCandidates(const Realization& r, u64 first, u32 count, CandidateChunk& chunk) {
  HWY_DYNAMIC_DISPATCH(drawCandidatesFor)(r, first, count, chunk);
}

void drawProbes(const Probes& probes, u32 part, ProbeBatch& batch) {
  HWY_DYNAMIC_DISPATCH(drawProbesFor)(probes, part, batch);
}

}  // namespace coevo::cpu
#endif
