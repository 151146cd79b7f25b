// branch() and solve().
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "branch/diagram.hpp"
#include "output/comparison.hpp"
#include "output/result_folder.hpp"
#include "report/report.hpp"
#include "study/record.hpp"

namespace coevo {

Result branch(const Options& options, const Observer& observer) {
  if (options.vary.size() != 1) throw InputError("branch needs one --vary, such as --vary p=0.001:0.02");
  Options chosen = options;
  chosen.burnIn = chosen.precision = chosen.tMax = chosen.reseed = std::nullopt;  // a sweep's study has them
  chosen.hysteresis = chosen.degrees = chosen.keepRuns = false;
  chosen.shard.clear();
  if (std::ranges::count(chosen.vary[0], ':') == 1 && chosen.vary[0].find(',') == std::string::npos)
    chosen.vary[0] += ":21";
  Scenario scenario = makeUnboundScenario(chooseModel(chosen), chosen, observer);
  const Grid grid(chosen.vary, scenario.model);
  grid.refuseAlsoSet(chosen.parameters);
  for (const std::string& name : chosen.theories) {
    if (kindOfTheory(scenario.model, name) == TheoryKind::Heterogeneous)
      throw InputError("--theory: branch follows the pair and triple equations only");
  }
  std::optional<ResultFolder> folder;
  if (!chosen.out.empty()) folder.emplace(chosen.out, observer).reserve(filesOf(chosen, true), chosen.force);

  const auto start = std::chrono::steady_clock::now();
  const Diagram diagram = traceDiagram(scenario, grid.axes()[0], chosen.theories);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  Result result{{}, {}, {}, writeRecord(chosen, scenario, 0, {"cpu", "1 thread", spent.count()}), diagram.summary};
  result.branches = diagram.table;
  result.graph = chosen.graph;
  try {
    if (folder) folder->publish(filesOf(result));
    if (folder) drawReport(result, chosen.out, chosen.force, observer);
  } catch (const std::runtime_error& error) {
    throw SaveError(error.what(), std::move(result));
  }
  return result;
}

Table solve(const Options& options, const Observer& observer) {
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
  const Theory theory = solveTheories(scenario, chooseTheories(scenario, {repeats ? among->sameAs : name})).front();
  if (!theory.remark.empty()) throw std::runtime_error(theory.remark);
  tell(observer, repeats
                     ? among->remark
                     : fmt::format("theory: {}{}{}", name, theory.account.empty() ? "" : ", with ", theory.account));
  return options.degrees ? degreeTable(scenario, {theory}, nullptr) : theoryTable(scenario, {theory}, false);
}

}  // namespace coevo
