#include "theory/theories.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "coevo/core/stopping.hpp"
#include "support/text.hpp"
#include "theory/course.hpp"
#include "theory/heterogeneous.hpp"
#include "theory/layered_pairs.hpp"
#include "theory/reduction.hpp"
#include "theory/triple_equations.hpp"

namespace coevo {
namespace {

constexpr std::string_view homogeneous = "homogeneous";
constexpr std::string_view noTheory = "none";
/// With more, the triple equations take many seconds, and are solved only if asked for.
constexpr std::size_t mostStatesByDefault = 6;

const Closure& findClosure(const Model& model, const std::string& name) {
  static const Closure builtIn{std::string(homogeneous), {}};
  const auto found = std::ranges::find(model.closures, name, &Closure::name);
  if (found == model.closures.end()) {
    std::vector<std::string> names = theoryNames(model);
    if (std::ranges::count(names, regularClosure) == 0) names.emplace_back(regularClosure);
    if (name != homogeneous) throw InputError("--theory: " + unknownName("theory", name, names));
    return builtIn;
  }
  if (!found->integrate) {
    throw InputError(fmt::format("--theory: closure '{}' is only scored, since it has 'integrate = false'", name));
  }
  return *found;
}

/// The solution from the scenario's start, as counts. It keeps the theory's degrees and account up to date.
Advance evolutionOf(const Scenario& scenario, Theory& theory, bool isTimeCourse) {
  if (scenario.model.changesWithTime()) return courseOf(scenario, theory, isTimeCourse);
  if (needsReduction(scenario.model)) {
    const auto reduction = std::make_shared<const Reduction>(scenario);
    return [reduction, &theory,
            advance = evolutionOf(reduction->scenario, theory, isTimeCourse)](const std::vector<double>& times) {
      const Eigen::MatrixXd counts = advance(times);
      for (Eigen::MatrixXd& degrees : theory.degrees) degrees = reduction->byState(degrees);
      return reduction->folded(counts);
    };
  }
  if (kindOfTheory(scenario.model, theory.name) != TheoryKind::Heterogeneous) {
    const OdeSystem system = systemOf(scenario, theory.name);
    const Advance unknowns = solutionOf(
        withinReach(system, scenario.rules, statesPresent(scenario.nodesInState, scenario.nodesInState.size())),
        system.start(scenario.nodesInState), negligibleCount, isTimeCourse);
    return [unknowns, system, rows = std::ssize(scenario.model.theoryChains())](const std::vector<double>& times) {
      const Eigen::MatrixXd path = unknowns(times);
      Eigen::MatrixXd counts(rows, path.cols());
      for (Eigen::Index i = 0; i < path.cols(); ++i) counts.col(i) = system.observe(path.col(i));
      return counts;
    };
  }
  const auto equations = std::make_shared<HeterogeneousEquations>(scenario);
  return [equations, chains = scenario.model.theoryChains(), &theory, isTimeCourse](const std::vector<double>& times) {
    const double begin = equations->time();
    Eigen::MatrixXd counts(chains.size(), times.size());
    for (Eigen::Index i = 0; i < counts.cols(); ++i) {
      equations->advanceTo(begin + times[i], begin + times.back());
      for (Eigen::Index row = 0; row < counts.rows(); ++row) counts(row, i) = equations->count(chains[row].chain);
      if (isTimeCourse) theory.degrees.push_back(equations->degrees());
    }
    theory.account = equations->account();
    return counts;
  };
}

/// solve(theory) gives the counts.
template <class Solve>
std::vector<Theory> forEachTheory(const Scenario& scenario, std::vector<Theory> theories, const Solve& solve) {
  for (Theory& theory : theories) {
    if (!theory.remark.empty()) continue;
    scenario.interruption.check();
    try {
      const Eigen::MatrixXd counts = solve(theory);
      // What is left below zero is the solver's noise, unless the closure itself drives a count there.
      const auto own = counts.topRows(std::ssize(nodeAndLinkChains(scenario.model.states.size())));
      if (own.minCoeff() < -1e-7 * own.maxCoeff()) throw std::runtime_error("it drives a count below zero");
      theory.counts = (counts.array() <= negligibleCount).select(0, counts);
    } catch (const InputError&) {
      throw;
    } catch (const std::runtime_error& error) {
      const bool isPairs = kindOfTheory(scenario.model, theory.name) == TheoryKind::Pairs;
      theory.remark = fmt::format("the {} '{}' have no solution here: {}",
                                  isPairs ? "pair equations under" : "equations of", theory.name, error.what());
      theory.degrees.clear();
    }
  }
  return theories;
}

Attractor attractorOf(const Scenario& scenario, Theory& theory) {
  const bool isCoarse = kindOfTheory(scenario.model, theory.name) == TheoryKind::Heterogeneous;
  if (scenario.model.readsTheClock()) throw std::runtime_error("its rates change with time, so it comes to no end");
  const Advance advance = evolutionOf(scenario, theory, false);
  if (const Schedule& schedule = scenario.schedule; schedule.scheduledCount > 0)
    advance({schedule.scheduled[schedule.scheduledCount - 1].time});
  return findAttractor(advance, timeScalesOf(scenario), isCoarse ? 1e-4 : 1e-7);
}

/// Equations reach their end only in the limit. That can be set beside a realization's stop if nothing would happen
/// later.
bool restsOnceItDiesOut(const Scenario& scenario) {
  StateSet inactive{(1U << scenario.model.states.size()) - 1};
  for (const State state : scenario.model.active) inactive.bits &= ~StateSet::of(state).bits;
  const auto goesOn = [&](const Rule& rule) { return canApply(rule, inactive); };
  return !scenario.model.active.empty() && std::ranges::none_of(scenario.rules, goesOn);
}

std::vector<Theory> solveToTheStop(const Scenario& scenario, std::vector<Theory> chosen) {
  chosen = forEachTheory(scenario, std::move(chosen), [&](Theory& theory) {
    const Eigen::MatrixXd atStart = evolutionOf(scenario, theory, false)({0});
    Eigen::MatrixXd counts(atStart.rows(), 2);
    counts << atStart, attractorOf(scenario, theory).mean;
    return counts;
  });
  for (Theory& theory : chosen) {
    if (!theory.remark.empty()) continue;
    theory.neverDiesOut =
        std::ranges::any_of(scenario.model.active, [&](State state) { return theory.counts(state, 1) > 0; });
    if (!theory.neverDiesOut && restsOnceItDiesOut(scenario)) continue;
    theory.remark = fmt::format("'{}' has no end that matches the moment at which a realization stops", theory.name);
    theory.counts = {};
  }
  return chosen;
}

/// Those that a model with kinds of link, or with stages, does not have. `cause` ends their remarks.
void leaveOutClosures(std::vector<Theory>& theories, const Model& model, const std::vector<std::string>& names,
                      std::string_view cause) {
  for (const Closure& closure : model.closures) {
    if (closure.name == homogeneous || !closure.integrate) continue;
    const std::string remark = fmt::format("the closure '{}' cannot close the pair equations, {}", closure.name, cause);
    if (std::ranges::count(names, closure.name) > 0) throw InputError("--theory: " + remark);
    if (names.empty()) theories.push_back({.name = closure.name, .remark = remark});
  }
}

std::vector<Theory> theoriesOfLayers(const Scenario& scenario, const std::vector<std::string>& names) {
  std::vector<Theory> theories = {
      {.name = std::string(homogeneous), .account = "a count for each kind of link, under the built-in closure"}};
  leaveOutClosures(theories, scenario.model, names, "which have a count for each kind of link");
  for (const std::string& name : names) {
    if (kindOfTheory(scenario.model, name) == TheoryKind::Pairs) {
      findClosure(scenario.model, name);  // which refuses a wrong name
    } else {
      throw InputError(
          fmt::format("--theory: the equations of '{}' cannot tell kinds of link apart; use homogeneous", name));
    }
  }
  layeredSystem(scenario);  // which refuses a rule that it cannot follow
  return theories;
}

std::vector<Theory> theoriesOfReduction(const Scenario& scenario, const std::vector<std::string>& names) {
  const Reduction reduction(scenario);
  std::vector<Theory> leftOut;
  if (reduction.reduced.hasStages())
    leaveOutClosures(leftOut, scenario.model, names, "which have a count for each stage of a stay");
  std::vector<Theory> theories = chooseTheories(reduction.scenario, names);
  // Closures that agree while a rate is 0 may differ later.
  const bool someRatesAreZero = reduction.scenario.rules.size() < reduction.scenario.model.rules.size();
  for (Theory& theory : theories) {
    if (someRatesAreZero && scenario.model.changesWithTime() && !theory.sameAs.empty()) theory = {.name = theory.name};
    if (reduction.reduced.hasStages() && theory.name == homogeneous && theory.account.empty())
      theory.account = "a count for each stage of a stay, under the built-in closure";
  }
  theories.insert(theories.end(), leftOut.begin(), leftOut.end());
  return theories;
}

}  // namespace

TheoryKind kindOfTheory(const Model& model, const std::string& name) {
  if (std::ranges::count(model.closures, name, &Closure::name) > 0) return TheoryKind::Pairs;
  if (name == "triples") return TheoryKind::Triples;
  if (name == "heterogeneous") return TheoryKind::Heterogeneous;
  return TheoryKind::Pairs;
}

std::vector<std::string> theoryNames(const Model& model) {
  std::vector<std::string> names;
  if (std::ranges::count(model.closures, homogeneous, &Closure::name) == 0) names.emplace_back(homogeneous);
  for (const Closure& closure : model.closures) {
    if (closure.integrate) names.push_back(closure.name);
  }
  for (const char* name : {"triples", "heterogeneous"}) {
    if (kindOfTheory(model, name) != TheoryKind::Pairs) names.emplace_back(name);
  }
  return names;
}

bool asksForNoTheory(const Model& model, const std::vector<std::string>& names) {
  const auto nones = std::ranges::count(names, noTheory);
  if (nones == 0 || std::ranges::count(model.closures, noTheory, &Closure::name) > 0) return false;
  if (nones < std::ssize(names)) throw InputError("--theory: 'none' cannot stand beside a theory; drop one of them");
  return true;
}

OdeSystem systemOf(const Scenario& scenario, const std::string& name) {
  COEVO_EXPECT(!needsReduction(scenario.model));
  if (!scenario.model.linkKinds.empty()) return layeredSystem(scenario);
  return kindOfTheory(scenario.model, name) == TheoryKind::Triples
             ? tripleSystem(scenario)
             : pairSystem(scenario, findClosure(scenario.model, name));
}

std::vector<Theory> chooseTheories(const Scenario& scenario, const std::vector<std::string>& names) {
  const Model& model = scenario.model;
  if (asksForNoTheory(model, names)) return {};
  try {
    if (needsReduction(model)) return theoriesOfReduction(scenario, names);
    if (!model.linkKinds.empty()) return theoriesOfLayers(scenario, names);
  } catch (const InputError& error) {
    if (!names.empty()) throw;
    return {{.name = std::string(homogeneous), .remark = error.what()}};
  }
  std::vector<Theory> theories;
  std::vector<std::shared_ptr<const ClosedEquations>> distinct;
  for (const std::string& name : names.empty() ? theoryNames(model) : names) {
    const TheoryKind kind = kindOfTheory(model, name);
    if (std::ranges::count(theories, name, &Theory::name) > 0 || (names.empty() && kind == TheoryKind::Heterogeneous))
      continue;
    if (kind == TheoryKind::Triples && model.hasGeneralRules()) {
      if (names.empty()) continue;
      systemOf(scenario, name);  // which refuses
    }
    if (!names.empty()) checkTheoryCanBeDerived(model);
    Theory& theory = theories.emplace_back();
    theory.name = name;
    if (names.empty() && kind == TheoryKind::Triples && model.states.size() > mostStatesByDefault) {
      theory.remark = fmt::format("'triples' has {} equations for this model, and is solved only if --theory names it",
                                  TripleEquations::size(model.states.size()));
    }
    if (kind != TheoryKind::Pairs) continue;
    try {
      const auto closed = systemOf(scenario, name).closed;
      const auto twin = std::ranges::find_if(distinct, [&](const auto& other) { return closed->sameAs(*other); });
      if (twin == distinct.end()) {
        distinct.push_back(closed);
        continue;
      }
      theory.sameAs = (*twin)->name();
      theory.remark = fmt::format(
          "'{}' gives the same pair equations as '{}', once the triples that it leaves open are closed homogeneously",
          name, theory.sameAs);
    } catch (const InputError& error) {
      if (!names.empty()) throw;
      const bool isSaidAlready = std::ranges::count(theories, std::string(error.what()), &Theory::remark) > 0;
      theory.remark = error.what();
      if (isSaidAlready) theories.pop_back();
    }
  }
  return theories;
}

std::vector<Theory> solveTheories(const Scenario& scenario, std::vector<Theory> chosen) {
  if (scenario.runsToTheStop()) return solveToTheStop(scenario, std::move(chosen));
  return forEachTheory(scenario, std::move(chosen),
                       [&](Theory& theory) { return evolutionOf(scenario, theory, true)(scenario.times); });
}

std::vector<Theory> settleTheories(const Scenario& scenario, const std::vector<std::string>& names) {
  return forEachTheory(scenario, chooseTheories(scenario, names), [&](Theory& theory) {
    if (scenario.model.changesWithTime())
      throw std::runtime_error("the model changes with time, so it need have no steady state");
    const Attractor end = attractorOf(scenario, theory);
    theory.oscillates = end.isCycle;
    return end.mean;
  });
}

std::string warningOfLongLife(const std::vector<Theory>& theories) {
  if (std::ranges::none_of(theories, &Theory::neverDiesOut)) return "";
  return "in theory this never dies out, so the time until a realization stops may grow exponentially with the nodes";
}

}  // namespace coevo
