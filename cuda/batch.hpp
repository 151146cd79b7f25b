// Realizations that are resident on the current device together.
#pragma once

#include "team_launcher.hpp"

namespace coevo::gpu {

/// What all of a job's realizations share, on the device.
struct DeviceJob {
  explicit DeviceJob(const Job& job);

  /// Roughly, with the rules and the sums.
  static u64 bytesFor(const Job& job);

  DeviceArray<Link> givenLinks;
  DeviceArray<State> givenStates;
  DeviceArray<ChainRecipe> recipes;
  DeviceArray<WalkStep> steps;
  DeviceArray<u32> stepStarts;
  DeviceArray<double> times;
  DeviceArray<LinkKind> linkKinds;
  DeviceArray<double> weights;
  DeviceArray<double> attributes;
  DeviceArray<TableRow> tableRows;
  Course course;
};

class Batch {
 public:
  enum class Ending { Finished, Outgrown, Stopped };

  /// Throws std::bad_alloc if the device cannot hold `size` realizations.
  Batch(const Job& job, const DeviceJob& onDevice, const Layout& layout, u32 size, const Tuning& tuning);

  /// The most realizations, up to `wanted`, that fit in the current device's free memory with `besides` more bytes
  /// each.
  static u32 fitting(const Job& job, const Layout& layout, u32 wanted, u64 besides, const Tuning& tuning);
  /// For a realization that does not fit.
  static InputError refusal(const Job& job, const Layout& layout, u64 besides, const Device& device,
                            const Tuning& tuning);

  u32 size() const { return size_; }

  /// Gives the first slabs to at most size() realizations. `rules` is on the device.
  BatchView admit(const std::vector<Assignment>& assignments, const Rules* rules);

  struct Hooks {
    /// Told from time to time the realizations' worth that is done. False stops them.
    std::function<bool(double)> onProgress;
    std::function<void()> afterLaunch = {};
  };

  /// Takes each realization to its last sample.
  Ending run(const BatchView& all, const Recording& recording, const Hooks& hooks);

  /// After a stop, brings each to where a snapshot can be taken, unless one outgrows its slots on the way.
  Ending pause(const BatchView& all);

  /// Leaves the Topology of each finished realization in its slab. No snapshot can be taken of those afterwards.
  void describe(const BatchView& all);

  /// As of the last round.
  const Survey& surveyed() const { return surveyed_; }

 private:
  /// Launches the kernels that have had work, waits for them, and surveys the realizations.
  void takeRound(const BatchView& all, const Recording& recording, bool windsDown, const Hooks& hooks);
  Pacing nextPacing(bool windsDown, bool describes);
  void launch(Kernel kernel, const BatchView& all, const Recording& recording, const Pacing& pacing);
  double done(const BatchView& all) const;

  const Job& job_;
  const DeviceJob& onDevice_;
  Layout layout_;
  u32 size_;
  DeviceLimits limits_;
  Tuning tuning_;
  std::vector<TeamLauncher> launchers_;  ///< by Kernel
  DeviceArray<std::byte> slabs_, teamMemory_;
  DeviceArray<Arrivals> arrivals_;
  DeviceArray<Assignment> assignments_;
  MappedArray<u32> stop_;
  MappedArray<float> done_;
  Survey surveyed_;
  u32 round_ = 0;
  u32 kernelsInUse_ = 0;  ///< a bit for each. Their code and stacks are loaded only once they have work.
};

}  // namespace coevo::gpu
