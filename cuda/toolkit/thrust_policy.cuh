#pragma once

#include <thrust/execution_policy.h>

namespace coevo::gpu {

/// Gives algorithm(policy), with the policy that runs Thrust on the device.
template <class Algorithm>
auto withThrust(const Algorithm& algorithm) {
  return algorithm(thrust::device);
}

}  // namespace coevo::gpu
