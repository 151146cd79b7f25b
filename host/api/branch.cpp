// branch().
#include <algorithm>

#include "coevo/coevo.hpp"
#include "continuation/diagram.hpp"
#include "plan/grid.hpp"
#include "plan/scenario_setup.hpp"
#include "report/report.hpp"
#include "storage/record.hpp"
#include "storage/result_files.hpp"
#include "support/stopwatch.hpp"
#include "theory/theories.hpp"

namespace coevo {
namespace {

Options optionsOfBranch(Options options) {
  if (options.vary.size() != 1) throw InputError("branch needs one --vary, such as --vary p=0.001:0.02");
  // The study of a run or sweep may ask for more tables, or for a part of the work.
  OptionList foreign = optionsIn(Form::Record);
  std::erase_if(foreign, [](const Option* option) {
    return option->isTakenBy(Command::Branch) || option->takenBy.empty() || option->recorded == Recorded::Always;
  });
  copyOptions(foreign, {}, options);
  std::string& range = options.vary[0];
  const bool hasOnlyEnds = std::ranges::count(range, ':') == 1 && range.find(',') == std::string::npos;
  if (hasOnlyEnds) range += ":21";
  return options;
}

}  // namespace

Result branch(const Options& options, const Observer& observer) {
  const Options chosen = optionsOfBranch(options);
  Scenario scenario = makeUnboundScenario(chooseModel(chosen), chosen, observer);
  const Grid grid(chosen.vary, scenario.model);
  if (grid.variesStart()) throw InputError("--vary: branch can vary only a parameter; sweep can vary the start too");
  grid.refuseAlsoSet(chosen.parameters);
  if (asksForNoTheory(scenario.model, chosen.theories))
    throw InputError("--theory none leaves branch nothing to follow; name a theory, such as homogeneous");
  for (const std::string& name : chosen.theories) {
    if (kindOfTheory(scenario.model, name) == TheoryKind::Heterogeneous)
      throw InputError("--theory: branch follows the pair and triple equations only");
  }
  std::optional<ResultFolder> folder;
  if (!chosen.out.empty()) {
    folder.emplace(chosen.out, observer);
    folder->reserve(fileNamesOf(Command::Branch, chosen), chosen.force);
  }

  const Stopwatch clock;
  const Diagram diagram = traceDiagram(scenario, grid.axes()[0], chosen.theories);
  Result result;
  result.record = writeRecord(Command::Branch, withScenario(chosen, scenario), {"cpu", "1 thread", clock.seconds()});
  result.summary = diagram.summary;
  result.branches = diagram.table;
  result.graph = chosen.graph;
  if (!folder) return result;
  try {
    folder->publish(filesOf(result));
    drawReport(result, chosen.out, chosen.force, observer);
  } catch (const std::runtime_error& error) {
    throw SaveError(error.what(), std::move(result));
  }
  return result;
}

}  // namespace coevo
