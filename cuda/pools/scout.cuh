// A lane that tries its candidate against the network as it was when the window began, and notes what it reads.
#pragma once

#include "coevo/engine/network_view.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// Something that a candidate has read, in one word: some Aspects of a node, or a pool's blank place.
class Reading {
 public:
  Reading() = default;

  static __device__ Reading ofNode(u32 node, u32 aspects) { return Reading(aspects << nodeBits | node); }
  /// The place is counted from the pool's first blank one.
  static __device__ Reading ofBlank(u32 pool, u32 place) {
    return Reading(blankBit | pool << placeBits | lesser(place, (1U << placeBits) - 1));
  }

  __device__ bool isOfBlank() const { return (bits_ & blankBit) != 0; }
  __device__ u32 node() const { return bits_ % (1U << nodeBits); }
  __device__ u32 aspects() const { return bits_ >> nodeBits; }
  __device__ u32 pool() const { return (bits_ - blankBit) >> placeBits; }
  __device__ u32 place() const { return bits_ % (1U << placeBits); }

 private:
  static constexpr u32 nodeBits = 28, placeBits = 24, blankBit = 1U << 31;
  static_assert(maxNodeSlots <= 1U << nodeBits && maxPools <= 1U << (31 - placeBits));

  __device__ explicit Reading(u32 bits) : bits_(bits) {}

  u32 bits_;
};

/// An array with an index that the compiler does not know keeps all of its object out of registers. So such arrays
/// are objects of their own.
using Readings = std::array<Reading, 96>;

/// By state, when a lane's item comes. They are kept only if a formula asks for a share.
using NodeNumbers = std::array<u32, maxStates>;

/// The team of a NetworkView that changes nothing.
class Scout : public OneLane {
 public:
  static constexpr bool isInWindow = true;

  __device__ Scout(const Realization& realization, Readings& readings, const NodeNumbers& numbers, double time)
      : r_(realization), readings_(readings), numbers_(numbers), time_(time) {}

  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): the engine is a template, and calls these by name
  __device__ void reads(u32 node, u32 aspects) {
    const bool isAsLast = count_ > 0 && node == lastNode_;
    if (isAsLast && (aspects & ~lastAspects_) == 0) return;
    count_ -= isAsLast ? 1 : 0;
    lastAspects_ = isAsLast ? lastAspects_ | aspects : aspects;
    lastNode_ = node;
    note(Reading::ofNode(node, lastAspects_));
  }

  __device__ void readsEntry(u32 pool, u32 place) {
    const u32 size = r_.poolTable().pools[pool].size;
    if (place < size) return;
    lastNode_ = none;
    note(Reading::ofBlank(pool, place - size));
  }

  __device__ void readsEverything() { readsEverything_ = true; }
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  __device__ double now() const { return time_; }

  __device__ u32 nodesIn(StateSet states) {
    COEVO_EXPECT(r_.rules->general.asksShares);
    readsNumbers_ = true;
    return states.sum([&](u32 state) { return numbers_[state]; });
  }

  /// Before another attempt at the same candidate.
  __device__ void forget() {
    searches_ = count_ = 0;
    readsEverything_ = hasGivenUp_ = false;
  }

  /// The window then ends before this candidate, which is taken by itself. That is always right.
  __device__ void giveUp() { hasGivenUp_ = true; }

  /// The opening probe and the short search of NetworkView::findNode(). Gives whether a place holds one.
  /// Probe 0 is the opening probe, and the others come four to a block of random bits.
  template <class Test>
  __device__ __forceinline__ bool search(StateSet states, const Probes& probes, const Test& holdsOne) {
    if (searches_ >> 3 * maxStates != 0) giveUp();
    searches_ = searches_ << maxStates | states.bits % (1U << maxStates);
    Block bits{};
    COEVO_NOT_UNROLLED
    for (u32 probe = 0; probe <= 4 * shortSearch; ++probe) {
      if (probe == 0 || probe % 4 == 1)
        bits = philox(probe == 0 ? probes.openingCounter() : probes.counter(probe / 4), r_.random.seed);
      const u32 word = bits.word(probe == 0 ? probes.search % 4 : (probe - 1) % 4);
      if (probes.isFair(word) && holdsOne(probes.slot(word))) return true;
    }
    giveUp();
    return false;
  }

  // What it has noted.

  __device__ bool hasGivenUp() const { return hasGivenUp_; }
  __device__ bool hasReadNumbers() const { return readsNumbers_; }
  /// Or more than it could note.
  __device__ bool hasReadEverything() const { return readsEverything_; }
  __device__ u32 readingCount() const { return count_; }
  __device__ Reading reading(u32 i) const { return readings_[i]; }

  /// Calls visit(the states that were sought).
  template <class Visit>
  __device__ void forEachSearch(const Visit& visit) const {
    for (u64 left = searches_; left != 0; left >>= maxStates)
      visit(StateSet{static_cast<u32>(left % (1U << maxStates))});
  }

 private:
  __device__ void note(Reading reading) {
    const bool isFull = count_ == std::tuple_size_v<Readings>;
    readsEverything_ = readsEverything_ || isFull;
    if (!isFull) readings_[count_++] = reading;
  }

  const Realization& r_;
  Readings& readings_;
  const NodeNumbers& numbers_;
  double time_;
  u64 searches_ = 0;  ///< up to four StateSets
  u32 count_ = 0;
  u32 lastNode_ = none, lastAspects_ = 0;
  bool readsNumbers_ = false, readsEverything_ = false, hasGivenUp_ = false;
};

}  // namespace coevo::gpu
