// run(), sweep(), solve() and count(): the steps from options to tables, in order.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "ensemble/backend_choice.hpp"
#include "ensemble/prepared_job.hpp"
#include "output/comparison.hpp"
#include "output/result_folder.hpp"
#include "output/sweep_output.hpp"
#include "report/report.hpp"
#include "study/record.hpp"
#include "support/machine.hpp"

namespace coevo {
namespace {

void refuseStateFile(const Options& options) {
  if (!options.states.empty()) throw InputError("--states is for count only; use --init");
}

/// The sums and the tables are held whole, whichever back end makes them.
void refuseOversizedTables(const Scenario& scenario, const Measurements& measurements) {
  std::size_t cells = 4 * measurements.columns.size();
  for (const Closure& closure : scenario.model.closures) cells += 7 * closure.relations.size();
  const std::size_t perSample = cells * sizeof(Table::Cell) + 3 * measurements.moments.size() * sizeof(engine::Wide);
  if (perSample * scenario.times.size() > availableMemory()) {
    throw InputError(fmt::format("the results of {} sample times need {} MB of memory, which is not free; raise --dt",
                                 scenario.times.size(), perSample * scenario.times.size() / 1'000'000));
  }
}

/// The tables are safe before the report is begun.
Result saved(Result result, const std::optional<ResultFolder>& folder, const Options& options,
             const Observer& observer) {
  if (!folder) return result;
  try {
    folder->save(result);
    drawReport(result, options.out, options.force, observer);
  } catch (const std::runtime_error& error) {
    throw SaveError(error.what(), std::move(result));
  }
  return result;
}

double secondsSince(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

Result run(const Options& options, const Observer& observer) {
  if (!options.vary.empty() || options.burnIn || options.precision || options.tMax) {
    throw InputError("vary, burn_in, precision and t_max are for a sweep; start it with 'coevo sweep'");
  }
  refuseStateFile(options);
  const auto [scenario, measurements, job] = PreparedJob(options, observer);
  refuseOversizedTables(scenario, measurements);
  const std::vector<Theory> theories = solveTheories(scenario, options.theories);
  const Backend backend(job, options, observer);
  std::optional<ResultFolder> folder;
  if (!options.out.empty()) folder.emplace(options.out, options.force);

  const auto start = std::chrono::steady_clock::now();
  const engine::Totals totals = backend.simulate(observer.progress);
  Work work{backend.name(), backend.hardware(), secondsSince(start), totals.events, totals.directEvents};

  const Statistics statistics(measurements, totals, job.runs);
  const Comparison run{options,  scenario,       measurements,       job,         totals, statistics,
                       theories, backend.name(), backend.hardware(), work.seconds};
  if (!scenario.model.active.empty()) work.diedOut = statistics.extinct(scenario.times.size() - 1);
  return saved({ensembleTable(run), theoryTable(scenario, theories, true), closureTable(run),
                writeRecord(options, scenario, job.runs, work), summary(run)},
               folder, options, observer);
}

Result sweep(const Options& options, const Observer& observer) {
  refuseStateFile(options);
  SweepPlan plan(options, observer);
  SweepRunner runner(plan, observer);
  std::optional<ResultFolder> folder;
  if (!options.out.empty()) folder.emplace(options.out, options.force);
  if (observer.note && plan.lastHorizon > plan.firstHorizon) {
    observer.note(
        fmt::format("each point runs to t = {:g}, and on if it needs to, up to the budget of t = {:g} (--t-max)",
                    *plan.options.tEnd, *plan.options.tMax));
  }

  const auto start = std::chrono::steady_clock::now();
  const std::vector<PointResult> points = runner.run(availableMemory() / 4);
  const Backend& backend = runner.backend();
  return saved(describe({plan, points, backend.name(), backend.hardware(), secondsSince(start)}), folder, options,
               observer);
}

Table solve(const Options& options, const Observer& observer) {
  refuseStateFile(options);
  if (options.theories.size() > 1) throw InputError("--theory: solve prints one theory; run compares several");
  const Scenario scenario = makeScenario(options, observer);
  // The homogeneous theory goes first, so that the user hears if the one asked for is the same.
  std::vector<std::string> names = options.theories;
  if (names.empty() || std::ranges::count(theoryNames(scenario.model), "homogeneous") > 0) {
    names.insert(names.begin(), "homogeneous");
  }
  const std::vector<Theory> theories = solveTheories(scenario, names);
  const Theory& asked = theories.back();
  if (!asked.remark.empty() && asked.sameAs.empty()) throw std::runtime_error(asked.remark);
  if (observer.note) observer.note(asked.sameAs.empty() ? "theory: " + asked.name : asked.remark);
  return theoryTable(scenario, {asked.sameAs.empty() ? asked : theories.front()}, false);
}

Table count(const Options& options, const Observer& observer) {
  if (options.network.empty()) throw InputError("count needs --network");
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
