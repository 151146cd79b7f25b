// The memory of one realization: one slab with the same layout on every back end, and a view of it.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>

#include "coevo/core/link.hpp"
#include "coevo/core/random.hpp"
#include "coevo/engine/status.hpp"
#include "coevo/engine/watch.hpp"

namespace coevo::engine {

/// A node's neighbours: a range of the work area, sorted.
struct NeighbourList {
  u32 start, size, room;
};

/// Like a State, it aliases nothing else.
using Listing = char8_t;

struct Capacity {
  u32 nodes, links;

  bool operator==(const Capacity&) const = default;
};

inline constexpr u32 treeFanoutBits = 5;
inline constexpr u32 treeFanout = 1U << treeFanoutBits;

/// The link set has this many cells for each link when it is built.
inline constexpr u32 setCellsPerLink = 3;
inline constexpr u32 setBucketCells = 8;
/// A back end may add so many entries to the set between two looks at its room.
inline constexpr u32 spareSetEntries = 256;

/// The arena of `pools`, with room for its lists to move and its pools to grow.
COEVO_FN u64 arenaWordsFor(u64 nodes, u64 links) { return 6 * links + 8 * nodes + 8192; }
/// Cells of the arena, and the slots of a pool of links, are numbered in 31 bits.
inline constexpr u64 mostArenaWords = (u64{1} << 31) - 64;

/// Under general rules, the most words of the arena that one event can take: each list grows at most once. It leaves
/// room for a window after the last.
COEVO_FN u64 mostWordsOfAnEvent(u64 links, u64 birthLinks) {
  return 3 * links + 40 * (birthLinks + 4 * maxEffects + 1);
}

/// A CPU's cache line holds so many entries of a list.
inline constexpr u32 wordsOfALine = 16;

/// With room for many lists to grow before all are built anew.
COEVO_FN u64 arenaWordsForGeneralRules(u64 nodes, u64 links, u64 birthLinks) {
  return 7 * links + 16 * nodes + mostWordsOfAnEvent(links, birthLinks);
}

/// What general rules need to know of the whole network. It follows from the rest of the slab.
struct Population {
  std::array<u32, maxStates> inState;
  std::array<u32, degreeClasses> inClass;  ///< only if the bounds grow with the degrees
  u32 topClass;
  u32 staysQueued;
  std::array<RateBound, maxRules> bounds;  ///< that hold now
  Fault fault;
};

/// An entry in the queue of stays.
struct StayEnd {
  double time;
  u32 node;
};

/// Sizes and byte offsets within a slab.
struct Layout {
  Capacity capacity;
  u32 linkRoom;  ///< of the link array. Under `pools`, the inert links of the dead stay there until a compaction.
  u32 slotMask;  ///< all ones, and above every link slot
  u32 workWords;
  u32 listGrain;  ///< a power of 2. The room of each node's list is a multiple of it, and so is its start.
  u32 treeLevels, treeWords;
  std::array<u32, 6> treeOffsets;  ///< lowest level first; the last level is the root
  u64 census, bandWords, counts, poolTable, newbornLinks, links, states, listings, walks, work;
  u64 shortlist;              ///< of `leap`
  u64 lists, tracked, trees;  ///< of `direct`, in the same place
  u64 records;                ///< of `pools`, in the same place
  u64 population, linkSlots;  ///< of general rules, beside the lists of `direct`
  u64 bytes;

  TraitSizes traits;
  u64 timeline, nodeValues, stayQueue, linkKinds, weights, kindCensus;

  Watch watch;
  u32 chains;  ///< their counts are followed by the watch's counters
  u64 tally, store;
  u64 storedWords;  ///< the room of each stored state

  COEVO_FN u32 inWholeGrains(u32 words) const { return (words + listGrain - 1) & ~(listGrain - 1); }

  /// At least those of any rules that it was made for.
  u32 mostBands() const { return static_cast<u32>((counts - bandWords) / sizeof(BandWords)) - 1; }
};

/// What a layout must know of the rules.
struct RuleSizes {
  u32 bands, channels, trackedStates, birthLinks, linkPools;
  bool rewires, hasDeaths, areGeneral, needsSlots;
  TraitSizes traits;  ///< the same for all rules of one model

  explicit RuleSizes(const Rules& rules)
      : bands(greater(rules.bands.count, rules.count)),
        channels(rules.channels.count),
        trackedStates(rules.channels.trackedStates),
        birthLinks(rules.birthLinks),
        linkPools(rules.mostLinkPools),
        rewires(rules.rewires),
        hasDeaths(rules.hasDeaths),
        areGeneral(rules.areGeneral),
        needsSlots(rules.general.needsSlots),
        traits(rules.general.traits) {}

  /// Makes room for other rules too.
  void cover(const RuleSizes& other) {
    bands = greater(bands, other.bands);
    channels = greater(channels, other.channels);
    trackedStates = greater(trackedStates, other.trackedStates);
    birthLinks = greater(birthLinks, other.birthLinks);
    linkPools = greater(linkPools, other.linkPools);
    rewires = rewires || other.rewires;
    hasDeaths = hasDeaths || other.hasDeaths;
    needsSlots = needsSlots || other.needsSlots;
    COEVO_ASSERT(areGeneral == other.areGeneral);
  }
};

inline Layout makeLayout(Capacity capacity, const RuleSizes& rules, Method method, u32 chains, u32 walkColumns,
                         const Watch& watch) {
  const u64 nodes = (u64{capacity.nodes} + treeFanout - 1) / treeFanout * treeFanout;
  const u64 links = capacity.links;
  const auto mayUse = [&](Method one) { return method == one || method == Method::Auto; };
  const bool direct = mayUse(Method::Direct);
  const bool pools = mayUse(Method::Pools);
  COEVO_EXPECT(method == Method::Direct || !rules.areGeneral);

  Layout layout{};
  layout.capacity = {static_cast<u32>(nodes), capacity.links};
  layout.linkRoom = capacity.links + (pools && rules.hasDeaths ? capacity.links / 4 * 3 : 0);
  layout.slotMask = std::bit_ceil(capacity.links + 1) - 1;
  const u64 forSet = setCellsPerLink * (links + spareSetEntries) + setBucketCells;
  const u64 forCompaction = 2 * links + nodes;
  const u64 forNeighbours = direct ? 6 * links + 2 * nodes + 8 * (u64{rules.birthLinks} + 1) : 0;
  const u64 forPools = pools ? std::min(arenaWordsFor(nodes, links), mostArenaWords) : 0;
  const u64 forGeneral =
      rules.areGeneral ? std::min(arenaWordsForGeneralRules(nodes, links, rules.birthLinks), u64{none}) : 0;
  layout.workWords = static_cast<u32>(std::max({forSet, forCompaction, forNeighbours, forPools, forGeneral}));
  // A list that has a cache line to itself takes one fetch, and not two. With few links, that would waste most of it.
  const bool listsTakeLines = rules.areGeneral && links >= 3 * nodes && forGeneral < none;
  layout.listGrain = listsTakeLines ? wordsOfALine : 1;
  for (u64 width = nodes; width > 1;) {
    width = (width + treeFanout - 1) / treeFanout;
    layout.treeOffsets[layout.treeLevels++] = layout.treeWords;
    layout.treeWords += static_cast<u32>((width + treeFanout - 1) / treeFanout * treeFanout);
  }

  const auto place = [&layout](u64 bytes) {
    const u64 offset = layout.bytes;
    layout.bytes += (bytes + 127) / 128 * 128;
    return offset;
  };
  place(sizeof(Status));
  layout.census = place(sizeof(Census));
  layout.bandWords = place((rules.bands + 1) * sizeof(BandWords));
  layout.watch = watch;
  layout.chains = chains;
  layout.counts = place((chains + watch.counters) * sizeof(u64));
  layout.tally = place(watch.seesEvents ? sizeof(Tally) : 0);
  layout.poolTable = place(pools ? sizeof(PoolTable) : 0);
  layout.newbornLinks = place(pools ? rules.birthLinks * sizeof(Link) : 0);
  // The CPU's CandidateChunk reaches the links and the pools within the first 32 GB, so many walks must come after
  // them.
  const u64 walkBytes = nodes * walkColumns * sizeof(u64);
  const bool walksComeLast = walkBytes > u64{1} << 30;
  layout.links = place(layout.linkRoom * sizeof(Link));
  if (!walksComeLast) layout.walks = place(walkBytes);

  // What only one method uses, each builds anew when its turn comes.
  const u64 shared = layout.bytes;
  const u64 listed = rules.rewires && mayUse(Method::Leap) ? nodes : 0;
  layout.shortlist = place(listed * sizeof(u32));
  const u64 endUnderLeap = std::exchange(layout.bytes, shared);
  layout.lists = place(direct ? nodes * sizeof(NeighbourList) : 0);
  layout.tracked = place(direct ? nodes * rules.trackedStates * sizeof(u32) : 0);
  layout.trees = place(direct ? u64{layout.treeWords} * rules.channels * sizeof(u32) : 0);
  const u64 endUnderDirect = std::exchange(layout.bytes, shared);
  layout.records = place(pools ? nodes * recordWordsFor(rules.linkPools) * sizeof(u32) : 0);
  layout.bytes = std::max({layout.bytes, endUnderLeap, endUnderDirect});

  // The work area is seldom full. With it at the end, what is used of the slab lies in few huge pages.
  place(1);  // for the CPU's PoolLoop, which reads the state of node -1
  layout.states = place(nodes);
  layout.listings = place(nodes);
  layout.work = place(layout.workWords * sizeof(u32));
  layout.population = place(rules.areGeneral ? sizeof(Population) : 0);
  layout.linkSlots = place(rules.needsSlots ? layout.workWords * sizeof(u32) : 0);
  const TraitSizes& traits = layout.traits = rules.traits;
  layout.timeline = place(traits.hasTimeline ? sizeof(Timeline) : 0);
  layout.nodeValues = place(nodes * traits.nodeColumns() * sizeof(double));
  layout.stayQueue = place(traits.hasStays ? 2 * nodes * sizeof(StayEnd) : 0);
  layout.linkKinds = place(traits.linkKinds > 0 ? links : 0);
  layout.weights = place(traits.hasWeights ? links * sizeof(double) : 0);
  layout.kindCensus = place(u64{traits.linkKinds} * linkTypes * sizeof(u32));
  if (walksComeLast) layout.walks = place(walkBytes);
  const StoredSizes largest{layout.capacity.nodes, 0, watch.storesLinks ? layout.linkRoom : 0, none};
  layout.storedWords = largest.words(chains);
  layout.store = place(watch.storedStates * layout.storedWords * sizeof(u64));
  return layout;
}

/// A view that owns nothing. A kernel may point `status` at a copy in shared memory.
struct Realization {
  const Rules* rules;
  const Layout* layout;
  Random random;
  std::byte* slab;
  Status* status;
  State* states;

  COEVO_FN Realization(const Rules& tables, const Layout& offsets, Random stream, std::byte* memory)
      : rules(&tables),
        layout(&offsets),
        random(stream),
        slab(memory),
        status(at<Status>(0)),
        states(at<State>(offsets.states)) {}

  COEVO_FN Census& census() const { return *at<Census>(layout->census); }
  COEVO_FN BandWords* bandWords() const { return at<BandWords>(layout->bandWords); }
  COEVO_FN u32* shortlist() const { return at<u32>(layout->shortlist); }
  /// A byte for each node: whether it is on the shortlist of `leap`, or else which pools of nodes hold it.
  COEVO_FN Listing* listings() const { return at<Listing>(layout->listings); }
  COEVO_FN u64* counts() const { return at<u64>(layout->counts); }
  COEVO_FN u64* counters() const { return counts() + layout->chains; }
  COEVO_FN Tally& tally() const { return *at<Tally>(layout->tally); }
  COEVO_FN u64* walks() const { return at<u64>(layout->walks); }
  COEVO_FN Link* links() const { return at<Link>(layout->links); }
  COEVO_FN u32* work() const { return at<u32>(layout->work); }
  COEVO_FN Population& population() const { return *at<Population>(layout->population); }
  COEVO_FN Timeline& timeline() const { return *at<Timeline>(layout->timeline); }
  COEVO_FN double* nodeValues(u32 column) const {
    return at<double>(layout->nodeValues) + u64{column} * layout->capacity.nodes;
  }
  COEVO_FN LinkKind* linkKinds() const { return at<LinkKind>(layout->linkKinds); }
  COEVO_FN double* weights() const { return at<double>(layout->weights); }
  COEVO_FN PoolTable& poolTable() const { return *at<PoolTable>(layout->poolTable); }
  COEVO_FN u32* records() const { return at<u32>(layout->records); }
  COEVO_FN Link* newbornLinks() const { return at<Link>(layout->newbornLinks); }
  COEVO_FN NeighbourList* lists() const { return at<NeighbourList>(layout->lists); }
  COEVO_FN u32* trackedCounts(u32 row) const { return at<u32>(layout->tracked) + u64{row} * layout->capacity.nodes; }
  COEVO_FN u32* tree(u32 channel) const { return at<u32>(layout->trees) + u64{channel} * layout->treeWords; }

  COEVO_FN u32 typeOf(Link link) const { return linkType(states[link.first], states[link.second]); }
  COEVO_FN bool isVoid(Link link) const {
    static_assert(vacant == 16, "so that no other state has its bit");
    return ((states[link.first] | states[link.second]) & vacant) != 0;
  }

  template <class T>
  COEVO_FN T* at(u64 offset) const {
    return reinterpret_cast<T*>(slab + offset);
  }
};

}  // namespace coevo::engine
