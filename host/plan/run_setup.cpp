#include "plan/run_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/saved_network.hpp"
#include "plan/limits.hpp"
#include "support/files.hpp"
#include "support/machine.hpp"

namespace coevo {
namespace {

void sortWithoutRepeats(std::vector<std::int64_t>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

void checkOptionsOfOutcomes(Options& options) {
  if (options.tEnd == HUGE_VAL) {
    if (!options.outcomes && !options.nodeRisk) {
      throw InputError("--t-end inf ends each realization at a time of its own; add --outcomes, or give a finite time");
    }
    if (options.incidence) throw InputError("--incidence needs a finite --t-end");
  }
  if (options.events.empty()) {
    if (!options.eventRuns.empty()) throw InputError("--event-runs needs --events, for the file");
    return;
  }
  if (!options.shard.empty()) throw InputError("--events is not for a shard; give it to 'coevo merge'");
  if (options.eventRuns.empty()) options.eventRuns = {0};
  sortWithoutRepeats(options.eventRuns);
}

}  // namespace

Options optionsOfRun(Options options) {
  if (!options.vary.empty() || options.burnIn || options.precision || options.tMax || options.hysteresis ||
      options.reseed) {
    throw InputError("vary, burn_in, precision, t_max and hysteresis are for a sweep; start it with 'coevo sweep'");
  }
  if (options.quasiStationary || options.maxRuns) {
    throw InputError("quasi_stationary and max_runs are for a sweep; start it with 'coevo sweep'");
  }
  checkOptionsOfOutcomes(options);
  const bool countsAll = countedUnder(options) == Counted::All;
  if (countsAll && std::ranges::count(options.theories, "heterogeneous") > 0) options.degrees = true;
  std::vector<std::int64_t>& kept = options.keepNetworks;
  sortWithoutRepeats(kept);
  if (options.saveNetwork.empty()) return options;
  namesGml(options.saveNetwork);  // which refuses an ending that it does not know
  if (kept.empty()) kept = {0};
  if (kept.size() > 1)
    throw InputError("--save-network takes one network; with --out, all those of --keep-networks are saved");
  return options;
}

void checkOutputs(const PreparedJob& prepared, const Options& options) {
  const auto& [scenario, measurements, outcomes, job] = prepared;
  for (const std::int64_t realization : options.eventRuns) inRange("--event-runs", realization, 0, job.runs - 1);
  if (!options.events.empty()) checkWritable("--events", options.events, options.force);
  if (outcomes.nodeRisk && !scenario.network) {
    throw InputError(
        "--node-risk needs one network for all realizations; give --network, --generator or --degree-file");
  }
  for (const std::int64_t realization : options.keepNetworks) inRange("--keep-networks", realization, 0, job.runs - 1);
  const bool savesLabels =
      !options.saveNetwork.empty() || (!options.out.empty() && (options.graph || !options.keepNetworks.empty()));
  if (savesLabels && scenario.network) checkLabelsCanBeSaved(scenario.network->labels);

  constexpr std::size_t cellsOfAChain = 4;  // its mean, deviation and error, and a theory's value
  constexpr std::size_t cellsOfARow = 10;   // in the table of closures, and no more in that of degrees
  std::size_t cells = (cellsOfAChain + outcomes.quantiles.size()) * measurements.columns.size();
  cells += cellsOfARow * scenario.model.states.size() * measurements.degreeBins;
  for (const Closure& closure : measurements.closures) cells += cellsOfARow * closure.relations.size();
  const std::size_t perSample = cells * sizeof(Table::Cell) + 3 * measurements.moments.size() * sizeof(engine::Wide) +
                                u64{std::min(job.firstRuns, job.runs)} * job.countsPerSample() * sizeof(u64);
  const std::size_t perKeptRow =
      (measurements.columns.size() + 3) * sizeof(Table::Cell) + job.chains.recipes.size() * sizeof(u64);
  const auto samples = static_cast<double>(scenario.times.size());
  double left = static_cast<double>(availableMemory());
  const auto reserve = [&](double bytes, const std::string& what, std::string_view remedy) {
    left -= bytes;
    if (left < 0)
      throw InputError(fmt::format("{} need {:.0f} MB of memory, which is not free; {}", what, bytes / 1e6, remedy));
  };
  reserve(samples * static_cast<double>(perSample), fmt::format("the results of {} sample times", samples),
          "raise --dt");
  if (options.keepRuns)
    reserve(samples * static_cast<double>(perKeptRow) * job.runs, "the series of --keep-runs",
            "raise --dt, or lower --runs");
  const double perNetwork = 80.0 * job.start.nodes + 24.0 * job.start.links;
  reserve(static_cast<double>(options.keepNetworks.size()) * perNetwork, "the final networks", "keep fewer");
}

}  // namespace coevo
