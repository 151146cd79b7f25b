#include "plan/hardware.hpp"

#include "plan/limits.hpp"

namespace coevo {

Hardware hardwareOf(const Options& options) {
  using Backend = Hardware::Backend;
  const std::map<std::string, Backend> backends = {
      {"auto", Backend::Auto}, {"cpu", Backend::Cpu}, {"cuda", Backend::Cuda}};
  Hardware hardware{backends.at(amongChoices(&Options::backend, options.backend)), std::nullopt, options.devices};
  if (options.threads) hardware.threads = static_cast<std::uint32_t>(withinLimits(&Options::threads, *options.threads));
  if (hardware.backend == Backend::Cpu && !hardware.devices.empty()) {
    throw InputError("--devices names GPUs; drop it, or --backend cpu");
  }
  return hardware;
}

}  // namespace coevo
