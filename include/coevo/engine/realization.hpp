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

/// The arena of neighbour lists and pools, with room for its lists to move and its pools to grow.
COEVO_FN u64 arenaWordsFor(u64 nodes, u64 links) { return 6 * links + 8 * nodes + 8192; }
/// Cells of the arena, and the slots of a pool of links, are numbered in 31 bits.
inline constexpr u64 mostArenaWords = (u64{1} << 31) - 64;

/// An entry in the queue of stays.
struct alignas(16) StayEnd {
  double time;
  u32 node;

  /// Ties go by node. Times are not negative, so their bits are in their order, and whole numbers compare without a
  /// branch. Adding 1 turns < into <=.
  COEVO_FN bool isBefore(StayEnd other) const {
    return bitsOf(time) < bitsOf(other.time) + (node < other.node ? 1 : 0);
  }
};

/// See timeline/stay_queue.hpp.
struct StayQueueSizes {
  u32 heaped = 0, waiting = 0, sorted = 0;
  u32 next = 0;  ///< of the sorted
  bool hasHorizon = false;
  bool isLoose = false;  ///< the heap is in no order but for its first, and none are sorted
  double horizon = 0;
  u32 mostLoose = 0;  ///< before a GPU's team fills it anew
};

/// With room for the entries of stays that have ended early.
COEVO_FN u32 stayQueueRoom(Capacity capacity) { return capacity.nodes + capacity.nodes / 2; }

/// How far the Timekeeper has got with what is due at one time.
struct DueWork {
  u32 crossed;  ///< a bit for each trigger that is still to be carried out
  // Of the measure that is moving nodes.
  State from, to;
  bool areFew;
  u32 wanted, remaining;
  u32 nextNode, nextPart;
};

/// What follows from the nodes' states, and is kept up to date while something asks for it.
struct Population {
  std::array<u32, stateCodes> inState;  ///< that of `vacant` means nothing
  StayQueueSizes stays;
  DueWork due;
  Fault fault;

  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 state) { return inState[state]; });
  }
};

/// A plan, and what it takes in a unit of simulated time.
struct PoolForecast {
  PoolPlan plan;
  double candidates = 0;
  double cost = 0;
  double rows = 0;  ///< in its pools of links, at any moment
};

/// What a review notes while it lasts, since a GPU has no registers to spare for it.
struct ReviewNotes {
  double horizon;
  PoolForecast pools;
};

/// A source of candidates, while they come one at a time.
struct ActiveSource {
  double rate;        ///< at each of its places
  const u32* places;  ///< their number
  double sitesPerUnitRate;
  double upTo;  ///< the total rate of this source and those before it
  u32 index;
  u8 pool, cellBits;  ///< as in PoolCandidates
  bool isScaled;      ///< by a share, or by the number of partners or targets
};

/// Sizes and byte offsets within a slab.
struct Layout {
  Capacity capacity;
  u32 linkRoom;  ///< of the link array. Under `pools`, the inert links of the dead stay there until a compaction.
  u32 slotMask;  ///< all ones, and above every link slot
  u32 workWords;
  u32 treeLevels, treeWords;
  std::array<u32, 6> treeOffsets;  ///< lowest level first; the last level is the root
  u64 census, bandWords, counts, poolTable, newbornLinks, links, states, listings, walks, work;
  u64 population, reviewNotes, activeSources;
  u64 shortlist;                        ///< of `leap`
  u64 records, neighbourCounts, trees;  ///< of `pools` and `direct`, in the same place
  u64 bytes;

  TraitSizes traits;
  u64 timeline, rates, actions, nodeValues, stayQueue;
  u64 linkKinds, weights;                   ///< by slot of the link array
  u64 cellKinds, cellWeights, lengthsUpTo;  ///< by cell of the arena

  Watch watch;
  u32 chains;  ///< their counts are followed by the watch's counters
  u64 tally, store, topology;
  u64 storedWords;  ///< the room of each stored state

  u64 offsetOfCounters() const { return counts + chains * sizeof(u64); }
  COEVO_FN u64 offsetOfNodeValues(u32 column) const { return nodeValues + sizeof(double) * column * capacity.nodes; }
  /// At least those of any rules that it was made for.
  u32 mostBands() const { return static_cast<u32>((counts - bandWords) / sizeof(BandWords)) - 1; }
};

/// What a layout must know of the rules.
struct RuleSizes {
  u32 bands, channels, neighbourCounts, birthLinks, linkPools;
  bool rewires, hasDeaths;
  TraitSizes traits;  ///< the same for all rules of one model

  explicit RuleSizes(const Rules& rules)
      : bands(rules.hasTimeline ? 2 * rules.count : greater(rules.rates.bands.count, rules.count)),
        channels(rules.channels.count),
        neighbourCounts(rules.channels.counts),
        birthLinks(rules.birthLinks),
        linkPools(rules.mostLinkPools),
        rewires(rules.rewires),
        hasDeaths(rules.hasDeaths),
        traits(rules.general.traits) {}

  /// Makes room for other rules too.
  void cover(const RuleSizes& other) {
    bands = greater(bands, other.bands);
    channels = greater(channels, other.channels);
    neighbourCounts = greater(neighbourCounts, other.neighbourCounts);
    birthLinks = greater(birthLinks, other.birthLinks);
    linkPools = greater(linkPools, other.linkPools);
    rewires = rewires || other.rewires;
    hasDeaths = hasDeaths || other.hasDeaths;
  }
};

inline Layout makeLayout(Capacity capacity, const RuleSizes& rules, Method method, u32 chains, u32 walkColumns,
                         const Watch& watch) {
  const u64 nodes = (u64{capacity.nodes} + treeFanout - 1) / treeFanout * treeFanout;
  const u64 links = capacity.links;
  const auto mayUse = [&](Method one) { return method == one || method == Method::Auto; };
  const bool pools = method != Method::Leap || rules.traits.hasTimeline;  // whether there may be neighbour lists
  const bool trees = mayUse(Method::Direct) || rules.traits.hasTimeline;

  Layout layout{};
  layout.capacity = {static_cast<u32>(nodes), capacity.links};
  layout.linkRoom = capacity.links + (pools && rules.hasDeaths ? capacity.links / 4 * 3 : 0);
  layout.slotMask = std::bit_ceil(capacity.links + 1) - 1;
  const u64 forSet = setCellsPerLink * (links + spareSetEntries) + setBucketCells;
  const u64 forCompaction = 2 * links + nodes;
  const u64 forTopology = watch.describesNetwork ? 2 * nodes + layout.linkRoom : 0;
  const u64 forPools = pools ? std::min(arenaWordsFor(nodes, links), mostArenaWords) : 0;
  layout.workWords = static_cast<u32>(std::max({forSet, forCompaction, forPools, forTopology}));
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
  layout.topology = place(watch.describesNetwork ? sizeof(Topology) : 0);
  layout.population = place(sizeof(Population));
  layout.reviewNotes = place(sizeof(ReviewNotes));
  layout.activeSources = place(rules.bands * sizeof(ActiveSource));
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
  layout.records = place(pools ? nodes * recordWordsFor(rules.linkPools) * sizeof(u32) : 0);
  layout.bytes = std::max(layout.bytes, endUnderLeap);

  // The work area is seldom full. With it at the end, what is used of the slab lies in few huge pages.
  place(1);  // see signedNode()
  layout.states = place(nodes);
  layout.listings = place(nodes);
  layout.work = place(layout.workWords * sizeof(u32));
  layout.neighbourCounts = place(trees ? nodes * rules.neighbourCounts * sizeof(u32) : 0);
  layout.trees = place(trees ? u64{layout.treeWords} * rules.channels * sizeof(u32) : 0);
  const TraitSizes& traits = layout.traits = rules.traits;
  layout.timeline = place(traits.hasTimeline ? sizeof(Timeline) : 0);
  layout.rates = place(traits.hasTimeline ? sizeof(Rates) : 0);
  layout.actions = place(traits.hasTimeline ? u64{rules.bands} * linkTypes * sizeof(Action) : 0);
  layout.nodeValues = place(nodes * traits.nodeColumns() * sizeof(double));
  layout.stayQueue = place(traits.hasStays ? stayQueueRoom(layout.capacity) * (2 * sizeof(StayEnd) + sizeof(u32)) : 0);
  layout.linkKinds = place(traits.linkKinds > 0 ? layout.linkRoom : 0);
  layout.weights = place(traits.hasWeights ? layout.linkRoom * sizeof(double) : 0);
  layout.cellKinds = place(traits.linkKinds > 0 ? layout.workWords : 0);
  layout.cellWeights = place(traits.hasWeights ? layout.workWords * sizeof(double) : 0);
  layout.lengthsUpTo = place(traits.ofLinks() ? layout.workWords * sizeof(float) : 0);
  place(1);  // for firstMatch(), which reads past the end of a list
  if (walksComeLast) layout.walks = place(walkBytes);
  const StoredSizes largest{layout.capacity.nodes, 0, watch.storesLinks ? layout.linkRoom : 0, none};
  layout.storedWords = largest.words(chains, traits.hasWeights);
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
  COEVO_FN double* nodeValues(u32 column) const { return at<double>(layout->offsetOfNodeValues(column)); }
  COEVO_FN LinkKind* linkKinds() const { return at<LinkKind>(layout->linkKinds); }
  COEVO_FN double* weights() const { return at<double>(layout->weights); }
  COEVO_FN PoolTable& poolTable() const { return *at<PoolTable>(layout->poolTable); }
  COEVO_FN u32* records() const { return at<u32>(layout->records); }
  COEVO_FN Link* newbornLinks() const { return at<Link>(layout->newbornLinks); }
  COEVO_FN u32* neighbourCounts(u32 count) const {
    return at<u32>(layout->neighbourCounts) + u64{count} * layout->capacity.nodes;
  }
  COEVO_FN u32* tree(u32 channel) const { return at<u32>(layout->trees) + u64{channel} * layout->treeWords; }

  /// Those that hold now.
  COEVO_FN const Rates& rates() const { return layout->traits.hasTimeline ? *at<Rates>(layout->rates) : rules->rates; }
  COEVO_FN const Bands& bands() const { return rates().bands; }
  COEVO_FN const Action* actions() const {
    return layout->traits.hasTimeline ? at<Action>(layout->actions) : rules->actions.data();
  }

  /// Whether each event must be shown to a Witness.
  COEVO_FN bool isWitnessed() const { return layout->watch.seesEvents || rules->needWitness(); }

  COEVO_FN u32 typeOf(Link link) const { return linkType(states[link.first], states[link.second]); }
  COEVO_FN LinkKind kindOfSlot(u32 slot) const { return layout->traits.linkKinds > 0 ? linkKinds()[slot] : 0; }
  COEVO_FN double weightOfSlot(u32 slot) const {
    return layout->traits.hasWeights ? weights()[slot] : weightOfNewLinks;
  }
  COEVO_FN bool isVoid(Link link) const {
    static_assert(vacant == 16, "so that no other state has its bit");
    return ((states[link.first] | states[link.second]) & vacant) != 0;
  }

  template <class T>
  COEVO_FN T* at(u64 offset) const {
    return reinterpret_cast<T*>(slab + offset);
  }
};

/// Whether bounds on rates grow with something that can now be measured on the neighbour lists.
COEVO_FN bool needsMeasuring(const Realization& r) {
  const GeneralRules& rules = r.rules->general;
  if (r.status->workArea != WorkArea::Pools) return false;
  return (rules.measuresDegrees && r.status->mostDegree == none) ||
         (rules.measuresCommonNeighbours && r.status->mostCommon == none);
}

}  // namespace coevo::engine
