// A job that sees events takes each by itself, with the engine's own code. The lanes only find the next one together.
#pragma once

#include "coevo/engine/witness.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// Each lane looks at one of the leap's next candidates, and the leap moves on to the first of which mayAct(its number)
/// is true. Gives whether there was one.
template <class MayAct>
__device__ __forceinline__ bool skipIdleCandidates(BlockTeam& team, const Realization& r, const MayAct& mayAct) {
  LeapPlan& plan = r.status->leap;
  const auto count = static_cast<u32>(lesser<u64>(team.size(), plan.end - plan.next));
  const bool acts = team.rank() < count && mayAct(plan.next + team.rank());
  const u32 idle = team.min(acts ? team.rank() : count);
  if (team.leads()) plan.next += idle;
  team.sync();
  return idle < count;
}

}  // namespace coevo::gpu
