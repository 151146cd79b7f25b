// run() and count(): the steps from options to tables, in order.
#include <fmt/format.h>

#include <algorithm>

#include "api/merged.hpp"
#include "ensemble/ensemble_runner.hpp"
#include "ensemble/prepared_job.hpp"
#include "network/saved_network.hpp"
#include "output/comparison.hpp"
#include "output/realizations.hpp"
#include "support/machine.hpp"

namespace coevo {
namespace {

/// With what follows from the others filled in.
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
  namesGml(options.saveNetwork);
  if (kept.empty()) kept = {0};
  if (kept.size() > 1)
    throw InputError("--save-network takes one network; with --out, all those of --keep-networks are saved");
  return options;
}

/// The sums, the tables and the final networks are held whole, whichever back end makes them.
void checkOutputs(const PreparedJob& prepared, const Options& options) {
  const auto& [scenario, measurements, job] = prepared;
  for (const std::int64_t realization : options.keepNetworks) inRange("--keep-networks", realization, 0, job.runs - 1);
  const bool savesLabels =
      !options.saveNetwork.empty() || (!options.out.empty() && (options.graph || !options.keepNetworks.empty()));
  if (savesLabels && scenario.network) checkLabelsCanBeSaved(scenario.network->labels);

  std::size_t cells = 4 * measurements.columns.size() + 7 * scenario.model.states.size() * measurements.degreeBins;
  for (const Closure& closure : scenario.model.closures) cells += 7 * closure.relations.size();
  const std::size_t perSample = cells * sizeof(Table::Cell) + 3 * measurements.moments.size() * sizeof(engine::Wide);
  const std::size_t perKeptRow =
      (measurements.columns.size() + 3) * sizeof(Table::Cell) + job.chains.recipes.size() * sizeof(engine::u64);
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
  reserve(static_cast<double>(options.keepNetworks.size()) * (80.0 * job.start.nodes + 24.0 * job.start.links),
          "the final networks", "keep fewer");
}

Result describeRun(const PreparedJob& prepared, const Options& options, const RunProgress& progress,
                   const std::vector<Theory>& theories, Work work) {
  const auto& [scenario, measurements, job] = prepared;
  const engine::Totals& totals = progress.totals;
  if (totals.runs == 0) return {{}, {}, {}, "", partialNotice(options, 0, job.runs, "realization")};
  const Statistics statistics(measurements, totals, totals.runs);
  const Comparison run{options,    scenario, measurements, job,           totals,
                       statistics, theories, work.backend, work.hardware, work.seconds};
  work.events = totals.events;
  work.directEvents = totals.directEvents;
  if (totals.runs < job.runs) work.finished = totals.runs;
  if (!scenario.model.active.empty()) work.diedOut = statistics.extinct(scenario.times.size() - 1);

  Result result{ensembleTable(run), theoryTable(scenario, theories, true), closureTable(run),
                writeRecord(options, scenario, job.runs, work), summary(run)};
  if (options.degrees) result.degrees = degreeTable(scenario, theories, &run);
  if (options.keepRuns) result.runs = runsTable(progress, scenario, measurements);
  for (const auto& [realization, snapshot] : progress.networks)
    result.networks[realization] = finalGraph(snapshot, scenario);
  return result;
}

}  // namespace

Result runOrMerge(const Options& given, const Observer& observer, Merged* merged) {
  const Options options = optionsOfRun(given);
  const PreparedJob prepared(options, observer);
  const engine::Job& job = prepared.job;
  checkOutputs(prepared, options);
  std::vector<Theory> theories = chooseTheories(prepared.scenario, options.theories);
  std::optional<Backend> backend;
  if (merged == nullptr) backend.emplace(job, options, observer);
  Work work = backend ? Work{backend->name(), backend->hardware()} : merged->work;

  Keeper keeper(options, observer, writeRecord(options, prepared.scenario, job.runs, work),
                backend ? Checkpoint() : std::move(merged->checkpoint));
  RunProgress& progress = keeper.state().run;
  const std::uint64_t wanted = keeper.shard().shareOf(job.runs);
  if (progress.begun == 0) {
    progress.totals = engine::Totals(job);
  } else if (progress.totals.sums.size() != job.times.size() * job.moments.size()) {
    throw InputError("the checkpoint's sums do not fit this run; start again with --force");
  } else if (backend) {
    tell(observer,
         fmt::format("resuming, with {} of {} finished", progress.totals.runs, counted(wanted, "realization")));
  }
  theories = solveTheories(prepared.scenario, std::move(theories));
  if (backend) runEnsemble(job, *backend, options, keeper);
  work.seconds = keeper.state().seconds;
  return keeper.finish(describeRun(prepared, options, progress, theories, work), progress.totals.runs == wanted);
}

Result run(const Options& options, const Observer& observer) { return runOrMerge(options, observer, nullptr); }

Table count(const Options& options, const Observer& observer) {
  if (options.network.empty() && !options.graph && options.generator.empty() && options.degreeFile.empty()) {
    throw InputError("count needs --network, --generator or --degree-file");
  }
  Options atStart = options;
  atStart.tEnd = 0;
  atStart.runs = 1;
  atStart.method = "leap";  // needs the least memory
  const auto [scenario, measurements, job] = PreparedJob(atStart, observer);
  const engine::Totals totals = Backend(job, atStart, observer).simulate({});

  Table table{{}, {{}}};
  for (const NamedChain& column : measurements.columns) {
    table.columns.push_back(column.name);
    table.rows[0].emplace_back(totals.sums[measurements.indexOf(column.chain)].low);
  }
  return table;
}

}  // namespace coevo
