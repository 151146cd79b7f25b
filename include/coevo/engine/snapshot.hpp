// A realization as the host holds it while it is out of a slab. Host code only.
#pragma once

#include <cstring>
#include <optional>

#include "coevo/engine/job.hpp"
#include "coevo/engine/pools/build.hpp"

namespace coevo::engine {

/// What a Watch has noted.
struct Records {
  std::vector<u64> counters;
  std::optional<Tally> tally;
  std::vector<std::vector<u64>> storedStates;  ///< each no longer than it needs to be

  Records() = default;

  /// At t = 0.
  explicit Records(const Job& job) : counters(job.watch.counters) {
    if (!job.watch.seesEvents) return;
    Tally& first = tally.emplace(Tally{});
    first.peaks = job.start.allInState;
    first.present = statesPresent(first.peaks, job.rules->states);
    first.rulesThatMatter = rulesThatMatter(*job.rules, first.present);
  }

  /// Reads a slab with copy(to, offset in the slab, bytes).
  template <class Copy>
  Records(const Layout& layout, const Copy& copy) : counters(layout.watch.counters) {
    if (!counters.empty()) copy(counters.data(), layout.offsetOfCounters(), counters.size() * sizeof(u64));
    if (layout.watch.seesEvents) copy(&tally.emplace(), layout.tally, sizeof(Tally));
    if (layout.watch.storedStates == 0 || counters[StoredSoFar] == 0) return;

    storedStates.resize(std::min<u64>(counters[StoredSoFar], layout.watch.storedStates));
    std::vector<u64> store(storedStates.size() * layout.storedWords);
    copy(store.data(), layout.store, store.size() * sizeof(u64));
    for (std::size_t i = 0; i < storedStates.size(); ++i) {
      const u64* words = &store[i * layout.storedWords];
      StoredSizes sizes{};
      std::memcpy(&sizes, words, sizeof sizes);
      storedStates[i].assign(words, words + sizes.words(layout.chains, layout.traits.hasWeights));
    }
  }

  /// Writes a slab with copy(from, offset in the slab, bytes).
  template <class Copy>
  void restore(const Layout& layout, const Copy& copy) const {
    COEVO_EXPECT(counters.size() == layout.watch.counters && tally.has_value() == layout.watch.seesEvents);
    if (!counters.empty()) copy(counters.data(), layout.offsetOfCounters(), counters.size() * sizeof(u64));
    if (tally) copy(&*tally, layout.tally, sizeof(Tally));
    if (storedStates.empty()) return;

    std::vector<u64> store(storedStates.size() * layout.storedWords);
    for (std::size_t i = 0; i < storedStates.size(); ++i) {
      COEVO_ASSERT(storedStates[i].size() <= layout.storedWords);
      std::ranges::copy(storedStates[i], &store[i * layout.storedWords]);
    }
    copy(store.data(), layout.store, store.size() * sizeof(u64));
  }
};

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

/// Of the nodes and links, and the timeline, as far as the model has them.
struct SavedTraits {
  std::optional<Timeline> timeline;
  std::vector<std::vector<double>> nodeValues;  ///< by column, and then by slot
  std::vector<LinkKind> linkKinds;
  std::vector<double> weights;
  /// By cell of the arena, if the neighbour lists are saved.
  std::vector<LinkKind> cellKinds;
  std::vector<double> cellWeights;
  std::vector<float> lengthsUpTo;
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
    status.hasNodeCounts = status.hasNeighbourCounts = status.hasRates = status.hasStayQueue = false;
    if (status.workArea == WorkArea::Pools) {
      PoolImage& image = pools.emplace();
      copy(&image.table, layout.poolTable, sizeof image.table);
      std::fill(image.table.pools.begin() + image.table.count, image.table.pools.end(), Pool{});
    } else {
      status.workArea = WorkArea::Nothing;
    }
    if (layout.traits.hasTimeline) copy(&traits.timeline.emplace(), layout.timeline, sizeof(Timeline));
    traits.nodeValues.resize(layout.traits.nodeColumns());
    forEachArray(*this, layout, [&](auto& items, u64 offset, u32 count) {
      items.resize(count);
      if (count > 0) copy(items.data(), offset, count * sizeof items[0]);
    });
  }

  /// Writes a slab with copy(from, offset in the slab, bytes).
  template <class Copy>
  void restore(const Rules& rules, const Layout& layout, const Copy& copy) const {
    COEVO_EXPECT(pools.has_value() == (status.workArea == WorkArea::Pools));
    COEVO_EXPECT(!pools || pools->arena.size() <= layout.workWords);
    copy(&status, 0, sizeof status);
    const auto write = [&](const auto& items, u64 offset, u32 /*count*/ = 0) {
      if (!items.empty()) copy(items.data(), offset, items.size() * sizeof items[0]);
    };
    if (pools) {
      const PoolTable table = pools->wholeTable(rules);
      copy(&table, layout.poolTable, sizeof table);
      write(pools->listings(table, status.nodeSlots), layout.listings);
    }
    records.restore(layout, copy);
    const Timeline timeline = traits.timeline.value_or(Timeline{});  // a checkpoint of format 4 may have none
    if (layout.traits.hasTimeline) copy(&timeline, layout.timeline, sizeof timeline);
    forEachArray(*this, layout, write);
  }

  /// Keeps the network, and has the method and the bounds chosen afresh. Its course is as exact, but another.
  void dropPools() {
    pools.reset();
    traits.cellKinds = {};
    traits.cellWeights = {};
    traits.lengthsUpTo = {};
    status.workArea = WorkArea::Nothing;
    status.budget = 0;
    status.dueAt = 0;
  }

 private:
  /// Calls visit(array, its offset in the slab, the items that it has there).
  template <class SomeSnapshot, class Visit>
  static void forEachArray(SomeSnapshot& snapshot, const Layout& layout, const Visit& visit) {
    const Status& status = snapshot.status;
    auto& traits = snapshot.traits;
    const bool hasKinds = layout.traits.linkKinds > 0;
    visit(snapshot.states, layout.states, status.nodeSlots);
    for (u32 column = 0; column < traits.nodeValues.size(); ++column)
      visit(traits.nodeValues[column], layout.offsetOfNodeValues(column), status.nodeSlots);
    visit(snapshot.links, layout.links, status.linkSlots);
    visit(traits.linkKinds, layout.linkKinds, hasKinds ? status.linkSlots : 0);
    visit(traits.weights, layout.weights, layout.traits.hasWeights ? status.linkSlots : 0);
    if (!snapshot.pools) return;
    visit(snapshot.pools->records, layout.records, status.nodeSlots * snapshot.pools->table.recordWords);
    visit(snapshot.pools->arena, layout.work, status.arenaUsed);
    visit(traits.cellKinds, layout.cellKinds, hasKinds ? status.arenaUsed : 0);
    visit(traits.cellWeights, layout.cellWeights, layout.traits.hasWeights ? status.arenaUsed : 0);
    visit(traits.lengthsUpTo, layout.lengthsUpTo, snapshot.pools->table.addsUpLengths ? status.arenaUsed : 0);
  }
};

}  // namespace coevo::engine
