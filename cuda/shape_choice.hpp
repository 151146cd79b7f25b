// Chooses the size of a batch's teams, and lays out their working memory.
#pragma once

#include "coevo/engine/gpu_backend.hpp"
#include "device_limits.hpp"
#include "team/shape.hpp"

namespace coevo::gpu {

/// For `count` realizations of the job on the device at once.
TeamShape chooseShape(Kernel kernel, const Job& job, const Layout& layout, u32 count, const DeviceLimits& limits,
                      const Tuning& tuning);

}  // namespace coevo::gpu
