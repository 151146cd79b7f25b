// A team's working memory under `leap`.
#pragma once

#include "leap/outcome.cuh"

namespace coevo::gpu {

/// Four neighbouring items, which a lane reads or writes at once.
template <class T>
struct alignas(16) Four {
  std::array<T, 4> items;

  __device__ T& operator[](u32 i) { return items[i]; }
  __device__ const T& operator[](u32 i) const { return items[i]; }

  /// Unlike an index that the compiler does not know, it leaves the four in registers.
  __device__ T pick(u32 i) const {
    const T low = i == 0 ? items[0] : items[1];
    const T high = i == 2 ? items[2] : items[3];
    return i < 2 ? low : high;
  }
};

/// A key names a node, as its number does, or a link slot.
__device__ inline u32 keyOfSlot(u32 slot) { return slot | 1U << 31; }
__device__ inline bool namesSlot(u32 key) { return key >> 31 != 0; }
__device__ inline u32 slotOfKey(u32 key) { return key % (1U << 31); }

/// The kind of memory is known when it is compiled, which makes its addresses short and its atomics quick.
template <bool InSharedMemory>
class LeapTables {
 public:
  /// Global memory has two sets of the tables that a window must find empty. The windows use them in turn.
  __device__ LeapTables(const Workspace& space, u32 set)
      : space_(space), shape_(space.shape().leap), ofSet_(InSharedMemory ? 0 : set * shape_.clearedBytes) {}

  __device__ const LeapShape& shape() const { return shape_; }
  __device__ LeapControl& control() const { return *at<LeapControl>(shape_.control); }
  __device__ Status& status(const Realization& r) const {
    return InSharedMemory ? Workspace::ofBlock().status : *r.status;
  }

  // For the whole leap.

  __device__ BandRun* runs() const { return at<BandRun>(shape_.runs); }
  __device__ Four<u32>* bandEnds() const { return at<Four<u32>>(shape_.bandEnds); }  ///< of the runs
  __device__ BandRemainder* remainders() const { return at<BandRemainder>(shape_.remainders); }
  __device__ Outcome* ruleTable() const { return at<Outcome>(shape_.ruleTable); }
  __device__ Outcome lookUp(u32 band, StateCode first, StateCode second) const {
    const u32 codes = space_.shape().states + 1;
    return ruleTable()[(band * codes + first) * codes + second];
  }

  // By candidate. A `first` is a multiple of four.

  __device__ Outcome& outcome(u32 candidate) const { return at<Outcome>(shape_.rows)[candidate]; }
  __device__ u32& key(Site site, u32 candidate) const { return at<u32>(shape_.rows)[site * shape_.window + candidate]; }
  __device__ Four<Outcome>& outcomesFrom(u32 first) const { return reinterpret_cast<Four<Outcome>&>(outcome(first)); }
  __device__ Four<u32>& keysFrom(Site site, u32 first) const { return reinterpret_cast<Four<u32>&>(key(site, first)); }

  /// Others may be looking at it.
  __device__ void revise(u32 candidate, Outcome outcome) const {
    atomicExch(at<u32>(shape_.rows) + candidate, outcome.word());
  }
  static __device__ u32 glimpseOf(const u32& word) { return glimpse<InSharedMemory>(word); }

  // Lists of shape().listRoom() items. The searches take the place of the filter of revised keys.

  __device__ Search* searches() const { return at<Search>(shape_.revised + ofSet_); }
  __device__ u32* targets() const { return at<u32>(shape_.targets); }
  __device__ u32* makersOfLinks() const { return at<u32>(shape_.makersOfLinks); }

  /// For Selection::shareOut(), before there are targets.
  __device__ u8* doubtful() const { return at<u8>(shape_.targets); }

  // The edits. A hash table holds them, and two filters tell quickly that a key has none, or none that was revised.
  // Candidates fall evenly on the slots, so the filters need no hash. A key has a mark for one edit, and one for more.

  __device__ void clear(const BlockTeam& team) const {
    forEach(team, shape_.clearedBytes / 16, [&](u32 i) { at<Four<u32>>(shape_.cells + ofSet_)[i] = {}; });
  }

  /// Enters the candidate as one that edits its site. An entry is confirmed by the candidate's
  /// outcome when it is read, so none is ever erased.
  __device__ void file(u32 candidate, Site site) const {
    const u32 edited = key(site, candidate);
    const u32 marks = atomicOr(&marksFor(edited), 1U << shiftOf(edited));
    u32 cell = homeOf(edited);
    while (atomicCAS(cells() + cell, 0U, candidate << 2 | site) != 0) cell = after(cell);
    if ((marks >> shiftOf(edited) & 1) != 0) atomicOr(&marksFor(edited), 2U << shiftOf(edited));
  }

  /// 0 shows that the key has no edit, or none but the asker's own. Keys may share their marks.
  __device__ u32 mayHaveEdits(u32 key, bool besidesOwn = false) const { return markIn(marksOf(key), key, besidesOwn); }
  __device__ u32 marksOf(u32 key) const { return glimpseOf(marksFor(key)); }
  static __device__ u32 markIn(u32 marks, u32 key, bool besidesOwn) {
    return marks >> (shiftOf(key) + (besidesOwn ? 1 : 0)) & 1;
  }

  /// Calls visit(candidate, its outcome) for the key's edits, in no order, and perhaps twice for one.
  template <class Visit>
  __device__ void forEachEdit(u32 edited, const Visit& visit) const {
    u32 cell = homeOf(edited);
    for (u32 entry = glimpseOf(cells()[cell]); entry != 0;) {
      const u32 candidate = entry >> 2;
      const auto site = static_cast<Site>(entry % 4);
      const u32 itsKey = key(site, candidate);
      const Outcome found(glimpseOf(at<u32>(shape_.rows)[candidate]));
      cell = after(cell);
      entry = glimpseOf(cells()[cell]);
      if (itsKey == edited && found.site() == site) visit(candidate, found);
    }
  }

  /// The passes use the parts of this filter in turn: each writes its own, reads the last, and clears the next.
  static constexpr u32 revisedParts = 4;
  __device__ u32& revisedWordOf(u32 key, u32 pass) const {
    return revisedIn(pass)[key / 32 & (shape_.listRoom() / 2 - 1)];
  }
  __device__ void markRevised(u32 key, u32 pass) const { atomicOr(&revisedWordOf(key, pass), 1U << key % 32); }
  __device__ void clearRevised(const BlockTeam& team, u32 pass) const {
    forEach(team, shape_.listRoom() / 2, [&](u32 i) { revisedIn(pass)[i] = 0; });
  }

  /// Enters a link that the candidate makes. If it meets others that may make the same, it calls meet(the later one).
  /// Of any two with one link, the second to come passes over the first.
  template <class Meet>
  __device__ void claimLink(u32 candidate, Link link, const Meet& meet) const {
    const u64 hash = LinkSet::hashOf(link);
    const u32 candidateMask = (2U << shape_.tableBits) - 1;
    const u32 entry = (static_cast<u32>(hash) & ~candidateMask) | (candidate + 1);
    const u32 cellMask = 2 * shape_.listRoom() - 1;
    for (auto cell = static_cast<u32>(hash >> 40);; ++cell) {
      const u32 other = atomicCAS(at<u32>(shape_.newLinks + ofSet_) + (cell & cellMask), 0U, entry);
      if (other == 0) return;
      if ((other ^ entry) <= candidateMask) meet(greater(candidate, (other & candidateMask) - 1));
    }
  }

 private:
  template <class T>
  __device__ T* at(u32 offset) const {
    return reinterpret_cast<T*>((InSharedMemory ? sharedMemory() : space_.globalMemory()) + offset);
  }

  __device__ u32* revisedIn(u32 pass) const {
    return at<u32>(shape_.revised + ofSet_) + pass % revisedParts * (shape_.listRoom() / 2);
  }
  __device__ u32& marksFor(u32 key) const {
    return at<u32>(shape_.marks + ofSet_)[key / 16 & ((1U << shape_.tableBits) - 1)];
  }
  __device__ u32* cells() const { return at<u32>(shape_.cells + ofSet_); }
  __device__ u32 homeOf(u32 key) const { return Buckets::mixed(key) >> (31 - shape_.tableBits); }
  __device__ u32 after(u32 cell) const { return (cell + 1) & ((2U << shape_.tableBits) - 1); }

  static __device__ u32 shiftOf(u32 key) { return key % 16 * 2; }

  Workspace space_;
  const LeapShape& shape_;
  u32 ofSet_;
};

}  // namespace coevo::gpu
