// The rows of check() that take a GPU through each of its ways of working, and that describe it.
#pragma once

#include "coevo/coevo.hpp"
#include "coevo/engine/gpu_backend.hpp"

namespace coevo {

/// What a GPU is held to: the job on all cores.
engine::Totals totalsOnCpu(const engine::Job& job);

/// One way of running a job, which gives whether the results are the CPU's.
struct DevicePath {
  std::string name;
  std::function<bool(const Options&, const gpu::Device&)> agreesWithCpu;
};

std::vector<DevicePath> devicePaths();

/// Adaptive SIS on the device and on all cores, in a sentence. It takes about a second. Throws if they differ.
std::string timeBesideCpu(const gpu::Device& device);

}  // namespace coevo
