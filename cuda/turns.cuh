// A team's work in one launch. In each turn its leader gives an order, and the team carries it out.
#pragma once

#include "orders.cuh"

namespace coevo::gpu {

/// The team's realization. The addresses within it are worked out from here on; see afresh().
__device__ inline Realization inHand(const Launch& launch) {
  Realization realization = launch.batch.inSlab(afresh(Workspace::ofBlock().slab));
  if (BlockTeam::isOneBlock()) realization.status = &Workspace::ofBlock().status;
  return realization;
}

/// Each turn makes its team anew, so that few registers are held from one task through the next.
/// `Tasks` carries out the orders of its kernel.
template <Kernel Own, class Tasks>
class Turns {
 public:
  __device__ explicit Turns(const Launch& launch) : launch_(launch) {}

  __device__ __forceinline__ void takeAll() const {
    BlockScratch& ofBlock = Workspace::ofBlock();
    if (BlockTeam::leadsBlock()) {
      ofBlock.slab = launch_.batch.first + blockIdx.x;
      ofBlock.barrierLine = 0;
    }
    for (;;) {
      team().sync();
      if (unanimous(ofBlock.slab >= launch_.batch.first + launch_.batch.count)) return;
      takeThoseOfOneRealization();
      if (BlockTeam::leadsBlock()) ofBlock.slab += gridDim.x;
    }
  }

 private:
  __device__ Workspace space() const {
    return {launch_.teams.shape, launch_.teams.memory + blockIdx.x * launch_.teams.shape.globalBytes};
  }
  __device__ BlockTeam team() const { return {space(), launch_.teams.arrivals[blockIdx.x]}; }

  /// Until it has reached its end, or must leave the launch.
  __device__ __forceinline__ void takeThoseOfOneRealization() const {
    const Realization r = inHand(launch_);
    if (BlockTeam::leadsBlock()) {
      Workspace::ofBlock().window = space().shape().window;
      Workspace::ofBlock().statesArePacked = false;
      Workspace::ofBlock().isWitnessed = r.isWitnessed();
      Workspace::ofBlock().needsLinkSet = r.rules->needsLinkSet;
    }
    for (bool isFirst = true;; isFirst = false) {
      if (BlockTeam::leads()) giveOrder(r, isFirst);
      BlockTeam own = team();
      own.sync();
      const Order order = space().control().order;
      if (unanimous(order.kind == Order::Leave)) return;
      Tasks::perform(own, r, launch_, order);
      own.sync();
    }
  }

  __device__ __forceinline__ void giveOrder(const Realization& r, bool isFirst) const {
    const Workspace own = space();
    const Orders<Own> orders(own, r, launch_);
    Order& order = own.control().order = {Order::Leave, Task::Start, 0};
    if (isFirst && !orders.arrive()) return;
    order = orders.next();
    if (order.kind == Order::Leave) orders.depart();
  }

  const Launch& launch_;
};

/// Each of the kernels for teams.
template <Kernel Own, class Tasks>
__global__ void __launch_bounds__(mostLanesOf(Own), 1)
    takeTurns(const __grid_constant__ BatchView batch, const __grid_constant__ Teams teams,
              const __grid_constant__ Course course, const __grid_constant__ Recording recording,
              const __grid_constant__ Pacing pacing) {
  const Launch launch{batch, teams, course, recording, pacing};
  Turns<Own, Tasks>(launch).takeAll();
}

}  // namespace coevo::gpu
