// The hardware that the user asks for. It changes no result.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace coevo {

struct Options;

struct Hardware {
  enum class Backend { Auto, Cpu, Cuda };

  Backend backend;
  std::optional<std::uint32_t> threads;  ///< or all cores
  std::vector<std::int64_t> devices;     ///< by their CUDA numbers, or none for all
};

/// Throws InputError.
Hardware hardwareOf(const Options& options);

}  // namespace coevo
