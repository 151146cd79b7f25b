// What this process may use of the machine, within the limits that a container or a batch system sets.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace coevo {

/// At least 1. Ranks share them: some are bound to the same cores, and all of a machine have one quota.
std::uint32_t availableCores(int boundAlike = 1, int onTheMachine = 1);

/// The cores' worth of time that the control groups allow, which may be infinite. `root` holds proc and sys.
double coresInQuota(const std::filesystem::path& root);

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
