#include "shape_choice.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "team/records.hpp"

namespace coevo::gpu {
namespace {

/// A window of more than this share of the nodes needs too many passes.
constexpr u32 nodesPerCandidate = 8;
constexpr u32 mostWindowOfOneBlock = 4096;
/// A barrier between blocks takes as long as some tens within one, so it needs several of them to pay.
constexpr u32 fewestBlocks = 4;
constexpr u32 fewestNodesForBlocks = 8192;
constexpr u32 nodesPerBlock = 512;

u32 chooseLanes(const Job& job, u32 nodes, u32 count, const DeviceLimits& limits) {
  const u32 share = std::bit_floor(limits.multiprocessors * maxLanes / count);
  const u32 useful = std::clamp(std::bit_floor(nodes / nodesPerCandidate), warpLanes, maxLanes);
  // With fewer, so many realizations would share a multiprocessor that their windows had no room in shared memory.
  const u32 fewest =
      job.method == Method::Direct ? warpLanes : std::clamp(std::bit_floor(nodes / 32), warpLanes, maxLanes);
  return std::clamp(share, fewest, useful);
}

u32 chooseBlocks(u32 nodes, u32 count, const DeviceLimits& limits) {
  const u32 blocks = std::min(limits.multiprocessors / count, nodes / nodesPerBlock);
  return limits.hasCooperativeLaunch && blocks >= fewestBlocks && nodes >= fewestNodesForBlocks ? blocks : 1;
}

/// A barrier between blocks waits for all their warps, so a team of several has no more than its windows can use.
u32 lanesOfSeveralBlocks(u32 nodes, u32 blocks) {
  return std::clamp(std::bit_ceil(nodes / nodesPerCandidate / blocks), 4 * warpLanes, maxLanes);
}

u32 chooseWindow(u32 nodes, const TeamShape& shape) {
  const u32 most = shape.blocks == 1 ? mostWindowOfOneBlock : std::min(4 * shape.blocks * shape.lanes, maxWindow);
  const u32 suited = nodes / nodesPerCandidate;
  return std::bit_ceil(std::clamp(suited, warpLanes, std::max(most, warpLanes)));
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
}

/// The least that suits a window, for the arrays that every candidate uses.
void sizeBusiestArrays(TeamShape& shape) {
  const u32 lanes = shape.blocks * shape.lanes;
  shape.bucketBits = bitWidth(std::max(shape.window, lanes) - 1);
  shape.filterBits = bitWidth(shape.window - 1) + 4;
  shape.edits = shape.window / 2 + 64;
  shape.readGroups = std::max(shape.window + shape.window / 8 + 64, lanes);
}

u64 bytesOfBusiestArrays(const TeamShape& shape) {
  return (sizeof(u32) << shape.bucketBits) + (u64{1} << shape.filterBits) / 8 + sizeof(Filing) * shape.edits +
         sizeof(ReadGroup) * shape.readGroups;
}

/// A narrower window in shared memory is faster than a wide one outside it.
void fitWindow(TeamShape& shape, const Allotment& memory, bool mayNarrow) {
  TeamShape fitted = shape;
  for (sizeBusiestArrays(fitted); bytesOfBusiestArrays(fitted) > memory.sharedLeft(); sizeBusiestArrays(fitted)) {
    if (!mayNarrow || fitted.window <= shape.lanes) break;
    fitted.window /= 2;
  }
  const bool fits = bytesOfBusiestArrays(fitted) <= memory.sharedLeft();
  shape.window = fits ? fitted.window : shape.window;
  sizeBusiestArrays(shape);
  // The logs grow as far as is useful, and as there is room. Their items are a sector for two.
  const u32 useful = 2 * shape.window + 256;
  const u32 more = fits ? std::min<u32>(useful, (memory.sharedLeft() - bytesOfBusiestArrays(shape)) / 64 * 2) : useful;
  shape.edits += more;
  shape.readGroups += more;
}

/// What is read most often comes first.
void layOutPools(TeamShape& shape, const Job& job, Allotment memory, bool mayNarrow) {
  fitWindow(shape, memory, mayNarrow);
  shape.filter = memory.fast((u64{1} << shape.filterBits) / 8 * std::min(shape.blocks, 2U));
  shape.buckets = memory.fast(sizeof(u32) << shape.bucketBits);
  shape.filings = memory.fast(sizeof(Filing) * shape.edits);
  shape.reads = memory.fast(sizeof(ReadGroup) * shape.readGroups);

  const bool mayPool = job.method == Method::Auto || job.method == Method::Pools;
  const u32 levels = (bitWidth(shape.window - 1) - 1) / counterFanoutBits + 1;
  shape.words = mayPool ? 32 * shape.edits : 0;
  shape.counters = std::clamp(2 * job.rules->states + 3, 5U, maxCounters);
  shape.counterWords = shape.window + (levels - 1) * std::max(shape.window / counterFanout, counterFanout);
  shape.queue = memory.global(sizeof(u32) * shape.window);
  shape.queuedIn = memory.global(sizeof(u32) * shape.window);
  shape.claims = memory.global(sizeof(Claims) * shape.edits);
  shape.versions = memory.global(sizeof(Version) * shape.edits);
  shape.revisions = memory.global(sizeof(Revision) * shape.window);
  shape.counterTrees = memory.global(sizeof(u32) * shape.counters * shape.counterWords);
  shape.listWords = memory.global(sizeof(u32) * shape.words);
}

void layOutMemory(TeamShape& shape, const Job& job, const Layout& layout, u32 sharedRoom, const Tuning& tuning) {
  const u32 nodes = layout.capacity.nodes;
  Allotment memory(shape, sharedRoom);
  shape.control = memory.fast(sizeof(TeamControl));
  shape.ofBlocks = memory.global(2 * sizeof(u64) * shape.blocks);
  shape.walkedRuns = memory.global(sizeof(WalkedRun) * (u64{layout.linkRoom} / 32 + shape.blocks * shape.lanes));

  const bool mayLeap = job.method == Method::Auto || job.method == Method::Leap;
  const u32 leapWindow = mayLeap ? chooseLeapWindow(nodes, shape, tuning) : warpLanes;
  const u64 ofTally = sizeof(u32) * censusWords + sizeof(WalkColumns) * (shape.states + 1) * (shape.states + 1);
  const u32 widthBits = std::max(bitWidth(bitWidth(shape.states) - 1), 1U);
  const u64 ofStates = (u64{nodes} << widthBits) / 8;
  // The states give way to the tables of a narrow window.
  const u64 ofLeap = bytesOfLeapRules(layout, shape.states) + bytesOfLeapWindow(std::min(leapWindow, 2 * shape.lanes));
  if (ofStates + ofLeap + ofTally / 2 <= memory.sharedLeft()) {
    shape.stateWidthBits = widthBits;
    shape.packedStates = memory.shared(ofStates);
  }
  layOutLeap(shape, layout, memory, leapWindow, tuning.window == 0);
  shape.tally = Allotment(memory).shared(ofTally);
  layOutPools(shape, job, memory, tuning.window == 0);
}

/// Shared memory that leaves room for as many blocks as could be resident.
u32 sharedRoomFor(u32 lanes, u32 count, const DeviceLimits& limits) {
  const u32 blocks = std::clamp((count + limits.multiprocessors - 1) / limits.multiprocessors, 1U, maxLanes / lanes);
  constexpr u32 largestUnit = 256;  // in which any generation gives it out
  const u32 share = limits.sharedBytesPerMultiprocessor / blocks / largestUnit * largestUnit;
  return std::min(limits.sharedBytesPerBlock, share - limits.reservedSharedBytes);
}

}  // namespace

TeamShape chooseShape(const Job& job, const Layout& layout, u32 count, const DeviceLimits& limits,
                      const Tuning& tuning) {
  const u32 nodes = layout.capacity.nodes;
  TeamShape shape{};
  shape.states = job.rules->states;
  shape.lanes = tuning.lanes != 0 ? tuning.lanes : chooseLanes(job, nodes, count, limits);
  if (!job.rules->canLeap && tuning.lanes == 0) {
    // Events are then taken one by one, and further lanes help only with building and counting.
    constexpr u32 mostNodesForOneWarp = 4096;
    shape.lanes = std::min(shape.lanes, nodes <= mostNodesForOneWarp ? warpLanes : 4 * warpLanes);
  }
  shape.blocks = tuning.blocks;
  if (shape.blocks == 0) shape.blocks = shape.lanes < maxLanes ? 1 : chooseBlocks(nodes, count, limits);
  if (tuning.lanes == 0 && shape.blocks > 1) shape.lanes = lanesOfSeveralBlocks(nodes, shape.blocks);
  const u32 mostBlocks = limits.hasCooperativeLaunch ? limits.multiprocessors * (maxLanes / shape.lanes) : 1;
  shape.blocks = std::min(shape.blocks, mostBlocks);
  shape.window = tuning.window;
  if (shape.window == 0) shape.window = job.method == Method::Direct ? warpLanes : chooseWindow(nodes, shape);
  const bool usesSharedMemory = tuning.usesSharedMemory && shape.blocks == 1;
  layOutMemory(shape, job, layout, usesSharedMemory ? sharedRoomFor(shape.lanes, count, limits) : 0, tuning);
  return shape;
}

}  // namespace coevo::gpu
