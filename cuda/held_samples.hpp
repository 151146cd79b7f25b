// The samples of single realizations, which wait on the device until the host takes them after a launch.
#pragma once

#include <algorithm>

#include "coevo/engine/job.hpp"
#include "kernels.hpp"

namespace coevo::gpu {

class HeldSamples {
 public:
  /// For the first `slabs` of a batch, whose assignments begin with these.
  HeldSamples(const Job& job, std::vector<Assignment> slabs)
      : countsPerSample_(job.countsPerSample()),
        samples_(samplesEach(job)),
        assignments_(std::move(slabs)),
        counts_(assignments_.size() * wordsEach()) {}

  static u64 bytesEach(const Job& job) { return u64{samplesEach(job)} * job.countsPerSample() * sizeof(u64); }

  void addTo(Recording& recording) const {
    recording.counts = counts_.data();
    recording.heldSlabs = static_cast<u32>(assignments_.size());
    recording.heldSamples = samples_;
  }

  /// As the last launch left them.
  const std::vector<Assignment>& assignments() const { return assignments_; }

  /// After each launch. Calls take(slab, sample, counts) for each new sample, in order.
  template <class Take>
  void handOver(const BatchView& all, const Take& take) {
    const std::vector<Assignment> before = assignments_;
    copyFromDevice(assignments_.data(), all.assignments, assignments_.size());
    // One copy for many slabs, since each call to the driver takes microseconds.
    const u64 slabsAtOnce = mostWordsAtOnce / wordsEach() + 1;
    std::vector<u64> counts;
    u64 first = 0;  // the slab with which they begin
    for (u32 slab = 0; slab < assignments_.size(); ++slab) {
      const Span taken{before[slab].nextSample, assignments_[slab].nextSample};
      if (taken.begin == taken.end) continue;
      if ((slab - first) * wordsEach() >= counts.size()) {
        first = slab;
        counts.resize(std::min<u64>(slabsAtOnce, assignments_.size() - first) * wordsEach());
        copyFromDevice(counts.data(), counts_.data() + first * wordsEach(), counts.size());
      }
      const u64* own = &counts[(slab - first) * wordsEach()];
      for (u32 sample = taken.begin; sample < taken.end; ++sample, own += countsPerSample_) take(slab, sample, own);
    }
  }

 private:
  static constexpr u32 mostWordsAtOnce = 1U << 16;

  static u32 samplesEach(const Job& job) {
    return std::clamp<u32>(mostWordsAtOnce / job.countsPerSample(), 1, job.times.size());
  }
  u64 wordsEach() const { return u64{samples_} * countsPerSample_; }

  u32 countsPerSample_, samples_;
  std::vector<Assignment> assignments_;
  DeviceArray<u64> counts_;  ///< by slab, then sample of this launch
};

}  // namespace coevo::gpu
