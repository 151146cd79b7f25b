// The kernel for general rules. Each realization has one lane, which takes its candidates in order.
#include <lanes.cuh>

#include "coevo/engine/general/thinning.hpp"
#include "kernels.hpp"

namespace coevo::gpu {
namespace {

/// See GeneralThinning.
class PlainHelper {
 public:
  __device__ explicit PlainHelper(const Realization& r) : r_(r) {}

  static __device__ void expect(const CandidateRates& /*rates*/, double /*count*/) {}
  static __device__ Sprint sprint(const ListedNetwork& /*network*/, double /*stop*/, u32 /*most*/) { return {}; }
  __device__ double waitOf(u64 number, const ListedNetwork& /*network*/) {
    number_ = number;
    candidate_ = GeneralCandidate::of(r_.random.block(Purpose::GeneralCandidate, number, 0),
                                      r_.random.block(Purpose::GeneralCandidate, number, 1));
    return candidate_.wait;
  }
  __device__ GeneralCandidate candidate() const { return candidate_; }
  __device__ PickBits pickBits() const { return {r_.random, number_, candidate_.firstPick}; }
  static __device__ Shortcut shortcut(const ListedNetwork& /*network*/) { return {Shortcut::Unknown}; }
  __device__ double rateAt(const ListedNetwork& network, u32 index, const NamedNodes& nodes) const {
    return engine::rateAt(network, r_.rules->general.list[index], nodes);
  }
  static __device__ void see(u32 /*rule*/, const Deed& /*deed*/) {}

 private:
  const Realization& r_;
  u64 number_ = 0;
  GeneralCandidate candidate_{};
};

/// A block is one warp.
__global__ void generalKernel(const __grid_constant__ BatchView batch, const __grid_constant__ Course course,
                              const __grid_constant__ Givens givens, bool windsDown, u32 steps, u32 lanesInUse) {
  const u32 slab = blockIdx.x * lanesInUse + threadIdx.x;
  if (threadIdx.x >= lanesInUse || slab >= batch.count) return;
  const Assignment& assignment = batch.assignments[slab];
  const Realization r = batch.inSlab(slab);
  if (!assignment.isBuilt || r.status->task != Task::General) return;
  PlainHelper helper(r);
  runGeneralRules(helper, r, givens, course.chains, windsDown ? double{rightNow} : course.times[assignment.nextSample],
                  steps);
}

}  // namespace

void launchGeneralRules(const BatchView& batch, const Course& course, const Givens& givens, const Pacing& pacing) {
  COEVO_EXPECT(batch.first == 0);
  // The lanes of a warp wait for each other's branches, so they share one only if the device has no warps to spare.
  constexpr u32 warpsOfALargeDevice = 2048;
  const u32 lanes = lesser((batch.count - 1) / warpsOfALargeDevice + 1, u32{warpLanes});
  constexpr u32 candidatesOfAStep = 32;
  launch("the kernel for general rules", generalKernel, {dim3((batch.count - 1) / lanes + 1), warpLanes, 0, false},
         batch, course, givens, pacing.windsDown, candidatesOfAStep * pacing.stepsPerTurn, lanes);
}

}  // namespace coevo::gpu
