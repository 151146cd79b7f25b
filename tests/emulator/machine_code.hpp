// Stands in for what the build knows of its machine code.
#pragma once

#include "emulator.hpp"

namespace coevo::gpu {

inline bool isBuiltFor(int /*generation*/) { return emulator::settings().hasMachineCode; }

}  // namespace coevo::gpu
