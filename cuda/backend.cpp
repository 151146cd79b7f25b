// Finds the GPUs, and feeds each with batches that fit its free memory.
#include <algorithm>
#include <optional>

#include "batch.hpp"

namespace coevo::gpu {
namespace {

u64 freeMemory() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "cudaMemGetInfo");
  return free;
}

/// Runs its device's share of a job.
class Feeder {
 public:
  Feeder(const Job& job, const Device& device, u32 share, const Tuning& tuning)
      : job_(job),
        device_(device),
        tuning_(tuning),
        capacity_(job.capacity),
        limit_(std::min(share, job.batch)),
        totals_(job) {}

  Totals run(Crew& crew, u32 member) {
    check(cudaSetDevice(device_.index), "cudaSetDevice");
    double finished = 0;
    const auto onProgress = [&](double realizations) { return crew.record(member, finished + realizations); };
    for (Crew::Range left{}; true;) {
      try {
        if (!batch_) allocate();
        if (left.count == 0) left = crew.claim(batch_->size());
        if (left.count == 0) break;
        const Crew::Range part{left.first, std::min(left.count, batch_->size())};
        const Batch::Ending ending = batch_->run(part, totals_, onProgress);
        if (ending == Batch::Ending::Stopped) break;
        if (ending == Batch::Ending::Outgrown) {
          capacity_ = grown(capacity_);
          batch_.reset();
          continue;
        }
        left = {left.first + part.count, left.count - part.count};
        finished += part.count;
      } catch (const std::bad_alloc&) {
        // Another program took the memory, or Thrust found none for its scratch.
        batch_.reset();
        if (limit_ == 1) refuse();
        limit_ /= 2;
      }
    }
    return totals_;
  }

 private:
  void allocate() {
    if (!onDevice_) onDevice_.emplace(job_);
    // A tenth is left for Thrust's scratch, the kernels' stacks and a display.
    const u64 fitting = freeMemory() / 10 * 9 / Batch::bytesEach(job_, capacity_);
    if (fitting == 0) refuse();
    limit_ = static_cast<u32>(std::min<u64>(limit_, fitting));
    batch_.emplace(job_, *onDevice_, capacity_, limit_, tuning_);
  }

  [[noreturn]] void refuse() const {
    refuseForMemory(job_, capacity_, Batch::bytesEach(job_, capacity_) / 9 * 10, freeMemory(),
                    "memory on GPU " + std::to_string(device_.index) + " (--backend cpu may have more)");
  }

  const Job& job_;
  const Device& device_;
  const Tuning& tuning_;
  Capacity capacity_;
  u32 limit_;  ///< on the size of a batch
  Totals totals_;
  std::optional<DeviceJob> onDevice_;
  std::optional<Batch> batch_;
};

}  // namespace

DeviceSearch findDevices() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess) {
    static_cast<void>(cudaGetLastError());
    const bool noDriver = status == cudaErrorInsufficientDriver;
    return {
        {},
        std::string("no GPU: ") + (noDriver ? "the NVIDIA driver is missing or too old" : cudaGetErrorString(status))};
  }
  DeviceSearch search;
  if (count == 0) search.obstacle = "no GPU: the driver lists none";
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, index), "cudaGetDeviceProperties");
    const std::string name = properties.name;
    if (10 * properties.major + properties.minor >= 75) {
      search.usable.push_back({index, name});
    } else {
      search.obstacle = "GPU " + std::to_string(index) + ", " + name + ", is older than sm_75";
    }
  }
  return search;
}

Totals simulate(const Job& job, const std::vector<Device>& devices, const ProgressReport& report,
                const Tuning& tuning) {
  const auto members = static_cast<u32>(std::min<u64>(devices.size(), job.runs));
  Crew crew(job, members);
  const auto work = [&](u32 member) {
    return Feeder(job, devices[member], (job.runs - 1) / members + 1, tuning).run(crew, member);
  };
  return crew.run(work, report);
}

}  // namespace coevo::gpu
