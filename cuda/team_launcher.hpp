// Launches one of the kernels for teams, in the shape that suits a batch.
#pragma once

#include "kernels.hpp"
#include "shape_choice.hpp"

namespace coevo::gpu {

/// Loads its code on the current device, and lets it have all the shared memory there. Gives what the driver says.
cudaError_t prepare(Kernel kernel);

class TeamLauncher {
 public:
  /// For at most `count` realizations. It does not load the kernel yet, which a driver may have to compile.
  TeamLauncher(Kernel kernel, const Job& job, const Layout& layout, u32 count, const Tuning& tuning);

  u32 mostTeams() const { return mostTeams_; }
  /// Of global memory, for all of those.
  u64 workingBytes() const { return mostTeams_ * shape_.globalBytes; }

  /// `memory` has workingBytes(), and `arrivals` are for mostTeams().
  void launchOn(const BatchView& all, std::byte* memory, Arrivals* arrivals, const Course& course,
                const Recording& recording, const Pacing& pacing);

 private:
  u32 residentTeams() const;

  Kernel kernel_;
  DeviceLimits limits_;
  TeamShape shape_;
  u32 mostTeams_;
  u32 teams_ = 0;  ///< once the kernel is loaded
};

}  // namespace coevo::gpu
