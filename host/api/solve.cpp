// solve().
#include <fmt/format.h>

#include <algorithm>

#include "coevo/coevo.hpp"
#include "plan/scenario_setup.hpp"
#include "results/finished_run.hpp"
#include "support/notes.hpp"

namespace coevo {

Table solve(const Options& options, const Observer& observer) {
  if (options.theories.size() > 1) throw InputError("--theory: solve prints one theory; run compares several");
  if (options.tEnd == HUGE_VAL) throw InputError("--t-end inf is for run --outcomes; give solve a finite time");
  const Scenario scenario = makeScenario(options, observer);
  if (asksForNoTheory(scenario.model, options.theories))
    throw InputError("--theory none leaves nothing to solve; name a theory, such as homogeneous");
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
  if (repeats) {
    tell(observer, among->remark);
  } else {
    tell(observer, fmt::format("theory: {}{}{}", name, theory.account.empty() ? "" : ", with ", theory.account));
  }
  return options.degrees ? degreeTable(scenario, {theory}, nullptr) : theoryTable(scenario, {theory}, false);
}

}  // namespace coevo
