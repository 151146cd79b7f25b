// Realizations that are resident on the current device together.
#pragma once

#include "coevo/engine/crew.hpp"
#include "coevo/engine/gpu_backend.hpp"
#include "kernels.hpp"

namespace coevo::gpu {

/// A job's constant data on the device, and the sums of one batch.
struct DeviceJob {
  explicit DeviceJob(const Job& job);

  DeviceArray<Rules> rules;
  DeviceArray<Link> givenLinks;
  DeviceArray<State> givenStates;
  DeviceArray<ChainRecipe> recipes;
  DeviceArray<WalkStep> steps;
  DeviceArray<u32> stepStarts;
  DeviceArray<Moment> moments;
  DeviceArray<Wide> sums;
  Start start;
  ChainPlan chains;
};

class Batch {
 public:
  enum class Ending { Finished, Outgrown, Stopped };

  /// Throws std::bad_alloc if the device cannot hold `size` realizations.
  Batch(const Job& job, const DeviceJob& onDevice, Capacity capacity, u32 size, const Tuning& tuning);

  static u64 bytesEach(const Job& job, Capacity capacity) { return job.layout(capacity).bytes + sizeof(u32); }
  u32 size() const { return size_; }

  /// Runs at most size() realizations, and adds them to `totals` if all finish. Calls `onProgress` between
  /// launches with the realizations' worth that is done, and stops if that returns false.
  Ending run(Crew::Range range, Totals& totals, const std::function<bool(double)>& onProgress);

 private:
  void chooseShapes(const Tuning& tuning);
  Ending advance(const BatchView& all, double until, const std::function<bool(double)>& onProgress) const;
  void perform(const BatchView& view, const Survey& wanted, double until) const;

  /// Calls launchOne with parts of the view, so that no launch keeps the device for long.
  template <class Launch>
  void inSlices(BatchView view, const Launch& launchOne) const {
    for (u32 left = view.count; left > 0; left -= view.count, view.listed += view.count) {
      view.count = lesser(left, slice_);
      launchOne(view);
    }
  }

  const Job& job_;
  const DeviceJob& onDevice_;
  Layout layout_;
  u32 size_;
  DeviceArray<std::byte> slabs_;
  DeviceArray<u32> listed_;
  EventShape leapShape_{}, directShape_{};
  u32 slice_ = 0;
};

}  // namespace coevo::gpu
