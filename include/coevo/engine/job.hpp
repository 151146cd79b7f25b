// What a back end is asked to do, and what it gives back. Host code only.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "coevo/engine/chains.hpp"
#include "coevo/engine/start.hpp"
#include "coevo/engine/wide.hpp"
#include "coevo/error.hpp"

namespace coevo::engine {

/// Owns what a ChainPlan points to.
struct ChainTables {
  u32 columns = 0, passes = 0, degreeBins = 0;
  std::vector<ChainRecipe> recipes;
  std::vector<WalkStep> steps;
  std::vector<u32> stepStarts;

  ChainPlan plan() const {
    return {
        static_cast<u32>(recipes.size()), columns, passes, recipes.data(), steps.data(), stepStarts.data(), degreeBins};
  }
};

struct Job {
  std::shared_ptr<const Rules> rules;
  Method method = Method::Auto;
  Start start{};    ///< points to host memory that outlives the job
  Givens givens{};  ///< likewise
  ChainTables chains;
  std::vector<Moment> moments;
  std::vector<double> times;  ///< of the samples, ascending
  u64 seed = 0;
  u32 runs = 0;
  u32 firstRealization = 0;  ///< of those runs, when they are summed
  u32 batch = none;          ///< the most realizations in memory at once
  Capacity capacity{};       ///< a first guess; results do not depend on it

  Watch watch{};
  double usualEnd = 0;  ///< stands in forecasts for a last sample time that is infinite
  /// The sums come with the own samples of so many realizations, for what is not linear in the counts.
  u32 firstRuns = 0;
  /// Whether no one set of states tells who has died out. A GPU's own sums cannot count those then.
  bool needsRulesToTellExtinction = false;

  /// The chains' and the degrees', and then the watch's counters.
  u32 countsPerSample() const { return static_cast<u32>(chains.recipes.size()) + watch.counters; }
  /// What a sample with these counts adds to a sum.
  Wide termOf(const Moment& moment, const u64* counts) const {
    if (!needsRulesToTellExtinction || moment.kind != Moment::Extinct) return moment.of(counts);
    return {hasDiedOut(*rules, statesPresent(counts, rules->states)) ? 1U : 0U};
  }
  Layout layout(Capacity slots, const RuleSizes& sizes) const {
    return makeLayout(slots, sizes, method, static_cast<u32>(chains.recipes.size()), chains.columns, watch);
  }
  double forecastEnd() const { return watch.endsAtStop ? usualEnd : times.back(); }
  Brief brief() const { return {method, forecastEnd(), watch.endsAtStop, chains.recipes.size() == rules->states}; }
  Layout layout(Capacity slots) const { return layout(slots, RuleSizes(*rules)); }
};

struct Totals : EventCounts {
  std::vector<Wide> sums;  ///< by sample, then moment
  u32 runs = 0;            ///< fewer than the job's if it was paused

  /// The counts of the lowest-numbered realizations, up to `mostSeries` of them: by sample, then as in a sample.
  std::map<u32, std::vector<u64>> firstSeries;
  u32 mostSeries = 0;

  Totals() = default;
  explicit Totals(const Job& job) : sums(job.times.size() * job.moments.size()), mostSeries(job.firstRuns) {}

  /// Adds one realization's counts, by sample and then chain.
  void add(const Job& job, const std::vector<u64>& counts, const EventCounts& own) {
    Wide* sum = sums.data();
    for (std::size_t first = 0; first < counts.size(); first += job.countsPerSample()) {
      for (const Moment& moment : job.moments) {
        *sum = *sum + job.termOf(moment, &counts[first]);
        ++sum;
      }
    }
    ++runs;
    addEvents(own);
  }

  void addEvents(const EventCounts& more) { eventCounts() = eventCounts() + more; }

  /// Which are kept in the end does not depend on the order in which they are offered.
  void offerSeries(u32 realization, const std::vector<u64>& counts) {
    const bool isFull = firstSeries.size() >= mostSeries;
    if (isFull && (mostSeries == 0 || realization > firstSeries.rbegin()->first)) return;
    if (isFull) firstSeries.erase(std::prev(firstSeries.end()));
    firstSeries.emplace(realization, counts);
  }

  void add(const Totals& other) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = sums[i] + other.sums[i];
    runs += other.runs;
    addEvents(other);
    for (const auto& [realization, counts] : other.firstSeries) offerSeries(realization, counts);
  }
  bool operator==(const Totals& other) const {
    return sums == other.sums && events == other.events && directEvents == other.directEvents &&
           poolEvents == other.poolEvents && firstSeries == other.firstSeries;
  }
};

/// Told the share of the job that is done, on the calling thread. It may throw to end the job.
using ProgressReport = std::function<void(double)>;
inline constexpr std::chrono::microseconds usualTimeBetweenReports{100'000};

/// Thrown by a ProgressReport to have the back end return what it has. Unfinished segments then keep their place.
struct Pause {};

/// The slots for a realization that outgrew `capacity`. It starts again with the same random bits and takes
/// the same course, so there is no bias against those that grow.
inline Capacity grown(Capacity capacity) {
  if (capacity.nodes >= maxNodeSlots && capacity.links >= maxLinkSlots) {
    throw InputError("the network grew past " + std::to_string(maxNodeSlots) + " nodes or " +
                     std::to_string(maxLinkSlots) + " links; lower the birth rate or --t-end");
  }
  return {lesser(2 * capacity.nodes, u32{maxNodeSlots}), lesser(2 * capacity.links, u32{maxLinkSlots})};
}

[[noreturn]] inline void refuseOverflowedCount() {
  throw InputError("a chain count exceeds 2^64 on this network; ask for shorter chains");
}

/// `memory` names where, such as "memory" or "memory on GPU 0".
inline InputError lackOfMemory(const Job& job, Capacity capacity, u64 needed, u64 available,
                               const std::string& memory) {
  const auto megabytes = [](u64 bytes) { return std::to_string((bytes + 999'999) / 1'000'000) + " MB"; };
  return InputError("one realization, with room for " + std::to_string(capacity.nodes) + " nodes and " +
                    std::to_string(capacity.links) + " links and with " + std::to_string(job.times.size()) +
                    " sample times, needs " + megabytes(needed) + " of " + memory + ", but " + megabytes(available) +
                    " is free; use a smaller network" + (job.method == Method::Leap ? "" : ", or --method leap"));
}

/// Whether a failure's message is one of those. Checkpoints hold only the message.
inline bool isLackOfMemory(const std::string& message) {
  return message.starts_with("one realization, with room for ");
}

}  // namespace coevo::engine
