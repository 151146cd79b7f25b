#include "plan/prepared_job.hpp"

#include <algorithm>

#include "plan/job_setup.hpp"
#include "plan/scenario_setup.hpp"

namespace coevo {
namespace {

/// Far more than the degrees at the start, since rewiring piles links up.
u32 degreeBinsFor(const Scenario& scenario, const Options& options) {
  if (!options.degrees) return 0;
  const double mean = 2.0 * static_cast<double>(scenario.links) / static_cast<double>(scenario.nodes + 1);
  const double largest = scenario.network ? static_cast<double>(degreeHistogram(*scenario.network).size()) : 0;
  return static_cast<u32>(std::clamp(std::max(16 * mean, 2 * largest), 256.0, 16384.0));
}

}  // namespace

PreparedJob::PreparedJob(const Options& options, const Observer& observer, std::optional<RateReading> begunUnder)
    : scenario(makeScenario(options, observer, begunUnder)),
      measurements(scenario.model, options.chains, degreeBinsFor(scenario, options), countedUnder(options)),
      outcomes(planOutcomes(options, scenario.model, measurements)) {
  if (outcomes.readsStopTime() || scenario.runsToTheStop()) measurements.countLinksForStopping(scenario.model);
  JobSettings settings = jobSettingsOf(options, scenario.model.defaults.runs);
  settings.watch = outcomes.watch();
  settings.watch.linksOnlyTellTheStop =
      measurements.chains.size() > measurements.shownChains && scenario.model.linkKinds.empty();
  job = makeJob(scenario, measurements, settings);
}

}  // namespace coevo
