#include "theory/ode_system.hpp"

#include <algorithm>
#include <cmath>

#include "theory/starting_counts.hpp"
#include "theory/triple_equations.hpp"

namespace coevo {
namespace {

using Unknowns = Eigen::Ref<const Eigen::VectorXd>;

template <class Count>
Derivative observer(const Model& model, const Count& count) {
  return [chains = model.theoryChains(), count](const Unknowns& unknowns) {
    Eigen::VectorXd counts(chains.size());
    for (Eigen::Index i = 0; i < counts.size(); ++i) counts[i] = count(chains[i].chain, unknowns);
    return counts;
  };
}

double startingWedges(const Scenario& scenario) {
  const auto nodes = static_cast<double>(scenario.nodes);
  const auto links = static_cast<double>(scenario.links);
  const double pairs = nodes * (nodes - 1) / 2;
  if (links < 2) return 0;
  if (!scenario.network) return nodes * (nodes - 1) * (nodes - 2) * links / pairs * (links - 1) / (pairs - 1);
  double wedges = 0;
  double degree = 0;
  for (const double count : degreeHistogram(*scenario.network)) {
    wedges += count * degree * (degree - 1);
    ++degree;
  }
  return wedges;
}

/// The given states belong to the scenario's own start, and not to the others that a branch is sought from.
bool hasGivenStates(const Scenario& scenario, const std::vector<u32>& nodesInState) {
  return !scenario.groups.empty() && nodesInState == scenario.nodesInState;
}

}  // namespace

OdeSystem pairSystem(const Scenario& scenario, const Closure& closure) {
  const auto open = std::make_shared<const PairEquations>(scenario.model.states.size(), scenario.rules);
  const auto closed = std::make_shared<const ClosedEquations>(open, closure, scenario.model, scenario.parameters);
  return {open->chains(), [closed](const Unknowns& counts) { return closed->derivative(counts); },
          observer(scenario.model,
                   [closed](const Chain& chain, const Unknowns& counts) { return closed->count(chain, counts); }),
          closed,
          [open, &scenario](const std::vector<u32>& nodes) {
            if (hasGivenStates(scenario, nodes))
              return expectedWalks(open->chains(), scenario.groups, scenario.randomInState);
            return open->expectedCounts({nodes.begin(), nodes.end()}, static_cast<double>(scenario.links));
          }};
}

OdeSystem tripleSystem(const Scenario& scenario) {
  const auto equations = std::make_shared<const TripleEquations>(scenario.model.states.size(), scenario.rules);
  return {equations->chains(), [equations](const Unknowns& unknowns) { return equations->derivative(unknowns); },
          observer(scenario.model, [equations](const Chain& chain,
                                               const Unknowns& unknowns) { return equations->count(chain, unknowns); }),
          nullptr,
          [equations, &scenario](const std::vector<u32>& nodes) {
            if (hasGivenStates(scenario, nodes))
              return expectedWalks(equations->chains(), scenario.groups, scenario.randomInState);
            return equations->expected({nodes.begin(), nodes.end()}, static_cast<double>(scenario.links),
                                       startingWedges(scenario));
          }};
}

Derivative withinReach(const OdeSystem& system, const std::vector<Rule>& rules, const std::vector<u32>& nodesInState) {
  StateSet reached{1U << vacant};
  for (std::size_t state = 0; state < nodesInState.size(); ++state)
    reached.bits |= nodesInState[state] > 0 ? 1U << state : 0;
  for (std::size_t pass = 0; pass < nodesInState.size(); ++pass) {
    for (const Rule& rule : rules) {
      const bool hasRate = rule.scaledBy.empty() || (rule.scaledBy.bits & reached.bits) != 0;
      if (hasRate && reached.has(rule.actor) && reached.has(rule.partner)) reached.bits |= 1U << rule.result;
    }
  }
  Eigen::VectorXd mask(system.unknowns.size());
  for (Eigen::Index i = 0; i < mask.size(); ++i) {
    mask[i] = std::ranges::all_of(system.unknowns[i].states(), [&](State state) { return reached.has(state); }) ? 1 : 0;
  }
  if (mask.minCoeff() == 1) return system.derivative;
  return [mask, derivative = system.derivative](const Unknowns& unknowns) -> Eigen::VectorXd {
    return derivative(unknowns.cwiseProduct(mask)).cwiseProduct(mask);
  };
}

}  // namespace coevo
