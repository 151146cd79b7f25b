// What this process may use of the machine, within the limits that a container or a batch system sets.
#pragma once

#include <cstdint>
#include <string>

namespace coevo {

std::uint32_t availableCores();

/// In bytes.
std::uint64_t availableMemory();

std::string processorName();

/// Asks for huge pages for memory that is not yet touched, and will be read at random.
void preferHugePages(void* memory, std::size_t bytes);

/// Measures how far the process's resident memory rises above its level at construction.
class MemoryWatch {
 public:
  MemoryWatch();

  /// In bytes, or NaN if the system does not tell or it is too little to measure.
  double growth() const;

 private:
  double before_;
};

}  // namespace coevo
