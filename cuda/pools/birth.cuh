// A birth under `pools` changes a node for each link. A warp works those out side by side.
#pragma once

#include "pools/drafts.cuh"
#include "pools/node_editor.cuh"
#include "team/partners.cuh"

namespace coevo::gpu {

struct Birth {
  u32 candidate, rule, newborn;
};

/// A whole warp. Lane i makes the edit of partner i, and the next lane that of the newborn.
__device__ __forceinline__ void attemptBirth(const Realization& r, const Workspace& space, u32 size, u32 pass,
                                             Birth birth) {
  const Rule& rule = r.rules->list[birth.rule];
  const u32 links = rule.links;
  const u32 lane = laneInWarp();
  Attempt attempt = Attempt(space, size, birth.candidate, pass).continued();
  const NodeVersions nodes(r, space.shape(), attempt);
  const u32 partner = partnerOfLane(r, r.status->leap.next + birth.candidate, birth.newborn, links,
                                    [&](u32 node) { return nodes.view(node).state != vacant; });
  const u32 firstEdit = __shfl_sync(allLanes, lane == 0 ? attempt.takePlaces(links + 1) : 0, 0);
  if (lane <= links) attempt.usePlaces(firstEdit + lane, 1);

  const NodeView newborn{birth.newborn, none, rule.result};
  const NodeView own = lane < links ? nodes.view(partner) : newborn;
  const NeighbourRows::Keepers keepers = NeighbourRows::keepersIf(nodes.owns(newborn), nodes.owns(own));
  const NodeEditor editor(r, nodes, birth.rule);
  NodeEdit edit{};
  if (lane < links && !attempt.hasGivenUp()) {
    edit =
        editor.edit({keepers.second ? NodeChange::Appends : NodeChange::Becomes, own.state, 0, own, 0, birth.newborn});
  }
  if (lane == links && !attempt.hasGivenUp()) edit = editor.beginBirth(newborn, links);
  for (u32 left = __ballot_sync(allLanes, lane < links && keepers.first); left != 0; left &= left - 1) {
    const u32 other = __shfl_sync(allLanes, partner, static_cast<int>(lowestBit(left)));
    if (lane == links && !attempt.hasGivenUp()) editor.giveToNewborn(edit, other);
  }

  // In the arena, the newborn's list comes before any that move.
  const u32 moved = lane < links ? edit.arenaCells() : 0;
  const u32 before = nodes.rows().startingRoom(links) + warpSumThrough(moved) - moved;
  if (lane <= links && !attempt.hasGivenUp()) editor.file(edit, lane < links ? before : 0);
  Drafts(r, space, attempt).finishTogether(Draft::of(lesser(firstEdit, space.shape().edits), links + 1));
}

}  // namespace coevo::gpu
