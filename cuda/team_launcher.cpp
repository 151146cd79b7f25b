#include "team_launcher.hpp"

#include <algorithm>

namespace coevo::gpu {
namespace {

TeamKernel functionOf(Kernel kernel) {
  COEVO_EXPECT(static_cast<u32>(kernel) < teamKernels);
  if (kernel == Kernel::Leap) return leapKernel();
  return kernel == Kernel::Pools ? poolKernel() : upkeepKernel();
}

const void* addressOf(Kernel kernel) { return reinterpret_cast<const void*>(functionOf(kernel)); }

}  // namespace

cudaError_t prepare(Kernel kernel) {
  // The limit belongs to the process, so it is always the same. Threads could otherwise lower it for one another.
  const auto bytes = static_cast<int>(limitsOfCurrentDevice().sharedBytesPerBlock);
  return cudaFuncSetAttribute(addressOf(kernel), cudaFuncAttributeMaxDynamicSharedMemorySize, bytes);
}

TeamLauncher::TeamLauncher(Kernel kernel, const Job& job, const Layout& layout, u32 count, const Tuning& tuning)
    : kernel_(kernel),
      limits_(limitsOfCurrentDevice()),
      shape_(chooseShape(kernel, job, layout, count, limits_, tuning)),
      mostTeams_(std::min(count, limits_.multiprocessors * (mostLanesOf(kernel) / shape_.lanes) / shape_.blocks)) {}

u32 TeamLauncher::residentTeams() const {
  check(prepare(kernel_), "loading a kernel");
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, addressOf(kernel_), static_cast<int>(shape_.lanes),
                                                      shape_.sharedBytes),
        "asking for a kernel's occupancy");
  return limits_.multiprocessors * static_cast<u32>(blocks) / shape_.blocks;
}

void TeamLauncher::launchOn(const BatchView& all, std::byte* memory, Arrivals* arrivals, const Course& course,
                            const Recording& recording, const Pacing& pacing) {
  if (teams_ == 0) teams_ = std::min(mostTeams_, residentTeams());
  const Teams teams{shape_, memory, arrivals};
  const u32 atOnce = limits_.hasWatchdog ? teams_ : all.count;
  for (BatchView some = all; some.first < all.count; some.first += some.count) {
    some.count = std::min(atOnce, all.count - some.first);
    const LaunchShape grid{dim3(std::min(teams_, some.count), shape_.blocks), shape_.lanes, shape_.sharedBytes,
                           shape_.blocks > 1};
    launch("a kernel for teams", functionOf(kernel_), grid, some, teams, course, recording, pacing);
  }
}

}  // namespace coevo::gpu
