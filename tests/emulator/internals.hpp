// What the emulator's parts share. Each host thread has its own device, as it has under the back end.
#pragma once

#include <list>
#include <mutex>
#include <vector>

#include "emulator.hpp"

namespace emulator {

inline constexpr std::size_t pageBytes = 4096;

/// Changes the observations, from any thread.
std::unique_lock<std::mutex> lockObservations();
Observations& changeObservations();

/// The last accesses to a byte. An epoch is the time between two barriers of one warp.
struct History {
  std::uint32_t writeEpoch, readEpoch;
  std::uint16_t writer, reader;
  std::uint16_t writeWasAtomic;
  std::uint16_t bytesReadBySeveral;  ///< from this one on, in `readEpoch`
};
static_assert(std::has_unique_object_representations_v<History>);

struct Shadow {
  History history;
  std::uint32_t sectorEpoch;  ///< kept in a sector's first byte
};

/// Poisoned memory that ends at a page that cannot be touched.
class Region {
 public:
  explicit Region(std::size_t bytes);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region();

  std::byte* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool holds(const void* address, std::size_t bytes = 1) const {
    const auto offset = reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(data_);
    return offset <= size_ && bytes <= size_ - offset;
  }
  void poison() const;
  void setAccessible(bool accessible) const;
  Shadow* shadowOf(const void* address) const { return shadow_ + (static_cast<const std::byte*>(address) - data_); }

  bool writtenByKernel = false;

 private:
  std::size_t size_, mapped_;
  std::byte* mapping_;
  std::byte* data_;
  Shadow* shadow_;
};

/// Of this thread's device memory.
std::size_t bytesInUse();

/// This thread's device allocation that holds the address, or null.
Region* findAllocation(const void* address);

/// What the access checks know of the running kernel.
struct Watch {
  bool on = false;  ///< only while a lane runs kernel code
  std::uint16_t lane = 0;
  /// Teams run one after another. So do a team's blocks, from one of its barriers to the next, which is a phase. So do
  /// a block's warps, from one of its barriers to the next, which is a stretch. These are the present epoch, and the
  /// first of the warp's part of the stretch, of the stretch, and so on outwards.
  std::uint32_t epoch = 0, warpEpoch = 0, stretchEpoch = 0, blockEpoch = 0, phaseEpoch = 0, teamEpoch = 0,
                launchEpoch = 0;
  Region* shared = nullptr;
  std::list<Region>* allShared = nullptr;     ///< of the team's blocks
  std::uintptr_t stacks = 0, stackBytes = 0;  ///< of all lanes
  std::uint64_t transactions = 0;
};

extern thread_local constinit Watch watch;

/// Ends the launch with an error. Called by a lane.
[[noreturn]] void abandonLaunch(const char* cause);

/// Runs this thread's queued launches, to their end or for a while. Gives whether any is left.
bool runQueue(bool toTheEnd);

/// Makes the thread's later CUDA calls fail with this message, as after a fault on a device.
void recordFault(const std::string& message);

}  // namespace emulator
