// The CUDA back end, as the host code sees it. A build without nvcc has one that finds no device.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::gpu {

struct Device {
  int index = 0;
  std::string name;
};

struct DeviceSearch {
  std::vector<Device> usable;
  std::string obstacle;  ///< why there is none, or why some were left out
};

DeviceSearch findDevices();

/// Choices that change no result.
struct Tuning {
  engine::u32 lanes = 0;              ///< for each realization under `leap`: a multiple of 32, or 0 to choose
  bool statesInSharedMemory = true;   ///< when they fit
  engine::u32 stepsPerLaunch = 8192;  ///< rounds of `leap`, events of `direct`, or a lane's items of upkeep
  std::chrono::microseconds betweenReports = engine::usualTimeBetweenReports;
};

/// Shares the realizations out among `devices`.
engine::Totals simulate(const engine::Job& job, const std::vector<Device>& devices,
                        const engine::ProgressReport& report, const Tuning& tuning = {});

/// Runs the segments, with the job's start, chains, times, seed and method. Segments of like capacity share batches.
void simulate(const engine::Job& job, const std::vector<engine::Segment*>& segments, const std::vector<Device>& devices,
              const engine::ProgressReport& report, const Tuning& tuning = {});

}  // namespace coevo::gpu
