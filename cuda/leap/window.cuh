// One window of `leap` as a lane sees it: its own candidates, and the network at any candidate's moment.
#pragma once

#include "leap/tables.cuh"
#include "team/partners.cuh"
#include "team/stop.cuh"

namespace coevo::gpu {

/// Some of a lane's own candidates, as a bit for each.
class Selection {
 public:
  __device__ Selection(u32 first, u32 bits) : first_(first), bits_(bits) {}

  __device__ u32 count() const { return __popc(bits_); }
  __device__ bool has(u32 candidate) const { return (bits_ >> (candidate - first_) & 1) != 0; }
  __device__ void add(u32 candidate) { bits_ |= 1U << (candidate - first_); }
  __device__ Selection operator|(Selection other) const { return {first_, bits_ | other.bits_}; }

  /// From the last, since a GPU finds the highest bit the faster.
  template <class Visit>
  __device__ void forEach(const Visit& visit) const {
    for (u32 left = bits_; left != 0;) {
      const u32 bit = bitWidth(left) - 1;
      left ^= 1U << bit;
      visit(first_ + bit);
    }
  }

  /// A whole warp: as forEach(), but its lanes take equal shares of all that they have selected. `list` has a byte for
  /// each candidate of the window.
  template <class Visit>
  __device__ void shareOut(u8* list, const Visit& visit) const {
    const u32 ofWarp = __shfl_sync(allLanes, first_, 0);
    u32 listed = 0;
    u32 left = bits_;
    for (u32 havers = __ballot_sync(allLanes, left != 0); havers != 0; havers = __ballot_sync(allLanes, left != 0)) {
      const u32 place = listed + __popc(havers & ((1U << laneInWarp()) - 1));
      const u32 bit = bitWidth(left | 1) - 1;
      if (left != 0) list[ofWarp + place] = static_cast<u8>(first_ + bit - ofWarp);
      left &= ~(1U << bit);
      listed += __popc(havers);
    }
    BlockTeam::syncWarp();
    COEVO_NOT_UNROLLED
    for (u32 place = laneInWarp(); place < listed; place += warpLanes) visit(ofWarp + list[ofWarp + place]);
  }

  template <class Visit>
  __device__ void inOrder(const Visit& visit) const {
    for (u32 left = bits_; left != 0; left &= left - 1) visit(first_ + lowestBit(left));
  }

 private:
  u32 first_, bits_;
};

/// Calls visit(offset) for 0, and for 4 if there are more than four. Half of the lanes take the two in the other order,
/// so that a warp's accesses fall in different banks of shared memory.
template <class Visit>
__device__ void forEachFour(u32 candidates, const Visit& visit) {
  const u32 step = candidates > 4 ? 4 : 0;
  const u32 start = afresh(threadIdx.x) & step;
  u32 offset = start;
  COEVO_NOT_UNROLLED
  do {
    visit(offset);
    offset ^= step;
  } while (offset != start);
}

/// Candidates are numbered from the first of the block of random bits in which the window begins.
template <bool InSharedMemory>
struct LeapWindow {
  const Realization& r;
  LeapTables<InSharedMemory> tables;
  PackedStates states;
  u64 base;  ///< the index of candidate 0 in the realization's draws
  Span all;
  Span own;                  ///< one, four or eight, which follow those of the lane before
  u32 nodeSlots, linkSlots;  ///< at the start

  __device__ LeapWindow(const Realization& realization, const Workspace& space, u32 set, u32 size)
      : r(realization),
        tables(space, set),
        states(realization, space.shape()),
        base(status().leap.next / 4 * 4),
        all{static_cast<u32>(status().leap.next % 4), static_cast<u32>(lesser<u64>(size, status().leap.end - base))},
        own(shareOf(all.end)),
        nodeSlots(status().nodeSlots),
        linkSlots(status().linkSlots) {}

  __device__ Status& status() const { return tables.status(r); }
  __device__ LeapControl& control() const { return tables.control(); }
  __device__ const Rule& ruleOf(Outcome outcome) const { return r.rules->list[outcome.rule()]; }

  __device__ Selection noCandidates() const { return {own.begin / 4 * 4, 0}; }

  /// The lane's candidates among these to which test(the first of four) gives a bit.
  template <class Test>
  __device__ Selection selectBy(Span among, const Test& test) const {
    const u32 first = own.begin / 4 * 4;
    const Span wanted{greater(own.begin, among.begin), lesser(own.end, among.end)};
    if (wanted.begin >= wanted.end) return noCandidates();
    u32 bits = 0;
    forEachFour(wanted.end - first, [&](u32 offset) { bits |= test(first + offset) << offset; });
    return {first, bits & ((1U << (wanted.end - first)) - (1U << (wanted.begin - first)))};
  }

  /// Those with any of the flags.
  __device__ Selection select(u32 end, u32 flags) const {
    return selectBy({all.begin, end}, [&](u32 first) {
      const Four<Outcome> outcomes = tables.outcomesFrom(first);
      u32 bits = 0;
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) bits |= outcomes[i].has(flags) ? 1U << i : 0;
      return bits;
    });
  }

  /// Whether a candidate among these edits the key, with any of the flags.
  __device__ bool isEdited(u32 key, Span among, u32 flags = Outcome::anySite) const {
    bool found = false;
    tables.forEachEdit(key, [&](u32 editor, Outcome outcome) {
      found = found || (editor >= among.begin && editor < among.end && outcome.has(flags));
    });
    return found;
  }

  /// The outcome of the last candidate before this one that edits the key. It has no site if there is none.
  __device__ Outcome latestEdit(u32 key, u32 candidate) const {
    Outcome latest;
    u32 from = 0;
    tables.forEachEdit(key, [&](u32 editor, Outcome outcome) {
      if (editor >= candidate || editor < from) return;
      latest = outcome;
      from = editor;
    });
    return latest;
  }

  __device__ StateCode stateAt(u32 candidate, u32 node) const {
    const StateCode atStart = states.code(node);
    const Outcome latest = tables.mayHaveEdits(node) != 0 ? latestEdit(node, candidate) : Outcome();
    return latest.site() == NoSite ? atStart : latest.result();
  }

  /// Whether the link was there at the start, and still is. Links made since are for LeapTables::claimLink() to find.
  __device__ bool hasOldLinkAt(u32 candidate, Link link) const {
    const u32 slot = LinkSet(r).slotOf(link);
    return slot != none && !isEdited(keyOfSlot(slot), {0, candidate});
  }

 private:
  /// Every block has a like share, however few candidates there are.
  static __device__ Span shareOf(u32 size) {
    const u32 fours = (size + 3) / 4;
    const u32 ofBlock = InSharedMemory ? fours : (fours + gridDim.y - 1) / gridDim.y;
    const u32 ofLane = ofBlock > blockDim.x ? 8 : 4 * ofBlock > blockDim.x ? 4 : 1;
    COEVO_ASSERT(4 * ofBlock <= ofLane * blockDim.x);
    const u32 end = 4 * lesser((blockIdx.y + 1) * ofBlock, fours);
    const u32 first = lesser(4 * blockIdx.y * ofBlock + threadIdx.x * ofLane, end);
    return {first, lesser(first + ofLane, end)};
  }
};

}  // namespace coevo::gpu
