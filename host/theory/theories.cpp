#include "theory/theories.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"
#include "theory/attractor.hpp"
#include "theory/closed_equations.hpp"

namespace coevo {
namespace {

constexpr std::string_view homogeneous = "homogeneous";

const Closure& findClosure(const Model& model, const std::string& name) {
  static const Closure builtIn{std::string(homogeneous), {}};
  const auto found = std::ranges::find(model.closures, name, &Closure::name);
  if (found == model.closures.end()) {
    if (name != homogeneous) throw InputError("--theory: " + unknownName("theory", name, theoryNames(model)));
    return builtIn;
  }
  if (!found->integrate) {
    throw InputError(fmt::format("--theory: closure '{}' is only scored, since it has 'integrate = false'", name));
  }
  return *found;
}

/// solve(derivative, start, theory) gives the counts.
template <class Solve>
std::vector<Theory> forEachTheory(const Scenario& scenario, const std::vector<std::string>& names, const Solve& solve) {
  const Model& model = scenario.model;
  const PairEquations equations(model.states.size(), scenario.rules);
  const Eigen::VectorXd start = equations.expectedCounts({scenario.nodesInState.begin(), scenario.nodesInState.end()},
                                                         static_cast<double>(scenario.links));
  std::vector<Theory> theories;
  std::vector<ClosedEquations> solved;
  for (const std::string& name : names.empty() ? theoryNames(model) : names) {
    if (std::ranges::count(theories, name, &Theory::name) > 0) continue;
    Theory& theory = theories.emplace_back();
    theory.name = name;
    try {
      const ClosedEquations closed(equations, findClosure(model, name), model, scenario.parameters);
      const auto twin =
          std::ranges::find_if(solved, [&](const ClosedEquations& other) { return closed.sameAs(other); });
      if (twin != solved.end()) {
        theory.sameAs = twin->name();
        theory.remark = fmt::format(
            "'{}' gives the same pair equations as '{}', once the triples that it leaves open are closed homogeneously",
            name, twin->name());
        continue;
      }
      const auto derivative = [&](const PairEquations::Counts& counts) { return closed.derivative(counts); };
      const Eigen::MatrixXd counts = solve(derivative, start, theory);
      // What is left below zero is the solver's noise, unless the closure itself drives a count there.
      if (counts.minCoeff() < -1e-7 * counts.maxCoeff()) throw std::runtime_error("it drives a count below zero");
      theory.counts = (counts.array() > negligibleCount).select(counts, 0);
      solved.push_back(closed);
    } catch (const InputError& error) {
      if (!names.empty()) throw;
      theory.remark = error.what();
    } catch (const std::runtime_error& error) {
      theory.remark = fmt::format("the pair equations under '{}' have no solution here: {}", name, error.what());
    }
  }
  return theories;
}

}  // namespace

std::vector<std::string> theoryNames(const Model& model) {
  std::vector<std::string> names;
  if (std::ranges::count(model.closures, homogeneous, &Closure::name) == 0) names.emplace_back(homogeneous);
  for (const Closure& closure : model.closures) {
    if (closure.integrate) names.push_back(closure.name);
  }
  return names;
}

std::vector<Theory> solveTheories(const Scenario& scenario, const std::vector<std::string>& names) {
  return forEachTheory(scenario, names,
                       [&](const Derivative& derivative, const Eigen::VectorXd& start, Theory& /*theory*/) {
                         return integrate(derivative, start, scenario.times, negligibleCount);
                       });
}

std::vector<Theory> settleTheories(const Scenario& scenario, const std::vector<std::string>& names) {
  double slowest = HUGE_VAL;
  double fastest = 0;
  for (const engine::Rule& rule : scenario.rules) {
    const double each =
        rule.kind == engine::RuleKind::Birth ? rule.rate / static_cast<double>(scenario.nodes + 1) : rule.rate;
    slowest = std::min(slowest, each);
    fastest = std::max(fastest, each);
  }
  return forEachTheory(
      scenario, names, [&](const Derivative& derivative, const Eigen::VectorXd& start, Theory& theory) {
        if (scenario.rules.empty()) return start;
        const Attractor end = findAttractor(derivative, start, {1 / fastest, 1 / slowest}, negligibleCount);
        theory.oscillates = end.isCycle;
        return end.mean;
      });
}

}  // namespace coevo
