// Stretches of realizations that may differ in their rates, and share one pool of work. Host code only.
#pragma once

#include <numeric>
#include <optional>

#include "coevo/engine/final_state.hpp"
#include "coevo/engine/pools/build.hpp"
#include "coevo/engine/records.hpp"
#include "coevo/engine/saved_traits.hpp"

namespace coevo::engine {

/// The neighbour lists and the pools as they lie in memory, since their order decides where candidates fall.
struct PoolImage {
  PoolTable table{};
  std::vector<u32> records, arena;

  /// With all that follows from the plan, which a checkpoint leaves out.
  PoolTable wholeTable(const Rules& rules) const {
    PoolTable whole = table;
    describePools(rules, table.plan, whole);
    whole.pools = table.pools;
    whole.isInTurn = table.isInTurn;
    return whole;
  }

  /// They follow from the pools of nodes.
  std::vector<Listing> listings(const PoolTable& whole, u32 nodeSlots) const {
    std::vector<Listing> found(nodeSlots);
    for (u32 index = 0; index < whole.count; ++index) {
      const Pool& pool = whole.pools[index];
      for (u32 place = 0; pool.ofNodes() && place < pool.size; ++place) {
        found[arena[2 * (u64{pool.start} + place)]] |= pool.bit;
      }
    }
    return found;
  }
};

/// A realization between two tasks. All else in its slab can be built again, with no effect on its course.
struct Snapshot {
  u32 nextSample = 0;
  Status status{};
  std::vector<State> states;
  std::vector<Link> links;
  /// If the segment tracks them: the first slots' numbers at t = 0. Nodes keep their order, and newborns come after.
  std::vector<u32> origins;
  std::optional<PoolImage> pools;  ///< if and only if the status says that the work area holds them
  Records records;
  SavedTraits traits;

  Snapshot() = default;

  /// Reads a slab with copy(to, offset in the slab, bytes).
  template <class Copy>
  Snapshot(u32 next, const Layout& layout, const Copy& copy) : nextSample(next), records(layout, copy) {
    copy(&status, 0, sizeof status);
    COEVO_EXPECT(status.linksCurrent && !status.bookmark.midway());
    status.censusMark = status.countsMark = 0;
    status.hasNodeCounts = status.hasNeighbourCounts = status.hasRates = false;
    states.resize(status.nodeSlots);
    links.resize(status.linkSlots);
    if (status.index == WorkArea::Pools) {
      PoolImage& image = pools.emplace();
      copy(&image.table, layout.poolTable, sizeof image.table);
      std::fill(image.table.pools.begin() + image.table.count, image.table.pools.end(), Pool{});
      image.records.resize(u64{status.nodeSlots} * image.table.recordWords);
      image.arena.resize(status.arenaUsed);
    } else {
      status.index = WorkArea::Nothing;
    }
    traits.resizeFor(layout.traits, status, pools ? status.arenaUsed : 0, pools && pools->table.addsUpLengths);
    forEachArray(*this, layout, copy);
  }

  /// Writes a slab with copy(from, offset in the slab, bytes).
  template <class Copy>
  void restore(const Rules& rules, const Layout& layout, const Copy& copy) const {
    COEVO_EXPECT(pools.has_value() == (status.index == WorkArea::Pools));
    COEVO_EXPECT(!pools || pools->arena.size() <= layout.workWords);
    copy(&status, 0, sizeof status);
    if (pools) {
      const PoolTable table = pools->wholeTable(rules);
      copy(&table, layout.poolTable, sizeof table);
      const std::vector<Listing> listings = pools->listings(table, status.nodeSlots);
      if (!listings.empty()) copy(listings.data(), layout.listings, listings.size());
    }
    records.restore(layout, copy);
    if (layout.traits.hasTimeline && !traits.timeline) {  // as a checkpoint of format 4 may have none
      const Timeline unused{};
      copy(&unused, layout.timeline, sizeof unused);
    }
    forEachArray(*this, layout, copy);
  }

  /// Keeps the network, and has the next review choose the method afresh. Its course is as exact, but another.
  void dropPools() {
    pools.reset();
    traits.cellKinds = {};
    traits.cellWeights = {};
    traits.lengthsUpTo = {};
    status.index = WorkArea::Nothing;
    status.budget = 0;
  }

 private:
  template <class SomeSnapshot, class Visit>
  static void forEachArray(SomeSnapshot& snapshot, const Layout& layout, const Visit& visit) {
    const auto one = [&](auto& items, u64 offset) {
      if (!items.empty()) visit(items.data(), offset, items.size() * sizeof items[0]);
    };
    one(snapshot.states, layout.states);
    one(snapshot.links, layout.links);
    SavedTraits::forEachArray(snapshot.traits, layout, visit);
    if (!snapshot.pools) return;
    one(snapshot.pools->records, layout.records);
    one(snapshot.pools->arena, layout.work);
  }
};

/// Brings origins up to date for a compaction that is about to begin.
inline void dropVacant(std::vector<u32>& origins, const State* states) {
  std::size_t kept = 0;
  for (std::size_t slot = 0; slot < origins.size(); ++slot) {
    if (states[slot] != vacant) origins[kept++] = origins[slot];
  }
  origins.resize(kept);
}

/// Takes one realization of a job on to a sample time, under rules of its own.
struct Segment {
  const Rules* rules = nullptr;
  Capacity capacity{};  ///< grown if need be
  u32 realization = 0;
  u32 endSample = 0;  ///< one past the last to take, among the job's times
  /// Told each sample's counts in order, on any thread. After a new start it hears of earlier samples again.
  std::function<void(u32 sample, const u64* counts)> onSample;
  bool skipsRepeats = false;  ///< it need then not be told of a sample that has the counts of the one before

  /// Where to go on from. Without one the realization starts again at t = 0, which only costs time.
  std::optional<Snapshot> snapshot;
  bool leavesSnapshot = false;  ///< at its end too, and not only when it is paused
  bool tracksOrigins = false;

  bool finished = false;                             ///< or failed
  u64 events = 0, directEvents = 0, poolEvents = 0;  ///< since t = 0
  std::string failure;                               ///< why it could not be finished, or empty
  std::optional<FinalState> finalState;              ///< once it is finished, if the job's watch looks at the end

  EventCounts eventCounts() const { return {events, directEvents, poolEvents}; }
  void takeEventCounts(const Status& status) {
    events = status.events;
    directEvents = status.directEvents;
    poolEvents = status.poolEvents;
  }

  u32 firstSample() const { return snapshot ? snapshot->nextSample : 0; }

  std::vector<u32> firstOrigins(u32 nodes) const {
    if (snapshot) return snapshot->origins;
    std::vector<u32> origins(tracksOrigins ? nodes : 0);
    std::iota(origins.begin(), origins.end(), 0);
    return origins;
  }

  void fail(const InputError& error) {
    failure = error.what();
    finished = true;
  }
};

}  // namespace coevo::engine
