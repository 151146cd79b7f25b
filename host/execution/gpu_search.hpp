// Which of the machine's GPUs can be used.
#pragma once

#include "coevo/engine/gpu_backend.hpp"

namespace coevo {

/// The GPUs with these numbers, or all if none is given. Throws InputError if one cannot be used.
gpu::DeviceSearch chooseDevices(const std::vector<std::int64_t>& numbers);

/// Those of them that start, and can hold a realization of the job if it is not null.
gpu::DeviceSearch startDevices(const gpu::DeviceSearch& found, const engine::Job* job);

/// Such as "GPU 0 (NVIDIA A100), GPU 1 (NVIDIA A100)".
std::string titlesOf(const std::vector<gpu::Device>& devices);

/// With the remedy, for a device that this program has no machine code for.
std::string whyTheDriverCompiles(const gpu::Device& device);

}  // namespace coevo
