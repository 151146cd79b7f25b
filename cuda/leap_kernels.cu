// The kernel for `leap`. It takes the samples too, so a realization seldom has to leave it.
#include "leap/leap_turn.cuh"
#include "sampling.cuh"
#include "turns.cuh"

namespace coevo::gpu {
namespace {

struct LeapTasks {
  /// The caller syncs.
  static __device__ __forceinline__ void perform(BlockTeam& team, const Realization& r, const Launch& launch,
                                                 Order order) {
    const u32 steps = launch.pacing.stepsPerTurn;
    if (unanimous(order.kind == Order::RebuildSet)) return LinkSet(r).rebuild(team, steps * team.size());
    const Sampling sampling(team, r, launch);
    if (order.task == Task::Leap || sampling.countsFor(order)) PackedStates(r, team.space().shape()).pack(team);
    unanimous(order.task == Task::Leap) ? LeapTurn(team, r).take(steps) : sampling.take(order);
  }
};

}  // namespace

TeamKernel leapKernel() { return takeTurns<Kernel::Leap, LeapTasks>; }

}  // namespace coevo::gpu
