// Realizations that are resident on the current device together.
#pragma once

#include "coevo/engine/gpu_backend.hpp"
#include "kernels.hpp"

namespace coevo::gpu {

/// What all of a job's realizations share, on the device.
struct DeviceJob {
  explicit DeviceJob(const Job& job);

  DeviceArray<Link> givenLinks;
  DeviceArray<State> givenStates;
  DeviceArray<ChainRecipe> recipes;
  DeviceArray<WalkStep> steps;
  DeviceArray<u32> stepStarts;
  Start start;
  ChainPlan chains;
};

class Batch {
 public:
  enum class Ending { Finished, Outgrown, Stopped };

  /// Throws std::bad_alloc if the device cannot hold `size` realizations.
  Batch(const Job& job, const DeviceJob& onDevice, const Layout& layout, u32 size, const Tuning& tuning);

  static u64 bytesEach(const Layout& layout) { return layout.bytes + sizeof(u32) + sizeof(Tenant); }
  /// Of the current device's free memory, what batches may take.
  static u64 usableMemory();
  /// For a realization that does not fit in that, with `besides` more bytes.
  static InputError refusal(const Job& job, const Layout& layout, u64 besides, const Device& device);

  u32 size() const { return size_; }

  /// Gives the first slabs to at most size() tenants. `rules` is on the device.
  BatchView admit(const std::vector<Tenant>& tenants, const Rules* rules);
  void start(const BatchView& all) const;

  struct Hooks {
    std::function<void(u32)> onSample;  ///< with the counts in the slabs
    /// Told, between launches, the realizations' worth that is done. False stops them.
    std::function<bool(double)> onProgress;
    std::function<void()> beforeCompaction = {};  ///< of any
  };

  /// Takes all through these samples.
  Ending run(const BatchView& all, Span samples, const Hooks& hooks) const;

  /// After a stop, brings each to where a snapshot can be taken, unless one outgrows its slots on the way.
  Ending pause(const BatchView& all) const;

 private:
  void chooseShapes(const Tuning& tuning);
  /// `end` is the time at which a realization is done.
  Ending advance(const BatchView& all, double until, double end, const Hooks& hooks) const;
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
  DeviceArray<Tenant> tenants_;
  DeviceArray<u32> listed_;
  EventShape leapShape_{}, directShape_{};
  u32 slice_ = 0;
};

}  // namespace coevo::gpu
