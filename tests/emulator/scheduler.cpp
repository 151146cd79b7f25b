// Runs the lanes of a launch as fibers.
#include <algorithm>
#include <boost/context/fiber.hpp>
#include <cstring>
#include <map>
#include <numeric>
#include <random>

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

struct Lane {
  enum Waits { Nothing, Warp, Block, Finished };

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

class Launch {
 public:
  Launch(const cudaLaunchConfig_t& config, const std::function<void()>& body)
      : body_(body),
        shared_(config.dynamicSmemBytes),
        lanes_(config.blockDim.x),
        exchanged_(lanes_.size() / warpLanes) {
    gridDim = config.gridDim;
    blockDim = config.blockDim;
    stacks.resize(std::max(stacks.size(), lanes_.size() * stackBytes));
    watch.shared = &shared_;
    watch.stacks = reinterpret_cast<std::uintptr_t>(stacks.data());
    watch.stackBytes = stacks.size();
    watch.launchEpoch = watch.epoch + 1;
  }

  /// Gives the fault, if there is one.
  std::string run() {
    for (const unsigned block : inOrder(gridDim.x * gridDim.y)) {
      blockIdx = {block % gridDim.x, block / gridDim.x, 0};
      if (fault_.empty()) runBlock();
    }
    const auto lock = lockObservations();
    Observations& seen = changeObservations();
    for (const auto& site : skipped_) seen.barriers.insert(nameOf(site.first));
    seen.mostBarriersInBlock = std::max(seen.mostBarriersInBlock, mostBarriers_);
    seen.transactions += std::exchange(watch.transactions, 0);
    return fault_;
  }

  void barrier(Site site) {
    const bool watching = std::exchange(watch.on, false);
    if (site != lastSite_.first) {
      auto known = skipped_.find(site);
      if (known == skipped_.end()) known = skipped_.emplace(site, nameOf(site) == settings().skippedBarrier).first;
      lastSite_ = *known;
    }
    watch.on = watching;
    if (lastSite_.second) return;
    lanes_[threadIdx.x].site = site;
    wait(Lane::Block);
  }

  const WarpValues& exchange(std::uint64_t value) {
    lanes_[threadIdx.x].offered = value;
    wait(Lane::Warp);
    return exchanged_[threadIdx.x / warpLanes];
  }

  void abandon(const char* cause) {
    watch.on = false;
    fault_ = std::string(cause) + " in lane " + std::to_string(threadIdx.x) + ", after the barrier at " +
             (passed_.first == nullptr ? "the block's start" : nameOf(passed_));
    wait(Lane::Finished);
  }

  std::byte* shared() const { return shared_.data(); }

 private:
  static inline thread_local std::vector<std::byte> stacks;
  static inline thread_local std::minstd_rand shuffler;  // NOLINT(cert-msc32-c,cert-msc51-cpp)

  static std::vector<unsigned> inOrder(unsigned count) {
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    if (settings().order == LaneOrder::Descending) std::reverse(order.begin(), order.end());
    if (settings().order == LaneOrder::Shuffled) std::shuffle(order.begin(), order.end(), shuffler);
    return order;
  }

  void wait(Lane::Waits what) {
    Lane& lane = lanes_[threadIdx.x];
    lane.waits = what;
    lane.other = std::move(lane.other).resume();
  }

  void start(Lane& lane, std::byte* stackTop) {
    lane.waits = Lane::Nothing;
    new (&lane.other) fiber(std::allocator_arg, BorrowedStack{stackTop}, [this, &lane](fiber&& scheduler) {
      lane.other = std::move(scheduler);
      body_();
      lane.waits = Lane::Finished;
      return std::move(lane.other);
    });
  }

  void runBlock() {
    shared_.poison();
    watch.blockEpoch = ++watch.epoch;
    passed_ = {};
    for (std::size_t i = 0; i < lanes_.size(); ++i) start(lanes_[i], stacks.data() + (i + 1) * stackBytes);
    for (std::uint64_t barriers = 0;; ++barriers) {
      const std::vector<unsigned> laneOrder = inOrder(warpLanes);
      for (const unsigned warp : inOrder(exchanged_.size())) runWarp(warp, laneOrder);
      if (!fault_.empty()) return;
      const Lane& first = lanes_.front();
      const auto differs = [&](const Lane& lane) {
        return lane.waits != first.waits || (lane.waits == Lane::Block && lane.site != first.site);
      };
      if (std::any_of(lanes_.begin(), lanes_.end(), differs))
        fault_ = "the lanes of a block did not all meet at one place";
      mostBarriers_ = std::max(mostBarriers_, barriers);
      if (!fault_.empty() || first.waits == Lane::Finished) return;
      passed_ = first.site;
      ++watch.epoch;
    }
  }

  /// As far ahead of the other warps as it can get.
  void runWarp(unsigned warp, const std::vector<unsigned>& laneOrder) {
    Lane* lanes = &lanes_[std::size_t{warp} * warpLanes];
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
      if (!std::all_of(lanes, lanes + warpLanes, [](const Lane& lane) { return lane.waits == Lane::Warp; })) return;
      for (unsigned i = 0; i < warpLanes; ++i) exchanged_[warp][i] = lanes[i].offered;
    }
  }

  const std::function<void()>& body_;
  Region shared_;
  std::vector<Lane> lanes_;
  std::vector<WarpValues> exchanged_;
  std::map<Site, bool> skipped_;  ///< for each barrier that was met
  std::pair<Site, bool> lastSite_;
  Site passed_;
  std::uint64_t mostBarriers_ = 0;
  std::string fault_;
};

thread_local Launch* current = nullptr;
thread_local std::map<const void*, std::size_t> sharedAllowance;

}  // namespace

const WarpValues& exchange(std::uint64_t value) { return current->exchange(value); }

void abandonLaunch(const char* cause) {
  current->abandon(cause);
  std::abort();  // an abandoned lane is never resumed
}

cudaError_t allowSharedBytes(const void* kernel, int bytes) {
  int most = 0;
  cudaDeviceGetAttribute(&most, cudaDevAttrMaxSharedMemoryPerBlockOptin, 0);
  if (bytes > most) return cudaErrorInvalidValue;
  sharedAllowance[kernel] = bytes;
  return cudaSuccess;
}

cudaError_t launch(const void* kernel, const cudaLaunchConfig_t& config, const std::function<void()>& lane) {
  const dim3 grid = config.gridDim;
  const unsigned lanes = config.blockDim.x;
  if (grid.x == 0 || grid.y == 0 || grid.y > 65535 || lanes == 0 || lanes > 1024 || lanes % warpLanes != 0 ||
      config.dynamicSmemBytes > sharedAllowance.try_emplace(kernel, 48 << 10).first->second) {
    return cudaErrorInvalidValue;
  }
  {
    const auto lock = lockObservations();
    Observations& seen = changeObservations();
    if (++seen.launches == settings().failingLaunch) recordFault("an injected fault");
  }
  if (const cudaError_t earlier = cudaGetLastError(); earlier != cudaSuccess) return earlier;
  const DeviceAccess access;
  Launch running(config, lane);
  current = &running;
  if (const std::string fault = running.run(); !fault.empty()) recordFault(fault);
  current = nullptr;
  return cudaGetLastError();
}

}  // namespace emulator

// NOLINTBEGIN(readability-identifier-naming,bugprone-reserved-identifier): the names are CUDA's
unsigned __ballot_sync(unsigned lanes, bool predicate) {
  if (lanes != ~0U) emulator::abandonLaunch("a vote of part of a warp");
  const emulator::WarpValues& votes = emulator::exchange(predicate ? 1 : 0);
  unsigned bits = 0;
  for (unsigned lane = 0; lane < votes.size(); ++lane) bits |= static_cast<unsigned>(votes[lane]) << lane;
  return bits;
}

unsigned __shfl_sync(unsigned lanes, unsigned value, int lane) {
  if (lanes != ~0U) emulator::abandonLaunch("a shuffle of part of a warp");
  return static_cast<unsigned>(emulator::exchange(value).at(lane));
}
// NOLINTEND(readability-identifier-naming,bugprone-reserved-identifier)

void coevo::gpu::blockBarrier(const char* file, int line) { emulator::current->barrier({file, line}); }

std::byte* coevo::gpu::sharedMemory() { return emulator::current->shared(); }
