// The candidates of a leap. They depend on the leap's plan, and not on what happens during it.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// A band, and a slot of the link array or the state array, as the band says.
struct Candidate {
  u32 band, slot;
};

/// A candidate is a 63-bit choice of band and a 64-bit choice of slot. The upper 32 bits of each nearly
/// always settle it, so one Philox block serves two candidates and the rest is drawn only when it matters.
class CandidatePool {
 public:
  COEVO_FN explicit CandidatePool(const Realization& realization) : r_(realization) {}

  COEVO_FN u32 firstLink() const { return r_.status->inertLinks; }
  COEVO_FN u32 links() const { return r_.status->leap.linkEnd - firstLink(); }
  COEVO_FN u32 nodes() const { return r_.status->leap.nodePool; }
  COEVO_FN bool isLinkBand(u32 band) const { return band < r_.rules->bands.linkEnd; }

  COEVO_FN Candidate draw(u64 index) const {
    const Block bits = r_.random.block(Purpose::Candidate, index / 2);
    const u32 bandWord = index % 2 == 0 ? bits.x : bits.z;
    const u32 slotWord = index % 2 == 0 ? bits.y : bits.w;
    u32 band = 0;
    bool onEdge = false;
    for (u32 cut = 0; cut + 1 < r_.rules->bands.count; ++cut) {
      band += bandWord > r_.cuts().upper[cut] ? 1 : 0;
      onEdge |= bandWord == r_.cuts().upper[cut];
    }
    const u32 pool = poolOf(band);
    if (onEdge || slotWord * pool > ~pool) return refine(index, bandWord, slotWord);
    return {band, firstOf(band) + static_cast<u32>(u64{slotWord} * pool >> 32)};
  }

  /// The candidate from all of its bits.
  COEVO_FN Candidate refine(u64 index, u32 bandWord, u32 slotWord) const {
    const Block tail = r_.random.block(Purpose::CandidateTail, index);
    const u64 choice = (u64{bandWord} << 32 | tail.x) >> 1;
    u32 band = 0;
    while (band + 1 < r_.rules->bands.count && choice >= r_.cuts().exact[band]) ++band;
    return {band, firstOf(band) + below(u64{slotWord} << 32 | tail.y, poolOf(band))};
  }

  /// The nodes that a candidate concerns at this moment.
  COEVO_FN Link ends(Candidate candidate) const {
    return isLinkBand(candidate.band) ? r_.links()[candidate.slot] : Link{candidate.slot, candidate.slot};
  }

  COEVO_FN Action action(u32 band, Link ends) const {
    return r_.rules->bands.actions[band * linkTypes + r_.typeOf(ends)];
  }

 private:
  COEVO_FN u32 poolOf(u32 band) const { return isLinkBand(band) ? links() : nodes(); }
  COEVO_FN u32 firstOf(u32 band) const { return isLinkBand(band) ? firstLink() : 0; }

  const Realization& r_;
};

}  // namespace coevo::engine
