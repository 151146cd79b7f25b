#include "shape_choice.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "team/records.hpp"

namespace coevo::gpu {
namespace {

/// A window of more than this share of the nodes needs too many passes.
constexpr u32 nodesPerCandidate = 8;
/// A barrier between blocks takes as long as some tens within one, so it needs several of them to pay.
constexpr u32 fewestBlocks = 4;
constexpr u32 fewestNodesForBlocks = 8192;
constexpr u32 nodesPerBlock = 512;

/// For passes over the network, and for `leap`.
void sizeTeam(TeamShape& shape, u32 nodes, u32 count, const DeviceLimits& limits) {
  const u32 share = std::bit_floor(limits.multiprocessors * maxLanes / count);
  const u32 useful = std::clamp(std::bit_floor(nodes / nodesPerCandidate), warpLanes, maxLanes);
  // With fewer, so many realizations would share a multiprocessor that their tables had no room in shared memory.
  const u32 fewest = std::clamp(std::bit_floor(nodes / 32), warpLanes, maxLanes);
  shape.lanes = std::clamp(share, fewest, useful);
  const u32 blocks = std::min(limits.multiprocessors / count, nodes / nodesPerBlock);
  if (!limits.hasCooperativeLaunch || blocks < fewestBlocks || nodes < fewestNodesForBlocks) return;
  // A barrier between blocks waits for all their warps, so a team of several has no more than its windows can use.
  shape.blocks = blocks;
  shape.lanes = std::clamp(std::bit_ceil(nodes / nodesPerCandidate / blocks), 4 * warpLanes, maxLanes);
}

/// A window of `pools` holds about sqrt(nodes) candidates. Where there are many realizations it has fewer lanes, so
/// that nearly all of them commit.
void sizeTeamOfPools(TeamShape& shape, u32 nodes, u32 count, const DeviceLimits& limits) {
  constexpr u32 mostLanes = mostLanesOf(Kernel::Pools);
  const u32 useful = std::clamp(std::bit_ceil(static_cast<u32>(std::sqrt(nodes))), warpLanes, mostLanesOfAWindow);
  const u32 wanted = std::clamp(limits.multiprocessors * mostLanes / count, std::max(useful / 8, warpLanes), useful);
  // So that whole teams fill a multiprocessor.
  for (shape.lanes = mostLanes; shape.lanes > wanted || mostLanes % shape.lanes != 0;) shape.lanes -= warpLanes;
  constexpr u32 lanesOfSeveralBlocks = 128;
  const u32 blocks = std::min(limits.multiprocessors / count, useful / lanesOfSeveralBlocks);
  if (!limits.hasCooperativeLaunch || blocks * lanesOfSeveralBlocks < 2 * mostLanes) return;
  shape.blocks = blocks;
  shape.lanes = lanesOfSeveralBlocks;
}

/// Hands out a block's shared memory while that lasts, and then the team's global memory.
class Allotment {
 public:
  Allotment(TeamShape& shape, u32 sharedRoom) : shape_(shape), sharedRoom_(sharedRoom) { shared(sizeof(BlockScratch)); }

  u32 sharedLeft() const { return (sharedRoom_ - std::min(sharedRoom_, sharedUsed_)) / 32 * 32; }

  Place fast(u64 bytes) { return bytes <= sharedLeft() ? Place{shared(bytes), true} : global(bytes); }

  /// Whether there is room or not.
  u32 shared(u64 bytes) {
    const u32 offset = std::exchange(sharedUsed_, sharedUsed_ + static_cast<u32>((bytes + 31) / 32 * 32));
    shape_.sharedBytes = std::max(shape_.sharedBytes, sharedUsed_);
    return offset;
  }

  Place global(u64 bytes) {
    const Place place{static_cast<u32>(shape_.globalBytes), false};
    shape_.globalBytes += (bytes + 127) / 128 * 128;
    return place;
  }

 private:
  TeamShape& shape_;
  u32 sharedRoom_;
  u32 sharedUsed_ = 0;
};

u32 chooseLeapWindow(u32 nodes, const TeamShape& shape, const Tuning& tuning) {
  const u32 most = std::min(8 * shape.blocks * shape.lanes, maxLeapWindow);
  const u32 suited = std::max(nodes / 3, 4 * warpLanes) / 128 * 128;
  return std::min(tuning.window != 0 ? tuning.window : suited, most);
}

u64 bytesOfLeapRules(const Layout& layout, u32 states) {
  return (sizeof(BandRun) + sizeof(BandRemainder)) * (layout.mostBands() + 1) +
         sizeof(FourWords) * (layout.mostBands() / 4 + 1) +
         sizeof(u32) * layout.mostBands() * (states + 1) * (states + 1);
}

/// The tables of one window, which lie in this order from `offset` on. Gives their end.
u32 layOutLeapWindow(LeapShape& leap, u32 window, u32 offset) {
  const auto place = [&](u64 bytes) { return std::exchange(offset, offset + static_cast<u32>(bytes)); };
  leap.window = window;
  leap.tableBits = bitWidth(std::max(window, 4 * warpLanes) - 1);
  const u64 words = sizeof(u32) << leap.tableBits;
  leap.rows = place(4 * sizeof(u32) * window);
  leap.targets = place(sizeof(u32) * leap.listRoom());
  leap.makersOfLinks = place(sizeof(u32) * leap.listRoom());
  leap.cells = place(2 * words);
  leap.marks = place(words);
  leap.newLinks = place(2 * sizeof(u32) * leap.listRoom());
  leap.revised = place(sizeof(Search) * leap.listRoom());
  leap.clearedBytes = offset - leap.cells;
  return offset;
}

u64 bytesOfLeapWindow(u32 window) {
  LeapShape leap{};
  return layOutLeapWindow(leap, window, 0);
}

/// What outlasts a window is taken from `memory`. The rest lies where other tasks have their own tables.
void layOutLeap(TeamShape& shape, const Layout& layout, Allotment& memory, u32 window, bool mayNarrow) {
  LeapShape& leap = shape.leap;
  const u64 ofRules = bytesOfLeapRules(layout, shape.states);
  const auto fits = [&](u32 some) { return 64 + ofRules + bytesOfLeapWindow(some) <= memory.sharedLeft(); };
  u32 fitted = window;
  while (mayNarrow && fitted > std::max(shape.lanes, 4 * warpLanes) && !fits(fitted)) fitted -= 4 * warpLanes;
  leap.isShared = fits(fitted);
  const auto placeIn = [&](Allotment& where, u64 bytes) {
    return leap.isShared ? where.shared(bytes) : where.global(bytes).offset;
  };
  static_assert(sizeof(LeapControl) <= 64);
  leap.control = placeIn(memory, sizeof(LeapControl));
  leap.runs = placeIn(memory, ofRules);
  leap.remainders = leap.runs + sizeof(BandRun) * (layout.mostBands() + 1);
  leap.bandEnds = leap.remainders + sizeof(BandRemainder) * (layout.mostBands() + 1);
  leap.ruleTable = leap.bandEnds + sizeof(FourWords) * (layout.mostBands() / 4 + 1);
  Allotment overlaid = memory;
  window = leap.isShared ? fitted : window;
  layOutLeapWindow(leap, window, placeIn(overlaid, bytesOfLeapWindow(window)));
  if (!leap.isShared) overlaid.global(leap.clearedBytes);  // the second set
  shape.window = window;
}

void layOutPools(TeamShape& shape, const Layout& layout, Allotment& memory, const Tuning& tuning) {
  constexpr u32 claimsForEachLane = 16;
  const u32 lanes = shape.blocks * shape.lanes;
  const u32 ofStays = layout.traits.hasStays ? lanes : 0;
  shape.window = tuning.window != 0 ? std::min(tuning.window, lanes) : lanes;
  PoolShape& pools = shape.pools;
  pools.claimBits = bitWidth(claimsForEachLane * lanes - 1);
  pools.claims = memory.fast(sizeof(u32) << pools.claimBits);
  pools.ticks = memory.fast(layout.traits.hasTimeline ? sizeof(u64) * lanes : 0);
  pools.foundStays = memory.fast(sizeof(DueStay) * ofStays);
  pools.sortedStays = memory.fast(sizeof(DueStay) * ofStays);
  pools.lineup = memory.fast(sizeof(u32) * ofStays);
}

/// For a kernel that counts, and perhaps leaps.
void layOutCounting(TeamShape& shape, const Layout& layout, Allotment& memory, bool leaps, const Tuning& tuning) {
  const u32 nodes = layout.capacity.nodes;
  const u32 lanes = shape.blocks * shape.lanes;
  shape.walkedRuns = memory.global(sizeof(WalkedRun) * (u64{layout.linkRoom} / 32 + lanes));

  const u32 leapWindow = chooseLeapWindow(nodes, shape, tuning);
  const u64 ofTally = sizeof(u32) * censusWords + sizeof(WalkColumns) * (shape.states + 1) * (shape.states + 1);
  const u32 widthBits = std::max(bitWidth(bitWidth(shape.states) - 1), 1U);
  const u64 ofStates = (u64{nodes} << widthBits) / 8;
  // The states give way to the tables of a narrow window.
  const u64 ofLeap = bytesOfLeapRules(layout, shape.states) + bytesOfLeapWindow(std::min(leapWindow, 2 * shape.lanes));
  if (ofStates + (leaps ? ofLeap + ofTally / 2 : ofTally) <= memory.sharedLeft()) {
    shape.stateWidthBits = widthBits;
    shape.packedStates = memory.shared(ofStates);
  }
  if (leaps) layOutLeap(shape, layout, memory, leapWindow, tuning.window == 0);
  // These are used at different times, and so share their memory with one another and with a window.
  shape.tally = Allotment(memory).shared(ofTally);
  shape.buckets = memory.fast(sizeof(u32) * std::bit_ceil(lanes));
  shape.draws = memory.fast(sizeof(Draw) * lanes);
}

/// Shared memory that leaves room for as many blocks as could be resident.
u32 sharedRoomFor(u32 mostBlocks, u32 count, const DeviceLimits& limits) {
  const u32 blocks = std::clamp((count + limits.multiprocessors - 1) / limits.multiprocessors, 1U, mostBlocks);
  constexpr u32 largestUnit = 256;  // in which any generation gives it out
  const u32 share = limits.sharedBytesPerMultiprocessor / blocks / largestUnit * largestUnit;
  return std::min(limits.sharedBytesPerBlock, share - limits.reservedSharedBytes);
}

}  // namespace

TeamShape chooseShape(Kernel kernel, const Job& job, const Layout& layout, u32 count, const DeviceLimits& limits,
                      const Tuning& tuning) {
  const u32 mostLanes = mostLanesOf(kernel);
  TeamShape shape{};
  shape.states = job.rules->states;
  shape.blocks = 1;
  if (kernel == Kernel::Pools) {
    sizeTeamOfPools(shape, layout.capacity.nodes, count, limits);
  } else {
    sizeTeam(shape, layout.capacity.nodes, count, limits);
  }
  if (tuning.lanes != 0) shape.lanes = std::min(tuning.lanes, mostLanes);
  if (tuning.lanes != 0 || tuning.blocks != 0) shape.blocks = std::max(tuning.blocks, 1U);
  const u32 blocksOnEach = mostLanes / shape.lanes;
  shape.blocks = std::min(shape.blocks, limits.hasCooperativeLaunch ? limits.multiprocessors * blocksOnEach : 1);
  if (kernel == Kernel::Pools) shape.blocks = std::min(shape.blocks, mostLanesOfAWindow / shape.lanes);

  const bool usesSharedMemory = tuning.usesSharedMemory && shape.blocks == 1;
  Allotment memory(shape, usesSharedMemory ? sharedRoomFor(blocksOnEach, count, limits) : 0);
  shape.control = memory.fast(sizeof(TeamControl));
  shape.ofBlocks = memory.global(2 * sizeof(u64) * shape.blocks);
  if (kernel == Kernel::Pools) {
    layOutPools(shape, layout, memory, tuning);
  } else {
    layOutCounting(shape, layout, memory, kernel == Kernel::Leap, tuning);
  }
  return shape;
}

}  // namespace coevo::gpu
