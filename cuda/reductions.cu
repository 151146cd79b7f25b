// Thrust's reduction over the realizations of a batch.
#include <thrust/iterator/counting_iterator.h>
#include <thrust/transform_reduce.h>

#include <thrust_policy.cuh>

#include "kernels.hpp"

namespace coevo::gpu {
namespace {

struct SurveyOne {
  BatchView batch;

  COEVO_FN Survey operator()(u32 slab) const {
    const Assignment& assignment = batch.assignments[slab];
    if (!assignment.isBuilt) return {.unfinished = 1};
    const Status& status = *batch.inSlab(slab).status;
    const u32 unfinished = assignment.nextSample < assignment.endSample ? 1 : 0;
    return {.unfinished = unfinished,
            .midway = status.task != Task::Sample ? 1U : 0U,
            .anyOutgrown = status.task == Task::Outgrown,
            .anyOverflowed = status.countOverflowed != 0,
            .anyAdvanced = assignment.hasAdvanced,
            .awaited = unfinished << static_cast<u32>(assignment.awaits),
            .events = static_cast<const EventCounts&>(status),
            .firstWithFault = status.hasFault ? slab : none};
  }
};

struct CombineSurveys {
  COEVO_FN Survey operator()(const Survey& a, const Survey& b) const {
    return {.unfinished = a.unfinished + b.unfinished,
            .midway = a.midway + b.midway,
            .anyOutgrown = a.anyOutgrown || b.anyOutgrown,
            .anyOverflowed = a.anyOverflowed || b.anyOverflowed,
            .anyAdvanced = a.anyAdvanced || b.anyAdvanced,
            .awaited = a.awaited | b.awaited,
            .events = a.events + b.events,
            .firstWithFault = lesser(a.firstWithFault, b.firstWithFault)};
  }
};

}  // namespace

Survey survey(const BatchView& batch) {
  const thrust::counting_iterator<u32> slabs(batch.first);
  try {
    return withThrust([&](auto policy) {
      return thrust::transform_reduce(policy, slabs, slabs + batch.count, SurveyOne{batch}, Survey(), CombineSurveys());
    });
  } catch (const std::bad_alloc&) {
    // Thrust calls every failure of cudaMalloc a lack of memory, and that call also fails after a kernel's fault.
    check(cudaDeviceSynchronize(), "a kernel");
    throw;
  }
}

}  // namespace coevo::gpu
