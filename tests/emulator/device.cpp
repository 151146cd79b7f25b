// The emulated devices: their attributes, errors and memory.
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <list>

#include "cuda_api.hpp"
#include "internals.hpp"

namespace emulator {
namespace {

/// Those of a program that sets none. COEVO_EMULATED_GPUS may give the number of devices.
Settings firstSettings() {
  Settings first;
  if (const char* count = std::getenv("COEVO_EMULATED_GPUS")) first.devices = std::stoi(count);
  return first;
}

Settings chosen = firstSettings();
Observations observed;
std::mutex observing;

thread_local int currentDevice = 0;
thread_local std::string fault;
thread_local std::list<Region> allocations;

Ailment ailmentOf(int device) { return chosen.ailments.contains(device) ? chosen.ailments.at(device) : Ailment::None; }

std::size_t roundUp(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

void* map(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return memory;
}

}  // namespace

std::size_t bytesInUse() {
  std::size_t bytes = 0;
  for (const Region& region : allocations) bytes += region.size();
  return bytes;
}

void reset(const Settings& settings) {
  chosen = settings;
  observed = {};
  fault.clear();
}

const Settings& settings() { return chosen; }
const Observations& observations() { return observed; }
Observations& changeObservations() { return observed; }
std::unique_lock<std::mutex> lockObservations() { return std::unique_lock(observing); }
void recordFault(const std::string& message) { fault = message; }

cudaError_t loadCode() {
  return ailmentOf(currentDevice) == Ailment::NoCode ? cudaErrorNoKernelImageForDevice : cudaSuccess;
}

Region::Region(std::size_t bytes)
    : size_(bytes),
      mapped_(roundUp(bytes, pageBytes) + 2 * pageBytes),
      mapping_(static_cast<std::byte*>(map(mapped_))),
      data_(mapping_ + mapped_ - pageBytes - roundUp(bytes, 32)),
      shadow_(static_cast<Shadow*>(map(mapped_ * sizeof(Shadow)))) {
  mprotect(mapping_, pageBytes, PROT_NONE);
  mprotect(mapping_ + mapped_ - pageBytes, pageBytes, PROT_NONE);
  poison();
}

Region::~Region() {
  munmap(mapping_, mapped_);
  munmap(shadow_, mapped_ * sizeof(Shadow));
}

void Region::poison() const { std::memset(data_, 0xA5, size_); }

void Region::setAccessible(bool accessible) const {
  mprotect(mapping_ + pageBytes, mapped_ - 2 * pageBytes, accessible ? PROT_READ | PROT_WRITE : PROT_NONE);
}

Region* findAllocation(const void* address) {
  for (Region& region : allocations) {
    if (region.holds(address)) return &region;
  }
  return nullptr;
}

DeviceAccess::DeviceAccess() {
  for (const Region& region : allocations) region.setAccessible(true);
}

DeviceAccess::~DeviceAccess() {
  for (const Region& region : allocations) region.setAccessible(false);
}

}  // namespace emulator

namespace coevo::gpu {

using namespace emulator;

cudaError_t cudaGetLastError() { return fault.empty() ? cudaSuccess : cudaErrorLaunchFailure; }

const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorLaunchFailure ? fault.c_str() : "invalid argument";
}

cudaError_t cudaGetDeviceCount(int* count) {
  const auto lock = lockObservations();
  ++observed.searchesForDevices;
  if (chosen.devices == 0) return cudaErrorInsufficientDriver;
  *count = chosen.devices;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  if (ailmentOf(device) == Ailment::NoAnswer) return cudaErrorInvalidValue;
  *properties = {"lane emulator", chosen.profile.major, chosen.profile.minor, chosen.multiprocessors};
  return cudaSuccess;
}

cudaError_t cudaDriverGetVersion(int* version) { return cudaRuntimeGetVersion(version); }

cudaError_t cudaRuntimeGetVersion(int* version) {
  *version = 13'000;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  const Profile& profile = chosen.profile;
  const std::map<cudaDeviceAttr, int> values{
      {cudaDevAttrMultiProcessorCount, chosen.multiprocessors},
      {cudaDevAttrMaxSharedMemoryPerBlockOptin, profile.sharedBytesPerMultiprocessor - profile.reservedSharedBytes},
      {cudaDevAttrReservedSharedMemoryPerBlock, profile.reservedSharedBytes},
      {cudaDevAttrMaxSharedMemoryPerMultiprocessor, profile.sharedBytesPerMultiprocessor},
      {cudaDevAttrCooperativeLaunch, 1},
      {cudaDevAttrKernelExecTimeout, chosen.hasWatchdog ? 1 : 0},
      {cudaDevAttrComputeMode,
       ailmentOf(device) == Ailment::Prohibited ? cudaComputeModeProhibited : cudaComputeModeDefault}};
  *value = values.at(attribute);
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= chosen.devices) return cudaErrorInvalidValue;
  if (ailmentOf(device) == Ailment::Busy || ailmentOf(device) == Ailment::Prohibited)
    return cudaErrorDevicesUnavailable;
  currentDevice = device;
  const auto lock = lockObservations();
  observed.devicesUsed.insert(device);
  return cudaSuccess;
}

cudaError_t cudaStreamQuery(std::nullptr_t /*stream*/) {
  return runQueue(false) ? cudaErrorNotReady : cudaGetLastError();
}

cudaError_t cudaDeviceSynchronize() {
  runQueue(true);
  return cudaGetLastError();
}

cudaError_t cudaHostAlloc(void** memory, std::size_t bytes, unsigned /*flags*/) {
  *memory = std::memset(new std::byte[bytes], 0xA5, bytes);
  return cudaSuccess;
}

cudaError_t cudaHostGetDevicePointer(void** onDevice, void* onHost, unsigned /*flags*/) {
  *onDevice = onHost;
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* memory) {
  delete[] static_cast<std::byte*>(memory);
  return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int value, std::size_t bytes) {
  const std::vector<std::byte> filling(bytes, static_cast<std::byte>(value));
  return cudaMemcpy(to, filling.data(), bytes, cudaMemcpyHostToDevice);
}

cudaError_t cudaGetDevice(int* device) {
  *device = currentDevice;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *total = chosen.memoryBytes;
  *free = *total - bytesInUse();
  return cudaGetLastError();
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  const auto lock = lockObservations();
  if (bytes > chosen.largestAllocation || bytesInUse() + bytes > chosen.memoryBytes) {
    ++observed.failedAllocations;
    return cudaErrorMemoryAllocation;
  }
  const Region& region = allocations.emplace_front(bytes);
  region.setAccessible(false);
  *memory = region.data();
  observed.peakBytes = std::max(observed.peakBytes, bytesInUse());
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  runQueue(true);
  const auto freed = allocations.remove_if([&](const Region& region) { return region.data() == memory; });
  return memory == nullptr || freed == 1 ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  return cudaMemcpy2D(to, bytes, from, bytes, bytes, 1, kind);
}

cudaError_t cudaMemcpy2D(void* to, std::size_t toPitch, const void* from, std::size_t fromPitch, std::size_t width,
                         std::size_t rows, cudaMemcpyKind kind) {
  const void* onDevice = kind == cudaMemcpyHostToDevice ? to : from;
  const void* onHost = kind == cudaMemcpyHostToDevice ? from : to;
  const std::size_t extent = (rows - 1) * (kind == cudaMemcpyHostToDevice ? toPitch : fromPitch) + width;
  const Region* region = findAllocation(onDevice);
  if (region == nullptr || !region->holds(onDevice, extent) || findAllocation(onHost) != nullptr ||
      width > std::min(toPitch, fromPitch))
    return cudaErrorInvalidValue;
  runQueue(true);
  const DeviceAccess access;
  for (std::size_t row = 0; row < rows; ++row)
    std::memcpy(static_cast<std::byte*>(to) + row * toPitch, static_cast<const std::byte*>(from) + row * fromPitch,
                width);
  const auto lock = lockObservations();
  ++observed.copies;
  return cudaGetLastError();
}

}  // namespace coevo::gpu
