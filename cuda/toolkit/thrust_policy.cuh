// Where Thrust's algorithms run. The lane emulator has a header of the same name that runs them on the host.
#pragma once

#include <thrust/execution_policy.h>

namespace coevo::gpu {

/// Gives algorithm(policy), with the policy that runs Thrust on the device.
template <class Algorithm>
auto withThrust(const Algorithm& algorithm) {
  return algorithm(thrust::device);
}

}  // namespace coevo::gpu
