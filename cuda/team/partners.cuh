// What both kinds of window need in order to take births and screened rules.
#pragma once

#include "coevo/engine/birth.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// A warp takes a birth, with a lane for each partner and one for the newborn. One with more links is for the team.
inline constexpr u32 mostPartners = warpLanes - 1;

/// Whether more nodes are alive than the rule gives links to, whatever the candidates before this one in a window do.
__device__ inline bool surelyHasEnoughNodes(const Realization& r, u32 candidate, const Rule& rule) {
  return r.status->liveNodes > rule.links + (r.rules->hasDeaths ? candidate : 0);
}

/// A whole warp: gives lane i the partner number i that choosePartners() would find, or `none` if it has fewer.
template <class Test>
__device__ u32 partnerOfLane(const Realization& r, u64 index, u32 newborn, u32 links, const Test& isAlive) {
  COEVO_EXPECT(links <= mostPartners);
  const PartnerSource source{r, index, newborn, nullptr};
  u32 partner = none;
  for (u32 drawn = 0, taken = 0; taken < links;) {
    const u32 drawing = lesser(links - taken + links / 4, u32{warpLanes});
    const u32 draw = drawn + laneInWarp();
    const Block bits = philox(source.counter(draw / 2), r.random.seed);
    const u32 node = source.item(draw % 2 == 0 ? bits.front() : bits.back());
    u32 left = __ballot_sync(allLanes, laneInWarp() < drawing && isAlive(node));
    for (; left != 0 && taken < links; left &= left - 1) {
      const u32 next = __shfl_sync(allLanes, node, static_cast<int>(lowestBit(left)));
      const bool isNew = __ballot_sync(allLanes, partner == next) == 0;
      if (isNew && laneInWarp() == taken) partner = next;
      taken += isNew ? 1 : 0;
    }
    drawn += drawing;
  }
  return partner;
}

}  // namespace coevo::gpu
