// Stand-ins for the part of the CUDA runtime that the back end calls.
#pragma once
// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's

#include <cstddef>
#include <functional>

#ifndef cudaHostAllocMapped
#define cudaHostAllocMapped 0x02
#endif

// In the back end's namespace, where they hide the real ones that Thrust's headers may bring in.
namespace coevo::gpu {

struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned width = 1, unsigned height = 1, unsigned depth = 1) : x(width), y(height), z(depth) {}
};

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInsufficientDriver,
  cudaErrorNoDevice,
  cudaErrorDevicesUnavailable,
  cudaErrorNoKernelImageForDevice,
  cudaErrorInvalidDeviceFunction,
  cudaErrorUnsupportedPtxVersion,
  cudaErrorJitCompilerNotFound,
  cudaErrorJitCompilationDisabled,
  cudaErrorCooperativeLaunchTooLarge,
  cudaErrorNotReady,
  cudaErrorLaunchFailure,
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize };
enum cudaDeviceAttr {
  cudaDevAttrMultiProcessorCount,
  cudaDevAttrMaxSharedMemoryPerBlockOptin,
  cudaDevAttrReservedSharedMemoryPerBlock,
  cudaDevAttrMaxSharedMemoryPerMultiprocessor,
  cudaDevAttrCooperativeLaunch,
  cudaDevAttrKernelExecTimeout,
  cudaDevAttrComputeMode,
};
enum cudaComputeMode { cudaComputeModeDefault, cudaComputeModeProhibited };
enum cudaLaunchAttributeID { cudaLaunchAttributeCooperative };

struct cudaLaunchAttribute {
  cudaLaunchAttributeID id;
  struct {
    int cooperative;
  } val;
};

struct cudaDeviceProp {
  const char* name;
  int major, minor, multiProcessorCount;
};

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  std::size_t dynamicSmemBytes;
  cudaLaunchAttribute* attrs;
  unsigned numAttrs;
};

cudaError_t cudaGetLastError();
const char* cudaGetErrorString(cudaError_t error);
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetDevice(int* device);
cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total);
cudaError_t cudaMalloc(void** memory, std::size_t bytes);
cudaError_t cudaFree(void* memory);
cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind);
cudaError_t cudaMemcpy2D(void* to, std::size_t toPitch, const void* from, std::size_t fromPitch, std::size_t width,
                         std::size_t rows, cudaMemcpyKind kind);
cudaError_t cudaMemset(void* to, int value, std::size_t bytes);
cudaError_t cudaHostAlloc(void** memory, std::size_t bytes, unsigned flags);
cudaError_t cudaHostGetDevicePointer(void** onDevice, void* onHost, unsigned flags);
cudaError_t cudaFreeHost(void* memory);
cudaError_t cudaDriverGetVersion(int* version);
cudaError_t cudaRuntimeGetVersion(int* version);
/// A launch only queues its kernel. This runs the queue for a while, and any call that waits runs it to its end.
cudaError_t cudaStreamQuery(std::nullptr_t stream);
cudaError_t cudaDeviceSynchronize();

}  // namespace coevo::gpu

namespace emulator {

using namespace coevo::gpu;

coevo::gpu::cudaError_t allowSharedBytes(const void* kernel, int bytes);
coevo::gpu::cudaError_t launch(const void* kernel, const coevo::gpu::cudaLaunchConfig_t& config,
                               std::function<void()> lane);
coevo::gpu::cudaError_t loadCode();
unsigned blocksOnAMultiprocessor(unsigned lanes, std::size_t sharedBytes);
/// Counts a launch by Thrust, which may be the one that is to fail.
void beginLibraryCall();

/// Opens this thread's device memory while it lives.
struct DeviceAccess {
  DeviceAccess();
  DeviceAccess(const DeviceAccess&) = delete;
  DeviceAccess& operator=(const DeviceAccess&) = delete;
  ~DeviceAccess();
};

}  // namespace emulator

namespace coevo::gpu {

inline cudaError_t cudaFuncSetAttribute(const void* kernel, cudaFuncAttribute /*attribute*/, int bytes) {
  return emulator::allowSharedBytes(kernel, bytes);
}

inline cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* /*kernel*/, int lanes,
                                                                 std::size_t sharedBytes) {
  *blocks = static_cast<int>(emulator::blocksOnAMultiprocessor(lanes, sharedBytes));
  return cudaSuccess;
}

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               const Arguments&... arguments) {
  return emulator::launch(reinterpret_cast<const void*>(kernel), *config, [=] { kernel(arguments...); });
}

}  // namespace coevo::gpu

// NOLINTEND(readability-identifier-naming)
