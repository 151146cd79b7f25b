// Which generations of GPUs this program has machine code for.
#pragma once

#include <algorithm>
#include <initializer_list>

namespace coevo::gpu {

/// Machine code also serves the later generations of its own major version. A 0 stands for those that nvcc chose.
inline bool isBuiltFor(int generation) {
  const std::initializer_list<int> built{COEVO_MACHINE_CODE};
  return std::any_of(built.begin(), built.end(),
                     [&](int one) { return one == 0 || (one / 10 == generation / 10 && one <= generation); });
}

}  // namespace coevo::gpu
