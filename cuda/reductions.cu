// Thrust algorithms over the realizations of a batch.
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/discard_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/remove.h>
#include <thrust/sequence.h>
#include <thrust/tabulate.h>
#include <thrust/transform_reduce.h>

#include <thrust_policy.cuh>

#include "kernels.hpp"

namespace coevo::gpu {
namespace {

struct SurveyOne {
  BatchView batch;

  COEVO_FN Survey operator()(u32 slab) const {
    const Status& status = *batch.inSlab(slab).status;
    return {1U << static_cast<u32>(status.task),
            status.countOverflowed,
            status.index == WorkArea::LinkSetDue,
            status.time,
            status.events,
            status.directEvents,
            status.poolEvents,
            status.rounds,
            status.roundCandidates};
  }
};

struct CombineSurveys {
  COEVO_FN Survey operator()(const Survey& a, const Survey& b) const {
    return {a.tasks | b.tasks,
            a.countOverflowed | b.countOverflowed,
            a.setIsDue || b.setIsDue,
            a.time + b.time,
            a.events + b.events,
            a.directEvents + b.directEvents,
            a.poolEvents + b.poolEvents,
            a.rounds + b.rounds,
            a.roundCandidates + b.roundCandidates};
  }
};

struct HasArrived {
  BatchView batch;

  COEVO_FN bool operator()(u32 slab) const { return batch.inSlab(slab).status->task == Task::Sample; }
};

// Term i is moment i / count of realization i % count.
struct MomentOfTerm {
  u32 count;

  COEVO_FN u32 operator()(u64 term) const { return static_cast<u32>(term / count); }
};

struct ValueOfTerm {
  BatchView batch;
  const Moment* moments;

  COEVO_FN Wide operator()(u64 term) const {
    return moments[term / batch.count].of(batch[static_cast<u32>(term % batch.count)].counts());
  }
};

struct CountOfTerm {
  BatchView batch;
  u32 chains;

  COEVO_FN u64 operator()(u64 term) const { return batch[static_cast<u32>(term / chains)].counts()[term % chains]; }
};

}  // namespace

Survey survey(const BatchView& batch) {
  return withThrust([&](auto policy) {
    return thrust::transform_reduce(policy, batch.listed, batch.listed + batch.count, SurveyOne{batch}, Survey(),
                                    CombineSurveys());
  });
}

void listAll(u32* listed, u32 count) {
  withThrust([&](auto policy) { thrust::sequence(policy, listed, listed + count); });
}

u32 dropArrived(const BatchView& batch, u32* listed) {
  return withThrust([&](auto policy) {
    return static_cast<u32>(thrust::remove_if(policy, listed, listed + batch.count, HasArrived{batch}) - listed);
  });
}

void gatherCounts(const BatchView& batch, u32 chains, u64* counts) {
  withThrust([&](auto policy) {
    thrust::tabulate(policy, counts, counts + u64{chains} * batch.count, CountOfTerm{batch, chains});
  });
}

void sumMoments(const BatchView& batch, const Moment* moments, u32 momentCount, Wide* sums) {
  const thrust::counting_iterator<u64> terms(0);
  const auto keys = thrust::make_transform_iterator(terms, MomentOfTerm{batch.count});
  const auto values = thrust::make_transform_iterator(terms, ValueOfTerm{batch, moments});
  withThrust([&](auto policy) {
    thrust::reduce_by_key(policy, keys, keys + i64{momentCount} * batch.count, values, thrust::make_discard_iterator(),
                          sums);
  });
}

}  // namespace coevo::gpu
