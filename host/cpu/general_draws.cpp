// Highway compiles this file once for each instruction set, and picks one when the program runs.
#include "cpu/general_draws.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/general_draws.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "cpu/vector_philox.hpp"

HWY_BEFORE_NAMESPACE();
namespace coevo::cpu::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

void drawFirstBlocksFor(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  for (u32 i = 0; i < count; ++i) {
    const Block block = random.block(Purpose::GeneralCandidate, first + i, 0);
    draws.bitsOfWait[i] = block.front();
    draws.site[i] = block.back();
  }
}

void drawSecondBlocksFor(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  for (u32 i = 0; i < count; ++i) {
    const Block block = random.block(Purpose::GeneralCandidate, first + i, 1);
    draws.level[i] = GeneralCandidate::levelOf(draws.bitsOfWait[i], block.front());
    draws.firstPick[i] = block.back();
  }
}

void findWaitsFor(u32 count, GeneralDraws& draws, const Link* const* /*toFetch*/) {
  for (u32 i = 0; i < count; ++i) draws.wait[i] = exponential(draws.bitsOfWait[i]);
}

#else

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

/// One part of some general candidates. Calls take(place, front, back) for each vector of them.
template <class Take>
HWY_INLINE void forGeneralBlocks(const Random& random, u64 first, u32 count, u32 part, const Take& take) {
  const Block start = random.counter(Purpose::GeneralCandidate, first, part);
  forBlocksFrom<4>(random.seed, start, count, [&](u32 i, const Blocks& v) HWY_ATTR {
    take(i, hn::BitCast(Pairs(), interleave(v.y, v.x)), hn::BitCast(Pairs(), interleave(v.w, v.z)));
  });
}

void drawFirstBlocksFor(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  forGeneralBlocks(random, first, count, 0, [&](u32 i, hn::Vec<Pairs> front, hn::Vec<Pairs> back) HWY_ATTR {
    hn::Store(front, Pairs(), &draws.bitsOfWait[i]);
    hn::Store(back, Pairs(), &draws.site[i]);
  });
}

void findWaitsFor(u32 count, GeneralDraws& draws, const Link* const* toFetch) {
  for (u32 i = 0; i < count; i += blockLanes) {
    hn::Store(hn::Neg(logarithms(units(hn::Load(Pairs(), &draws.bitsOfWait[i])))), Reals(), &draws.wait[i]);
#pragma GCC unroll 8
    for (u32 k = 0; k < blockLanes; ++k) prefetch(toFetch[i + k]);
  }
}

void drawSecondBlocksFor(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  forGeneralBlocks(random, first, count, 1, [&](u32 i, hn::Vec<Pairs> front, hn::Vec<Pairs> back) HWY_ATTR {
    constexpr int leading = GeneralCandidate::leadingBits;
    const auto bits =
        hn::ShiftLeft<64 - leading>(hn::Load(Pairs(), &draws.bitsOfWait[i])) | hn::ShiftRight<leading>(front);
    hn::Store(units(bits), Reals(), &draws.level[i]);
    hn::Store(back, Pairs(), &draws.firstPick[i]);
  });
}

#endif

/// For each byte, the places of its bits that are set, from the lowest.
constexpr auto placesOfSetBits = [] {
  std::array<std::array<std::uint8_t, 8>, 256> places{};
  for (u32 byte = 0; byte < 256; ++byte) {
    u32 found = 0;
    for (std::uint8_t bit = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) places[byte][found++] = bit;
    }
  }
  return places;
}();

/// The candidates whose codes have the flag. Highway's Compress would do, but without AVX-512, GCC copies its table
/// of a kilobyte at each call.
HWY_INLINE void select(const u32* codes, u32 count, u32 flag, Selection& selection) {
  const hn::CappedTag<u32, Selection::margin> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  u32 size = 0;
  for (u32 i = 0; i < count; i += hn::Lanes(d)) {
    const auto hasFlag = hn::TestBit(hn::LoadU(d, codes + i), hn::Set(d, flag));
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(d, hasFlag, mask.data());
    const auto places = hn::PromoteTo(d, hn::LoadU(bytes, placesOfSetBits[mask[0]].data()));
    hn::StoreU(hn::Add(places, hn::Set(d, i)), d, &selection.places[size]);
    size += hn::CountTrue(d, hasFlag);
  }
  selection.size = size;
}

/// Its loops are simple enough for the compiler to turn into vector instructions.
void findGeneralSites(const GeneralDraws& HWY_RESTRICT draws, u32 count, const GeneralSteps& steps, u32 nodes,
                      std::span<const Link> links, GeneralSites& HWY_RESTRICT sites) {
  using Code = GeneralSteps::BandCode;
  std::array<u32, GeneralSites::most> codes;
#pragma GCC unroll 8
  for (u32 i = 0; i < count; ++i) codes[i] = steps.codeOf(draws.bitsOfWait[i]);

  const u32 stepsOfABand = steps.stepsOfABand();
  const auto linkCount = static_cast<u32>(links.size());
  const auto firstLink = reinterpret_cast<std::uintptr_t>(links.data());
  const auto firstSelfLink = reinterpret_cast<std::uintptr_t>(sites.selfLinks.data());
  for (std::size_t i = 0; i < count; ++i) {
    const u32 ofLinks = 0 - (codes[i] / Code::OfLinks & 1);
    const u64 choices = (linkCount & ofLinks) | (nodes & ~ofLinks);
    const u64 bits = draws.site[i];
    const u64 place = ((bits >> 32) * choices + ((bits & 0xFFFFFFFF) * choices >> 32)) >> 32;  // as below()
    const u64 address = ofLinks != 0 ? firstLink + place * sizeof(Link) : firstSelfLink + i * sizeof(Link);
    const u64 selfLink = place << 32 | place;
    std::memcpy(static_cast<void*>(&sites.ends[i]), &address, sizeof address);
    std::memcpy(static_cast<void*>(&sites.selfLinks[i]), &selfLink, sizeof selfLink);
    sites.slots[i] = static_cast<u32>(place) & ofLinks;
    sites.firstSteps[i] = (codes[i] & Code::Number) * stepsOfABand;
  }

  sites.ends[count] = sites.ends[count + 1] = &sites.selfLinks.back();

  sites.byWeight.size = 0;
  if (steps.goesByWeight()) select(codes.data(), count, Code::ByWeight, sites.byWeight);
  select(codes.data(), count, Code::Demanding, sites.demanding);
}

}  // namespace coevo::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace coevo::cpu {

HWY_EXPORT(drawFirstBlocksFor);
HWY_EXPORT(drawSecondBlocksFor);
HWY_EXPORT(findGeneralSites);
HWY_EXPORT(findWaitsFor);

void findWaits(u32 count, GeneralDraws& draws, const Link* const* toFetch) {
  HWY_DYNAMIC_DISPATCH(findWaitsFor)(count, draws, toFetch);
}

void drawFirstBlocks(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  HWY_DYNAMIC_DISPATCH(drawFirstBlocksFor)(random, first, count, draws);
}

void drawSecondBlocks(const Random& random, u64 first, u32 count, GeneralDraws& draws) {
  HWY_DYNAMIC_DISPATCH(drawSecondBlocksFor)(random, first, count, draws);
}

void GeneralSites::find(const GeneralDraws& draws, u32 count, const GeneralSteps& steps, u32 nodes,
                        std::span<const Link> links) {
  HWY_DYNAMIC_DISPATCH(findGeneralSites)(draws, count, steps, nodes, links, *this);
}

}  // namespace coevo::cpu
#endif
