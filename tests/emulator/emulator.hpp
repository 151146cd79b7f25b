// The lane emulator runs the CUDA back end's own source on the CPU. This is what tests set and read of it.
//
// Each lane of a block is a fiber, which runs until it meets a barrier, a shuffle or a vote. Device memory is
// poisoned, fenced, and closed to host code. Every access of a kernel is checked for races. It proves logic:
// not speed, and not what nvcc generates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace emulator {

enum class LaneOrder { Ascending, Descending, Shuffled };

/// The limits of one generation of GPUs, from the table of compute capabilities in the CUDA programming guide.
struct Profile {
  int major, minor;
  int sharedBytesPerMultiprocessor, reservedSharedBytes;
};

inline constexpr Profile sm75{7, 5, 64 << 10, 0};
inline constexpr Profile sm80{8, 0, 164 << 10, 1 << 10};
inline constexpr Profile sm86{8, 6, 100 << 10, 1 << 10};
inline constexpr Profile sm89{8, 9, 100 << 10, 1 << 10};
inline constexpr Profile sm90{9, 0, 228 << 10, 1 << 10};

/// Why a device cannot be used.
enum class Ailment { None, Busy, Prohibited, NoCode, NoAnswer };

struct Settings {
  LaneOrder order = LaneOrder::Shuffled;  ///< of lanes, warps and blocks
  bool watchAccesses = true;              ///< to find races and count transactions
  std::string skippedBarrier;             ///< as "file:line"
  int devices = 1;
  Profile profile = sm80;
  int multiprocessors = 2;
  bool hasWatchdog = false;
  bool hasMachineCode = true;
  std::map<int, Ailment> ailments;                 ///< by device
  std::size_t memoryBytes = std::size_t{4} << 30;  ///< on each device
  std::size_t largestAllocation = SIZE_MAX;        ///< a larger one fails, though the memory seems free
  std::uint64_t failingLaunch = 0;                 ///< counted from 1, with Thrust's
};

struct Observations {
  std::set<std::string> barriers;  ///< that were met, as "file:line"
  std::set<int> devicesUsed;
  std::uint64_t searchesForDevices = 0;  ///< each of which starts the driver
  std::uint64_t launches = 0, copies = 0;
  std::uint64_t mostBlocksInLaunch = 0;
  std::uint64_t failedAllocations = 0;
  std::uint64_t mostBarriersInBlock = 0;
  std::size_t peakBytes = 0;  ///< on one device
  /// 32-byte sectors of global memory that a block touches between two barriers, summed. Tables that no kernel
  /// writes are left out: they are small, and stay in the cache.
  std::uint64_t transactions = 0;
};

/// Applies the settings, and forgets what was observed. Not while a job runs.
void reset(const Settings& settings = {});
const Settings& settings();
const Observations& observations();

}  // namespace emulator
