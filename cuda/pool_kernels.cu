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

}  // namespace

TeamKernel poolKernel() { return takeTurns<Kernel::Pools, PoolTasks>; }

}  // namespace coevo::gpu
