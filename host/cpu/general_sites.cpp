// Highway compiles this file once for each instruction set, and picks one when the program runs. The loops are simple
// enough for the compiler to turn into vector instructions.
#include "cpu/general_sites.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/general_sites.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace coevo::cpu::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

/// The lowest bit of each of 64 bytes.
HWY_INLINE u64 packedBits(const u8* flags) {
  u64 bits = 0;
  for (u32 eighth = 0; eighth < 8; ++eighth) {
    u64 bytes = 0;
    std::memcpy(&bytes, flags + 8 * eighth, sizeof bytes);
    bits |= (bytes * 0x0102040810204080 >> 56) << 8 * eighth;
  }
  return bits;
}

void findGeneralSites(const GeneralDraws& HWY_RESTRICT draws, u32 count, const GeneralSteps& steps, u32 nodes,
                      std::span<const Link> links, GeneralSites& HWY_RESTRICT sites) {
  using Code = GeneralSteps::BandCode;
  std::array<u32, GeneralSites::most> codes;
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

  const auto select = [&](Selection& selection, u32 flag) HWY_ATTR {
    std::array<u8, GeneralSites::most> flags{};
    for (u32 i = 0; i < count; ++i) flags[i] = (codes[i] & flag) != 0 ? 1 : 0;
    for (u32 word = 0; word < flags.size() / 64; ++word) selection.setWord(word, packedBits(&flags[64 * word]));
  };
  select(sites.byWeight, Code::ByWeight);
  select(sites.demanding, Code::Demanding);
}

}  // namespace coevo::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace coevo::cpu {

HWY_EXPORT(findGeneralSites);

void GeneralSites::find(const GeneralDraws& draws, u32 count, const GeneralSteps& steps, u32 nodes,
                        std::span<const Link> links) {
  HWY_DYNAMIC_DISPATCH(findGeneralSites)(draws, count, steps, nodes, links, *this);
}

}  // namespace coevo::cpu
#endif
