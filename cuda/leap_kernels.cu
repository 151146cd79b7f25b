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

__global__ void __launch_bounds__(mostLanesOf(Kernel::Leap), 1)
    takeLeapTurns(const __grid_constant__ BatchView batch, const __grid_constant__ Teams teams,
                  const __grid_constant__ Course course, const __grid_constant__ Recording recording,
                  const __grid_constant__ Pacing pacing) {
  const Launch launch{batch, teams, course, recording, pacing};
  Turns<Kernel::Leap, LeapTasks>(launch).takeAll();
}

}  // namespace

TeamKernel leapKernel() { return takeLeapTurns; }

}  // namespace coevo::gpu
