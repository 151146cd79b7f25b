// run(), sweep(), branch(), solve() and count(): the steps from options to tables, in order.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "branch/diagram.hpp"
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
  std::size_t cells = 4 * measurements.columns.size() + 7 * scenario.model.states.size() * measurements.degreeBins;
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
  if (!options.vary.empty() || options.burnIn || options.precision || options.tMax || options.hysteresis ||
      options.reseed) {
    throw InputError("vary, burn_in, precision, t_max and hysteresis are for a sweep; start it with 'coevo sweep'");
  }
  Options chosen = options;
  chosen.degrees = chosen.degrees || std::ranges::count(chosen.theories, "heterogeneous") > 0;
  refuseStateFile(chosen);
  const auto [scenario, measurements, job] = PreparedJob(chosen, observer);
  refuseOversizedTables(scenario, measurements);
  chooseTheories(scenario, chosen.theories);  // refuses a wrong name before the folder is made
  const Backend backend(job, chosen, observer);
  std::optional<ResultFolder> folder;
  if (!chosen.out.empty()) folder.emplace(chosen.out, chosen.force, tablesOf(chosen));
  const std::vector<Theory> theories = solveTheories(scenario, chosen.theories);

  const auto start = std::chrono::steady_clock::now();
  const engine::Totals totals = backend.simulate(observer.progress);
  Work work{backend.name(), backend.hardware(), secondsSince(start), totals.events, totals.directEvents};

  const Statistics statistics(measurements, totals, job.runs);
  const Comparison run{chosen,   scenario,       measurements,       job,         totals, statistics,
                       theories, backend.name(), backend.hardware(), work.seconds};
  if (!scenario.model.active.empty()) work.diedOut = statistics.extinct(scenario.times.size() - 1);
  return saved({ensembleTable(run), theoryTable(scenario, theories, true), closureTable(run),
                writeRecord(chosen, scenario, job.runs, work), summary(run),
                chosen.degrees ? degreeTable(scenario, theories, &run) : Table()},
               folder, chosen, observer);
}

Result sweep(const Options& options, const Observer& observer) {
  refuseStateFile(options);
  SweepPlan plan(options, observer);
  SweepRunner runner(plan, observer);
  std::optional<ResultFolder> folder;
  if (!options.out.empty()) folder.emplace(options.out, options.force, tablesOf(options));
  if (observer.note && plan.lastHorizon > plan.firstHorizon) {
    observer.note(
        fmt::format("each point runs to t = {:g}, and on if it needs to, up to the budget of t = {:g} (--t-max)",
                    *plan.options.tEnd, *plan.options.tMax));
  }

  const auto start = std::chrono::steady_clock::now();
  const std::vector<PointResult> points = runner.run(availableMemory() / 4);
  const Backend& backend = runner.backend();
  Result result = describe({plan, points, backend.name(), backend.hardware(), secondsSince(start)});
  if (options.hysteresis) {
    try {
      const Diagram diagram = traceDiagram(plan.scenario, plan.grid.axes()[0], options.theories);
      result.branches = diagram.table;
      result.summary += "\nBranches of the theories:\n" + diagram.summary;
    } catch (const InputError& error) {
      result.branches.columns = {"theory"};
      result.summary += fmt::format("\nThe theories' branches are left out: {}\n", error.what());
    }
  }
  return saved(std::move(result), folder, options, observer);
}

Result branch(const Options& options, const Observer& observer) {
  refuseStateFile(options);
  if (options.vary.size() != 1) throw InputError("branch needs one --vary, such as --vary p=0.001:0.02");
  Options chosen = options;
  chosen.burnIn = chosen.precision = chosen.tMax = chosen.reseed = std::nullopt;  // a sweep's study has them
  chosen.hysteresis = chosen.degrees = false;
  if (std::ranges::count(chosen.vary[0], ':') == 1 && chosen.vary[0].find(',') == std::string::npos)
    chosen.vary[0] += ":21";
  Scenario scenario = makeUnboundScenario(chooseModel(chosen), chosen, observer);
  const Axis axis = Grid(chosen.vary, scenario.model).axes()[0];
  if (chosen.parameters.contains(axis.name))
    throw InputError(fmt::format("'{}' is in both --set and --vary; drop one", axis.name));
  for (const std::string& name : chosen.theories) {
    if (kindOfTheory(scenario.model, name) == TheoryKind::Heterogeneous)
      throw InputError("--theory: branch follows the pair and triple equations only");
  }
  std::optional<ResultFolder> folder;
  if (!chosen.out.empty()) folder.emplace(chosen.out, chosen.force, tablesOf(chosen, true));

  const auto start = std::chrono::steady_clock::now();
  const Diagram diagram = traceDiagram(scenario, axis, chosen.theories);
  const std::string record = writeRecord(chosen, scenario, 0, {"cpu", "1 thread", secondsSince(start)});
  return saved({{}, {}, {}, record, diagram.summary, {}, diagram.table}, folder, chosen, observer);
}

Table solve(const Options& options, const Observer& observer) {
  refuseStateFile(options);
  if (options.theories.size() > 1) throw InputError("--theory: solve prints one theory; run compares several");
  const Scenario scenario = makeScenario(options, observer);
  const std::string name = options.theories.empty() ? "homogeneous" : options.theories[0];
  if (options.degrees && kindOfTheory(scenario.model, name) != TheoryKind::Heterogeneous) {
    throw InputError("--degrees needs --theory heterogeneous");
  }
  // If an earlier theory has the same equations, it is solved, and the user hears of it.
  const std::vector<Theory> usual = chooseTheories(scenario, {});
  const auto among = std::ranges::find(usual, name, &Theory::name);
  const bool repeats = among != usual.end() && !among->sameAs.empty();
  const Theory theory = solveTheories(scenario, {repeats ? among->sameAs : name}).front();
  if (!theory.remark.empty()) throw std::runtime_error(theory.remark);
  if (observer.note)
    observer.note(repeats
                      ? among->remark
                      : fmt::format("theory: {}{}{}", name, theory.account.empty() ? "" : ", with ", theory.account));
  return options.degrees ? degreeTable(scenario, {theory}, nullptr) : theoryTable(scenario, {theory}, false);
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
