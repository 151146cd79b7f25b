// Checked calls, launches and memory.
#pragma once

#include <cuda_api.hpp>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "coevo/core/portability.hpp"

namespace coevo::gpu {

/// Throws std::bad_alloc if the device is out of memory, and std::runtime_error for any other failure.
inline void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // clears it, where it can be recovered from
  if (status == cudaErrorMemoryAllocation) throw std::bad_alloc();
  throw std::runtime_error(
      std::string("CUDA failed in ") + call + ": " + cudaGetErrorString(status) +
      ". --backend cpu gives the same results; please report this, with what `coevo check` prints");
}

struct LaunchShape {
  dim3 blocks;
  u32 lanes;
  std::size_t sharedBytes;
  bool isCooperative;  ///< so that its blocks may wait for one another
};

/// A fault while the kernel runs is reported by the next call that waits for the device.
template <class... Parameters, class... Arguments>
void launch(const char* name, void (*kernel)(Parameters...), LaunchShape shape, const Arguments&... arguments) {
  cudaLaunchConfig_t config{};
  config.gridDim = shape.blocks;
  config.blockDim = dim3(shape.lanes);
  config.dynamicSmemBytes = shape.sharedBytes;
  cudaLaunchAttribute cooperation{};
  cooperation.id = cudaLaunchAttributeCooperative;
  cooperation.val.cooperative = 1;
  config.attrs = &cooperation;
  config.numAttrs = shape.isCooperative ? 1 : 0;
  check(cudaLaunchKernelEx(&config, kernel, arguments...), name);
}

template <class T>
void copyToDevice(void* to, const T* values, std::size_t count) {
  if (count > 0) check(cudaMemcpy(to, values, count * sizeof(T), cudaMemcpyHostToDevice), "a copy to the device");
}

template <class T>
void copyFromDevice(T* values, const void* from, std::size_t count) {
  if (count > 0) check(cudaMemcpy(values, from, count * sizeof(T), cudaMemcpyDeviceToHost), "a copy from the device");
}

/// Rows of `width` bytes, which lie side by side on the host, and `stride` apart on the device.
struct Rows {
  u64 count, width, stride;
};
/// cudaMemcpy2D() refuses a longer one, and the rows then go one by one.
inline constexpr u64 longestStride = (u64{1} << 31) - 1;

inline void copyRowsFromDevice(std::byte* to, const std::byte* from, Rows rows) {
  if (rows.stride > longestStride) {
    for (u64 row = 0; row < rows.count; ++row)
      copyFromDevice(to + row * rows.width, from + row * rows.stride, rows.width);
    return;
  }
  check(cudaMemcpy2D(to, rows.width, from, rows.stride, rows.width, rows.count, cudaMemcpyDeviceToHost),
        "a copy from the device");
}

inline void copyRowsToDevice(std::byte* to, const std::byte* from, Rows rows) {
  if (rows.stride > longestStride) {
    for (u64 row = 0; row < rows.count; ++row)
      copyToDevice(to + row * rows.stride, from + row * rows.width, rows.width);
    return;
  }
  check(cudaMemcpy2D(to, rows.stride, from, rows.width, rows.width, rows.count, cudaMemcpyHostToDevice),
        "a copy to the device");
}

template <class T>
class DeviceArray {
 public:
  /// Not initialised. An empty one has a null pointer.
  explicit DeviceArray(std::size_t size) : size_(size) {
    void* memory = nullptr;
    if (size > 0) check(cudaMalloc(&memory, size * sizeof(T)), "cudaMalloc");
    data_ = static_cast<T*>(memory);
  }
  DeviceArray(const T* values, std::size_t size) : DeviceArray(values == nullptr ? 0 : size) {
    copyToDevice(data_, values, size_);
  }
  explicit DeviceArray(const std::vector<T>& values) : DeviceArray(values.data(), values.size()) {}
  DeviceArray(const DeviceArray&) = delete;
  DeviceArray& operator=(const DeviceArray&) = delete;
  /// Freeing fails only after a fault that has been thrown, or that the next checked call throws.
  ~DeviceArray() { static_cast<void>(cudaFree(data_)); }

  T* data() const { return data_; }

  void copyTo(T* values) const { copyFromDevice(values, data_, size_); }
  void fillWithZeros() const {
    if (size_ > 0) check(cudaMemset(data_, 0, size_ * sizeof(T)), "cudaMemset");
  }

 private:
  std::size_t size_;
  T* data_ = nullptr;
};

/// In the host's memory, where a running kernel can reach it too. Not initialised.
template <class T>
class MappedArray {
 public:
  explicit MappedArray(std::size_t size) {
    check(cudaHostAlloc(&onHost_, size * sizeof(T), cudaHostAllocMapped), "cudaHostAlloc");
  }
  MappedArray(const MappedArray&) = delete;
  MappedArray& operator=(const MappedArray&) = delete;
  /// It waits, since an exception may have left a kernel running that uses the memory.
  ~MappedArray() {
    static_cast<void>(cudaDeviceSynchronize());
    static_cast<void>(cudaFreeHost(onHost_));
  }

  volatile T* onHost() const { return static_cast<T*>(onHost_); }
  volatile T* onDevice() const {
    void* mapped = nullptr;
    check(cudaHostGetDevicePointer(&mapped, onHost_, 0), "cudaHostGetDevicePointer");
    return static_cast<T*>(mapped);
  }

 private:
  void* onHost_ = nullptr;
};

}  // namespace coevo::gpu
