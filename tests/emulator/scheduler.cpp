// Runs the lanes of a launch as fibers.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#endif

#include <algorithm>
#include <boost/context/fiber.hpp>
#include <cstring>
#include <map>
#include <memory>
#include <numeric>
#include <random>
#include <span>

#include "internals.hpp"
#include "lanes.cuh"

thread_local constinit emulator::dim3 threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {
namespace {

using boost::context::fiber;

constexpr unsigned warpLanes = 32;
constexpr std::size_t stackBytes = 64 << 10;

using Site = std::pair<const char*, int>;

std::string nameOf(Site site) {
  return std::string(std::strrchr(site.first, '/') + 1) + ":" + std::to_string(site.second);
}

/// Lends a fiber a stack that outlives it.
struct BorrowedStack {
  std::byte* top;

  boost::context::stack_context allocate() const {
    boost::context::stack_context stack;
    stack.sp = top;
    stack.size = stackBytes;
    return stack;
  }
  static void deallocate(boost::context::stack_context& /*stack*/) {}
};

/// Their pages are touched only as far as they are used.
struct Stacks {
  void makeRoomFor(std::size_t lanes) {
    if (lanes > count) bytes = std::make_unique_for_overwrite<std::byte[]>((count = lanes) * stackBytes);
  }

  std::unique_ptr<std::byte[]> bytes;
  std::size_t count = 0;
};

struct Lane {
  enum Waits { Nothing, Exchange, Warp, Block, Team, Finished };

  Lane() {}   // NOLINT(modernize-use-equals-default): the union's member is made when a block starts
  ~Lane() {}  // NOLINT(modernize-use-equals-default)

  Waits waits = Nothing;
  Site site;
  std::uint64_t offered = 0;
  // Never destroyed, which would unwind an abandoned lane. Kernels own nothing.
  union {
    fiber other;  ///< the lane while it waits, and the scheduler while it runs
  };
};

/// A kernel's teams are the blocks that share a `blockIdx.x`. They run one after another.
class Launch {
 public:
  Launch(const cudaLaunchConfig_t& config, std::function<void()> body)
      : body_(std::move(body)),
        grid_(config.gridDim),
        blockLanes_(config.blockDim.x),
        lanes_(std::size_t{blockLanes_} * grid_.y),
        exchanged_(blockLanes_ / warpLanes),
        teamsLeft_(inOrder(grid_.x)) {
    for (unsigned block = 0; block < grid_.y; ++block) shared_.emplace_back(config.dynamicSmemBytes);
  }

  bool isOver() const { return !fault_.empty() || (!teamIsRunning_ && teamsLeft_.empty()); }

  /// Takes the running team's blocks to their next barrier in common.
  void runPhase() {
    if (!teamIsRunning_) startTeam();
    watch.phaseEpoch = watch.epoch + 1;
    for (const unsigned block : inOrder(grid_.y)) {
      if (fault_.empty()) runBlock(block);
    }
    if (fault_.empty() && !haveMet(lanes_)) fault_ = "the blocks of a team did not all meet at one place";
    teamIsRunning_ = lanes_.front().waits != Lane::Finished;
  }

  /// Gives the fault, if there is one.
  std::string finish() {
    const auto lock = lockObservations();
    Observations& seen = changeObservations();
    for (const auto& site : skipped_) seen.barriers.insert(nameOf(site.first));
    seen.mostBarriersInBlock = std::max(seen.mostBarriersInBlock, mostBarriers_);
    seen.transactions += std::exchange(watch.transactions, 0);
    return fault_;
  }

  void barrier(Lane::Waits scope, Site site) {
    const bool watching = std::exchange(watch.on, false);
    if (site != lastSite_.first) {
      auto known = skipped_.find(site);
      if (known == skipped_.end()) known = skipped_.emplace(site, nameOf(site) == settings().skippedBarrier).first;
      lastSite_ = *known;
    }
    watch.on = watching;
    if (lastSite_.second) return;
    ownLane().site = site;
    wait(scope == Lane::Block && grid_.y == 1 ? Lane::Team : scope);
  }

  const WarpValues& exchange(std::uint64_t value) {
    ownLane().offered = value;
    wait(Lane::Exchange);
    return exchanged_[threadIdx.x / warpLanes];
  }

  /// Of the lowest bits of the values that were just exchanged.
  unsigned ballot() const { return ballot_; }

  void abandon(const char* cause) {
    watch.on = false;
    fault_ = std::string(cause) + " in lane " + std::to_string(threadIdx.x) + ", after the barrier at " +
             (passed_.first == nullptr ? "the block's start" : nameOf(passed_));
    wait(Lane::Finished);
  }

 private:
  static inline thread_local Stacks stacks;
  static inline thread_local std::minstd_rand shuffler;  // NOLINT(cert-msc32-c,cert-msc51-cpp)

  static std::vector<unsigned> inOrder(unsigned count) {
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    if (settings().order == LaneOrder::Descending) std::reverse(order.begin(), order.end());
    if (settings().order == LaneOrder::Shuffled) std::shuffle(order.begin(), order.end(), shuffler);
    return order;
  }

  static bool haveMet(std::span<const Lane> lanes) {
    const Lane& first = lanes.front();
    return std::ranges::all_of(lanes, [&](const Lane& lane) {
      return lane.waits == first.waits &&
             (lane.waits == Lane::Finished || lane.waits == Lane::Exchange || lane.site == first.site);
    });
  }

  Lane& ownLane() { return lanes_[blockIdx.y * blockLanes_ + threadIdx.x]; }

  void wait(Lane::Waits what) {
    Lane& lane = ownLane();
    lane.waits = what;
    lane.other = std::move(lane.other).resume();
  }

  void start(Lane& lane, std::byte* stackTop) {
    lane.waits = Lane::Nothing;
#ifdef ASAN_UNPOISON_MEMORY_REGION
    // A fiber ends without unwinding its last frames, whose guard bytes ASan would find there.
    ASAN_UNPOISON_MEMORY_REGION(stackTop - stackBytes, stackBytes);
#endif
    new (&lane.other) fiber(std::allocator_arg, BorrowedStack{stackTop}, [this, &lane](fiber&& scheduler) {
      lane.other = std::move(scheduler);
      body_();
      lane.waits = Lane::Finished;
      return std::move(lane.other);
    });
  }

  void startTeam() {
    if (teamsLeft_.size() == grid_.x) {
      gridDim = grid_;
      blockDim = blockLanes_;
      stacks.makeRoomFor(lanes_.size());
      watch.allShared = &shared_;
      watch.stacks = reinterpret_cast<std::uintptr_t>(stacks.bytes.get());
      watch.stackBytes = stacks.count * stackBytes;
      watch.launchEpoch = watch.epoch + 1;
    }
    blockIdx = {teamsLeft_.back(), 0, 0};
    teamsLeft_.pop_back();
    for (const Region& region : shared_) region.poison();
    for (std::size_t i = 0; i < lanes_.size(); ++i) start(lanes_[i], stacks.bytes.get() + (i + 1) * stackBytes);
    watch.teamEpoch = watch.epoch + 1;
    passed_ = {};
    barriers_ = 0;
  }

  void runBlock(unsigned block) {
    blockIdx.y = block;
    watch.shared = &*std::next(shared_.begin(), block);
    watch.blockEpoch = watch.epoch + 1;
    const std::span lanes(&lanes_[std::size_t{block} * blockLanes_], blockLanes_);
    do {
      watch.stretchEpoch = watch.epoch + 1;
      const std::vector<unsigned> laneOrder = inOrder(warpLanes);
      for (const unsigned warp : inOrder(exchanged_.size())) runWarp(lanes, warp, laneOrder);
      if (!fault_.empty()) return;
      if (!haveMet(lanes)) fault_ = "the lanes of a block did not all meet at one place";
      if (block == 0) mostBarriers_ = std::max(mostBarriers_, ++barriers_);
      passed_ = lanes.front().site;
    } while (fault_.empty() && lanes.front().waits == Lane::Block);
  }

  /// As far ahead of the other warps as it can get.
  void runWarp(std::span<Lane> ofBlock, unsigned warp, const std::vector<unsigned>& laneOrder) {
    const std::span lanes = ofBlock.subspan(std::size_t{warp} * warpLanes, warpLanes);
    watch.warpEpoch = ++watch.epoch;
    for (;;) {
      for (const unsigned i : laneOrder) {
        if (!fault_.empty()) return;
        threadIdx = {warp * warpLanes + i, 0, 0};
        watch.lane = static_cast<std::uint16_t>(threadIdx.x);
        watch.on = settings().watchAccesses;
        fiber suspended = std::move(lanes[i].other).resume();
        watch.on = false;
        lanes[i].other = std::move(suspended);
      }
      const Lane::Waits waits = lanes.front().waits;
      if ((waits != Lane::Exchange && waits != Lane::Warp) || !haveMet(lanes)) return;
      ballot_ = 0;
      for (unsigned i = 0; i < warpLanes; ++i) {
        exchanged_[warp][i] = lanes[i].offered;
        ballot_ |= static_cast<unsigned>(lanes[i].offered % 2) << i;
      }
      if (waits == Lane::Exchange) continue;
      ++watch.epoch;
      passed_ = lanes.front().site;
      if (warp == 0 && blockIdx.y == 0) mostBarriers_ = std::max(mostBarriers_, ++barriers_);
    }
  }

  std::function<void()> body_;
  dim3 grid_;
  unsigned blockLanes_;
  std::list<Region> shared_;  ///< by block of the running team
  std::vector<Lane> lanes_;   ///< likewise, then by lane
  std::vector<WarpValues> exchanged_;
  unsigned ballot_ = 0;
  std::vector<unsigned> teamsLeft_;
  bool teamIsRunning_ = false;
  std::map<Site, bool> skipped_;  ///< for each barrier that was met
  std::pair<Site, bool> lastSite_;
  Site passed_;
  std::uint64_t barriers_ = 0, mostBarriers_ = 0;
  std::string fault_;
};

/// The first is the one that runs.
thread_local std::list<Launch> queue;
thread_local std::map<const void*, std::size_t> sharedAllowance;

/// Gives whether it is the one that is to fail.
bool countLaunch(std::uint64_t blocks) {
  const auto lock = lockObservations();
  Observations& seen = changeObservations();
  seen.mostBlocksInLaunch = std::max(seen.mostBlocksInLaunch, blocks);
  return ++seen.launches == settings().failingLaunch;
}

unsigned residentBlocks(const cudaLaunchConfig_t& config) {
  return settings().multiprocessors * blocksOnAMultiprocessor(config.blockDim.x, config.dynamicSmemBytes);
}

}  // namespace

const WarpValues& exchange(std::uint64_t value) { return queue.front().exchange(value); }

void abandonLaunch(const char* cause) {
  queue.front().abandon(cause);
  std::abort();  // an abandoned lane is never resumed
}

unsigned blocksOnAMultiprocessor(unsigned lanes, std::size_t sharedBytes) {
  const Profile& profile = settings().profile;
  const std::size_t unit = profile.major < 8 ? 256 : 128;  // as in the toolkit's cuda_occupancy.h
  const std::size_t taken =
      (std::max<std::size_t>(sharedBytes + profile.reservedSharedBytes, 1) + unit - 1) / unit * unit;
  constexpr unsigned fewestRegisters = 128;  // that any kernel's launch bounds allow
  return std::min<std::size_t>(65'536 / fewestRegisters / lanes, profile.sharedBytesPerMultiprocessor / taken);
}

cudaError_t allowSharedBytes(const void* kernel, int bytes) {
  int most = 0;
  cudaDeviceGetAttribute(&most, cudaDevAttrMaxSharedMemoryPerBlockOptin, 0);
  if (bytes > most) return cudaErrorInvalidValue;
  sharedAllowance[kernel] = bytes;
  return loadCode();
}

void beginLibraryCall() {
  if (countLaunch(1)) recordFault("an injected fault");
}

cudaError_t launch(const void* kernel, const cudaLaunchConfig_t& config, std::function<void()> lane) {
  const dim3 grid = config.gridDim;
  const unsigned lanes = config.blockDim.x;
  if (grid.x == 0 || grid.y == 0 || grid.y > 65535 || lanes == 0 || lanes % warpLanes != 0 ||
      residentBlocks(config) == 0 ||
      config.dynamicSmemBytes > sharedAllowance.try_emplace(kernel, 48 << 10).first->second) {
    return cudaErrorInvalidValue;
  }
  // Without this the blocks of a team might wait for ever for one that cannot start.
  const bool isCooperative = config.numAttrs == 1 && config.attrs->val.cooperative != 0;
  if (grid.y > 1 && (!isCooperative || grid.x * grid.y > residentBlocks(config)))
    return cudaErrorCooperativeLaunchTooLarge;
  if (const cudaError_t earlier = cudaGetLastError(); earlier != cudaSuccess) return earlier;
  if (countLaunch(std::uint64_t{grid.x} * grid.y)) lane = [] { abandonLaunch("an injected fault"); };
  queue.emplace_back(config, std::move(lane));
  return loadCode();
}

bool runQueue(bool toTheEnd) {
  // Opening and closing the memory takes time for each page, so with much memory a while must be longer.
  const std::size_t phasesInAWhile = std::max<std::size_t>(256, bytesInUse() / pageBytes / 8);
  if (queue.empty()) return false;
  const DeviceAccess access;
  for (std::size_t phases = 0; !queue.empty() && (toTheEnd || phases < phasesInAWhile); ++phases) {
    queue.front().runPhase();
    if (!queue.front().isOver()) continue;
    const std::string cause = queue.front().finish();
    queue.pop_front();
    if (cause.empty()) continue;
    recordFault(cause);
    queue.clear();
  }
  return !queue.empty();
}

}  // namespace emulator

// NOLINTBEGIN(readability-identifier-naming,bugprone-reserved-identifier): the names are CUDA's
unsigned __ballot_sync(unsigned lanes, bool predicate) {
  if (lanes != ~0U) emulator::abandonLaunch("a vote of part of a warp");
  emulator::exchange(predicate ? 1 : 0);
  return emulator::queue.front().ballot();
}

std::uint64_t __shfl_sync(unsigned lanes, std::uint64_t value, int lane) {
  if (lanes != ~0U) emulator::abandonLaunch("a shuffle of part of a warp");
  return emulator::exchange(value).at(lane);
}

unsigned __shfl_sync(unsigned lanes, unsigned value, int lane) {
  return static_cast<unsigned>(__shfl_sync(lanes, std::uint64_t{value}, lane));
}
// NOLINTEND(readability-identifier-naming,bugprone-reserved-identifier)

namespace coevo::gpu {

using emulator::Lane;
using emulator::queue;

void warpBarrier(const char* file, int line) { queue.front().barrier(Lane::Warp, {file, line}); }
void blockBarrier(const char* file, int line) { queue.front().barrier(Lane::Block, {file, line}); }
void teamBarrier(unsigned& /*arrivals*/, const char* file, int line) {
  queue.front().barrier(Lane::Team, {file, line});
}

std::byte* sharedMemory() { return emulator::watch.shared->data(); }

}  // namespace coevo::gpu
