// What this process may use of the machine, within the limits that a container or a batch system sets.
#pragma once

#include <cstdint>

namespace coevo {

std::uint32_t availableCores();

/// In bytes.
std::uint64_t availableMemory();

}  // namespace coevo
