// The kernel for the leaps of `pools`, under any rules.
#include "pools/pool_turn.cuh"

namespace coevo::gpu {
namespace {

struct PoolTasks {
  /// The caller syncs.
  static __device__ __forceinline__ void perform(BlockTeam& team, const Realization& /*r*/, const Launch& launch,
                                                 Order /*order*/) {
    PoolTurn(team, launch).take();
  }
};

__global__ void __launch_bounds__(mostLanesOf(Kernel::Pools), 1)
    takePoolTurns(const __grid_constant__ BatchView batch, const __grid_constant__ Teams teams,
                  const __grid_constant__ Course course, const __grid_constant__ Recording recording,
                  const __grid_constant__ Pacing pacing) {
  const Launch launch{batch, teams, course, recording, pacing};
  Turns<Kernel::Pools, PoolTasks>(launch).takeAll();
}

}  // namespace

TeamKernel poolKernel() { return takePoolTurns; }

}  // namespace coevo::gpu
