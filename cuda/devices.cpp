// Finds the GPUs, and says why one cannot be used.
#include <machine_code.hpp>

#include "batch.hpp"

namespace coevo::gpu {
namespace {

std::string versionOf(cudaError_t (*ask)(int*)) {
  int version = 0;
  check(ask(&version), "asking for CUDA's version");
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

std::string whyNoneIsListed(cudaError_t status) {
  if (status == cudaErrorInsufficientDriver) return "the NVIDIA driver is missing or too old";
  if (status == cudaErrorNoDevice) return "the driver lists none; see nvidia-smi and CUDA_VISIBLE_DEVICES";
  return cudaGetErrorString(status);
}

bool isProhibited(const Device& device) {
  int mode = 0;
  check(cudaDeviceGetAttribute(&mode, cudaDevAttrComputeMode, device.index), "cudaDeviceGetAttribute");
  return mode == cudaComputeModeProhibited;
}

/// The cause, and then the remedy.
std::string whyItDoesNotStart(const Device& device, cudaError_t status) {
  const std::string generation = std::to_string(device.generation);
  switch (status) {
    case cudaErrorDevicesUnavailable:
      if (isProhibited(device))
        return "is in the compute mode 'prohibited'; its administrator can change that with nvidia-smi";
      return "is busy with another program; wait for that, or name another GPU with --devices";
    case cudaErrorMemoryAllocation:
      return "is full; wait for the programs that use it, or name another GPU with --devices";
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorJitCompilerNotFound:
    case cudaErrorJitCompilationDisabled:
      return "is an sm_" + generation +
             ", for which this program has no code that the driver can load; build it with " +
             "-DCMAKE_CUDA_ARCHITECTURES=" + generation;
    default:
      return std::string("does not start: ") + cudaGetErrorString(status) + "; see what nvidia-smi says of it";
  }
}

}  // namespace

bool isBuiltIn() { return true; }

DeviceSearch findDevices() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess) {
    static_cast<void>(cudaGetLastError());
    return {{}, "no GPU: " + whyNoneIsListed(status)};
  }
  DeviceSearch search;
  if (count == 0) search.obstacle = "no GPU: " + whyNoneIsListed(cudaErrorNoDevice);
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    if (const cudaError_t status = cudaGetDeviceProperties(&properties, index); status != cudaSuccess) {
      static_cast<void>(cudaGetLastError());
      search.noteObstacle("GPU " + std::to_string(index) + " does not answer: " + cudaGetErrorString(status) +
                          "; see what nvidia-smi says of it");
      continue;
    }
    const int generation = 10 * properties.major + properties.minor;
    const Device device{index, properties.name, generation, properties.multiProcessorCount, isBuiltFor(generation)};
    if (device.generation >= 75) {
      search.usable.push_back(device);
    } else {
      search.noteObstacle(device.title() + " is older than sm_75");
    }
  }
  return search;
}

std::string obstacleToUsing(const Device& device, const Job* job) {
  cudaError_t status = cudaSetDevice(device.index);
  if (status == cudaSuccess) status = prepare(Kernel::Upkeep);
  if (status != cudaSuccess) {
    static_cast<void>(cudaGetLastError());
    return device.title() + " " + whyItDoesNotStart(device, status);
  }
  if (job == nullptr) return "";
  const Layout layout = job->layout(job->capacity);
  const u64 besides = DeviceJob::bytesFor(*job);
  if (Batch::fitting(*job, layout, 1, besides, {}) > 0) return "";
  return Batch::refusal(*job, layout, besides, device, {}).what();
}

std::string versions() {
  return "a driver for CUDA " + versionOf(cudaDriverGetVersion) + ", built with CUDA " +
         versionOf(cudaRuntimeGetVersion);
}

}  // namespace coevo::gpu
