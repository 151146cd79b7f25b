// The CUDA back end, as the host code sees it. A build without nvcc has one that finds no device.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::gpu {

struct Device {
  int index = 0;
  std::string name;
  int generation = 0;  ///< as in sm_80
  int multiprocessors = 0;
  bool hasMachineCode = true;  ///< in this program. Otherwise the driver must compile the kernels, or have them cached.

  std::string title() const { return "GPU " + std::to_string(index) + " (" + name + ")"; }
};

struct DeviceSearch {
  std::vector<Device> usable;
  std::string obstacle;  ///< why there is none, or why some were left out

  void noteObstacle(const std::string& another) { obstacle += (obstacle.empty() ? "" : "; ") + another; }
};

/// False in a build without nvcc.
bool isBuiltIn();

/// It starts none, which would take a while, and keep other programs from a GPU that serves one at a time.
DeviceSearch findDevices();

/// Starts the device. Gives why it cannot be used, or cannot hold one realization of the job if that is not null, with
/// the remedy. Empty if it can.
std::string obstacleToUsing(const Device& device, const engine::Job* job);

/// The driver's and the toolkit's, in words. Only where there is a device.
std::string versions();

/// Choices that change no result. Where 0 is allowed, it leaves the choice to the back end.
struct Tuning {
  u32 lanes = 0;                 ///< in a block: a multiple of 32, or 0
  u32 blocks = 0;                ///< for each realization, or 0; no more are used than the device holds
  u32 window = 0;                ///< the most candidates that are taken at once: a power of two from 16, or 0
  bool usesSharedMemory = true;  ///< for the states and the windows, when they fit
  u32 stepsPerTurn = 256;        ///< windows, events of `direct`, or a lane's items of upkeep
  u32 turnsPerLaunch = 0;        ///< or 0
  u32 launchesBeforePause = 0;   ///< of segments, for a pause that does not depend on the clock; or 0
  std::chrono::microseconds betweenReports = engine::usualTimeBetweenReports;
};

/// Shares the realizations out among `devices`.
engine::Totals simulate(const engine::Job& job, const std::vector<Device>& devices,
                        const engine::ProgressReport& report, const Tuning& tuning = {});

/// Runs the segments, with the job's start, chains, times, seed and method. Segments of like capacity share batches.
void simulate(const engine::Job& job, const std::vector<engine::Segment*>& segments, const std::vector<Device>& devices,
              const engine::ProgressReport& report, const Tuning& tuning = {});

}  // namespace coevo::gpu
