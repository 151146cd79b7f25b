// What a Watch has noted in a slab, as the host holds it while the realization is out of one. Host code only.
#pragma once

#include <cstring>
#include <optional>

#include "coevo/engine/job.hpp"

namespace coevo::engine {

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
    if (!counters.empty()) copy(counters.data(), offsetOfCounters(layout), counters.size() * sizeof(u64));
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
    if (!counters.empty()) copy(counters.data(), offsetOfCounters(layout), counters.size() * sizeof(u64));
    if (tally) copy(&*tally, layout.tally, sizeof(Tally));
    if (storedStates.empty()) return;

    std::vector<u64> store(storedStates.size() * layout.storedWords);
    for (std::size_t i = 0; i < storedStates.size(); ++i) {
      COEVO_ASSERT(storedStates[i].size() <= layout.storedWords);
      std::ranges::copy(storedStates[i], &store[i * layout.storedWords]);
    }
    copy(store.data(), layout.store, store.size() * sizeof(u64));
  }

 private:
  static u64 offsetOfCounters(const Layout& layout) { return layout.counts + layout.chains * sizeof(u64); }
};

}  // namespace coevo::engine
