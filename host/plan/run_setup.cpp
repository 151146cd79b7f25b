#include "plan/run_setup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/saved_network.hpp"
#include "plan/limits.hpp"
#include "support/machine.hpp"

namespace coevo {

Options optionsOfRun(Options options) {
  if (!options.vary.empty() || options.burnIn || options.precision || options.tMax || options.hysteresis ||
      options.reseed) {
    throw InputError("vary, burn_in, precision, t_max and hysteresis are for a sweep; start it with 'coevo sweep'");
  }
  options.degrees = options.degrees || std::ranges::count(options.theories, "heterogeneous") > 0;
  std::vector<std::int64_t>& kept = options.keepNetworks;
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  if (options.saveNetwork.empty()) return options;
  namesGml(options.saveNetwork);  // which refuses an ending that it does not know
  if (kept.empty()) kept = {0};
  if (kept.size() > 1)
    throw InputError("--save-network takes one network; with --out, all those of --keep-networks are saved");
  return options;
}

void checkOutputs(const PreparedJob& prepared, const Options& options) {
  const auto& [scenario, measurements, job] = prepared;
  for (const std::int64_t realization : options.keepNetworks) inRange("--keep-networks", realization, 0, job.runs - 1);
  const bool savesLabels =
      !options.saveNetwork.empty() || (!options.out.empty() && (options.graph || !options.keepNetworks.empty()));
  if (savesLabels && scenario.network) checkLabelsCanBeSaved(scenario.network->labels);

  constexpr std::size_t cellsOfAChain = 4;  // its mean, deviation and error, and a theory's value
  constexpr std::size_t cellsOfARow = 7;    // in the table of degrees, and in that of closures
  std::size_t cells = cellsOfAChain * measurements.columns.size();
  cells += cellsOfARow * scenario.model.states.size() * measurements.degreeBins;
  for (const Closure& closure : scenario.model.closures) cells += cellsOfARow * closure.relations.size();
  const std::size_t perSample = cells * sizeof(Table::Cell) + 3 * measurements.moments.size() * sizeof(engine::Wide);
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
