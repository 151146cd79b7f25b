// Sees every memory access of a kernel. The kernels are compiled with -fsanitize=thread, which puts a call
// before each access, and are linked against these functions in place of the sanitizer's own.
//
// Two accesses to a byte race if they are from different lanes, one writes, not both are atomic, and no
// barrier lies between. Warps have only their block's barriers in common, blocks only their team's, and teams have
// none.
#include <cstring>
#include <utility>

#include "internals.hpp"
#include "lanes.cuh"

namespace emulator {

thread_local constinit Watch watch;

namespace {

/// A glimpse is an atomic read. It leaves no trace, so a race with one shows only in the lane orders in which it is
/// second.
enum class Access { Read, Write, Atomic, Glimpse };

constexpr std::uint16_t severalLanes = 0xFFFF;
constexpr std::size_t sectorBytes = 32;

/// Whether an access of this epoch was another warp's, with no barrier in common since.
bool isOtherWarps(std::uint32_t epoch, bool isShared) {
  const bool inOtherTeam = epoch >= watch.launchEpoch && epoch < watch.teamEpoch;
  const bool inOtherBlock = epoch >= watch.phaseEpoch && epoch < watch.blockEpoch;
  const bool inThisBlock = epoch >= watch.stretchEpoch && epoch < watch.warpEpoch;
  return inThisBlock || (!isShared && (inOtherTeam || inOtherBlock));
}

template <Access Kind>
void checkByte(History& shadow, bool isShared) {
  const auto isConcurrent = [&](std::uint32_t epoch, std::uint16_t lane) {
    return epoch == watch.epoch ? lane != watch.lane : isOtherWarps(epoch, isShared);
  };
  // Another warp's access stays on record, since this warp's own barriers do not order it.
  const auto record = [&](std::uint32_t& epoch, std::uint16_t& lane) {
    lane = isConcurrent(epoch, lane) ? severalLanes : watch.lane;
    if (!isOtherWarps(epoch, isShared)) epoch = watch.epoch;
  };
  constexpr bool isAtomic = Kind == Access::Atomic || Kind == Access::Glimpse;
  if (isConcurrent(shadow.writeEpoch, shadow.writer) && !(isAtomic && shadow.writeWasAtomic != 0)) {
    abandonLaunch("a race with another lane's write");
  }
  if (Kind == Access::Glimpse) return;
  if (Kind == Access::Read) {
    record(shadow.readEpoch, shadow.reader);
    shadow.bytesReadBySeveral = 0;
    return;
  }
  if (isConcurrent(shadow.readEpoch, shadow.reader)) abandonLaunch("a race with another lane's read");
  record(shadow.writeEpoch, shadow.writer);
  shadow.writeWasAtomic = isAtomic ? 1 : 0;
}

[[gnu::noinline]] Region* ownerOf(std::uintptr_t page) {
  // A region ends within 32 bytes of its last page's end.
  const auto* probe = reinterpret_cast<const void*>((page + 1) * pageBytes - 32);  // NOLINT(performance-no-int-to-ptr)
  for (Region& region : *watch.allShared) {
    if (region.holds(probe)) return &region;
  }
  return findAllocation(probe);
}

/// Null for a parameter or a lane's number. Regions lie in pages of their own, which keep their owners during a launch.
[[gnu::always_inline]] inline Region* regionAt(const void* address) {
  struct Known {
    std::uintptr_t page;
    std::uint32_t launchEpoch;
    Region* region;
  };
  thread_local constinit std::array<Known, 256> cache{};
  const std::uintptr_t page = reinterpret_cast<std::uintptr_t>(address) / pageBytes;
  Known& known = cache[page % cache.size()];
  if (known.page != page || known.launchEpoch != watch.launchEpoch) known = {page, watch.launchEpoch, ownerOf(page)};
  return known.region;
}

template <Access Kind>
[[gnu::noinline]] void seeOutsideStacks(const void* address, std::size_t bytes) {
  Region* region = regionAt(address);
  if (region == nullptr) return;
  const bool isShared = region == watch.shared;
  if (!region->holds(address, bytes)) abandonLaunch("an access past the end of an allocation");
  if (Kind == Access::Write || Kind == Access::Atomic) region->writtenByKernel = true;
  if (!region->writtenByKernel && !isShared) return;

  // Once several lanes have read these bytes, a further read can show nothing new until the next barrier.
  Shadow* shadow = region->shadowOf(address);
  const History before = shadow->history;
  const bool isOfThisStretch = before.readEpoch >= watch.stretchEpoch && before.readEpoch < watch.warpEpoch;
  const bool isCovered = (before.readEpoch == watch.epoch || isOfThisStretch) && bytes <= before.bytesReadBySeveral;
  if (Kind == Access::Read && isCovered) return;

  // The bytes of a word mostly have one history, and then need one check.
  History after = before;
  checkByte<Kind>(after, isShared);
  shadow->history = after;
  bool readBySeveral = after.reader == severalLanes;
  for (std::size_t i = 1; i < bytes; ++i) {
    History& history = shadow[i].history;
    if (std::memcmp(&history, &before, sizeof before) == 0) {
      history = after;
    } else {
      checkByte<Kind>(history, isShared);
      readBySeveral = readBySeveral && history.reader == severalLanes;
    }
  }
  if (Kind == Access::Read && readBySeveral)
    shadow->history.bytesReadBySeveral = std::min<std::size_t>(bytes, UINT8_MAX);
  if (isShared) return;
  const std::size_t offset = static_cast<const std::byte*>(address) - region->data();
  for (std::size_t sector = offset / sectorBytes; sector * sectorBytes < offset + bytes; ++sector) {
    Shadow& first = *region->shadowOf(region->data() + sector * sectorBytes);
    if (std::exchange(first.sectorEpoch, watch.stretchEpoch) != watch.stretchEpoch) ++watch.transactions;
  }
}

/// Most accesses are to a lane's own variables.
template <Access Kind>
void see(const void* address, std::size_t bytes) {
  if (watch.on && reinterpret_cast<std::uintptr_t>(address) - watch.stacks >= watch.stackBytes)
    seeOutsideStacks<Kind>(address, bytes);
}

/// A GPU faults on an access that is not aligned to its size.
template <Access Kind>
void seeAligned(const void* address, std::size_t bytes) {
  if (watch.on && reinterpret_cast<std::uintptr_t>(address) % bytes != 0) abandonLaunch("a misaligned atomic");
  see<Kind>(address, bytes);
}

template <class T, class Update>
T atomically(T* place, const Update& update) {
  seeAligned<Access::Atomic>(place, sizeof(T));
  return std::exchange(*place, update(*place));
}

}  // namespace
}  // namespace emulator

using emulator::Access;
using emulator::atomically;
using emulator::see;

unsigned atomicAdd(unsigned* place, unsigned amount) {
  return atomically(place, [&](unsigned old) { return old + amount; });
}
unsigned long long atomicAdd(unsigned long long* place, unsigned long long amount) {
  return atomically(place, [&](unsigned long long old) { return old + amount; });
}
unsigned atomicMax(unsigned* place, unsigned value) {
  return atomically(place, [&](unsigned old) { return std::max(old, value); });
}
unsigned atomicMin(unsigned* place, unsigned value) {
  return atomically(place, [&](unsigned old) { return std::min(old, value); });
}
unsigned atomicOr(unsigned* place, unsigned bits) {
  return atomically(place, [&](unsigned old) { return old | bits; });
}
unsigned atomicXor(unsigned* place, unsigned bits) {
  return atomically(place, [&](unsigned old) { return old ^ bits; });
}
unsigned atomicExch(unsigned* place, unsigned value) {
  return atomically(place, [&](unsigned /*old*/) { return value; });
}
unsigned atomicCAS(unsigned* place, unsigned expected, unsigned value) {
  return atomically(place, [&](unsigned old) { return old == expected ? value : old; });
}

std::array<unsigned, 4> coevo::gpu::glimpse(const unsigned* words) {
  emulator::seeAligned<Access::Glimpse>(words, 4 * sizeof(unsigned));
  return {words[0], words[1], words[2], words[3]};
}

unsigned coevo::gpu::glimpseOne(const unsigned& word) {
  emulator::seeAligned<Access::Glimpse>(&word, sizeof word);
  return word;
}

// NOLINTBEGIN(readability-identifier-naming,bugprone-reserved-identifier): the names are the compiler's
#define COEVO_HOOKS(bytes)                                                      \
  void __tsan_read##bytes(void* address) { see<Access::Read>(address, bytes); } \
  void __tsan_write##bytes(void* address) { see<Access::Write>(address, bytes); }

extern "C" {
COEVO_HOOKS(1)
COEVO_HOOKS(2)
COEVO_HOOKS(4)
COEVO_HOOKS(8)
COEVO_HOOKS(16)
void __tsan_read_range(void* address, std::size_t bytes) { see<Access::Read>(address, bytes); }
void __tsan_write_range(void* address, std::size_t bytes) { see<Access::Write>(address, bytes); }
void __tsan_vptr_update(void* /*place*/, void* /*table*/) {}
void __tsan_func_entry(void* /*caller*/) {}
void __tsan_func_exit() {}
void __tsan_init() {}
}
// NOLINTEND(readability-identifier-naming,bugprone-reserved-identifier)
