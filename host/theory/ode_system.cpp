#include "theory/ode_system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "theory/pair_approximation.hpp"
#include "theory/starting_counts.hpp"
#include "theory/triple_equations.hpp"

namespace coevo {
namespace {

using Unknowns = Eigen::Ref<const Eigen::VectorXd>;

template <class Count>
Derivative observer(const Model& model, const Count& count) {
  return [&model, count](const Unknowns& unknowns) {
    const std::vector<NamedChain> chains = model.theoryChains();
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

/// Once a state has all but vanished, its chains are mere noise of the solver. Their ratios are then arbitrary, and the
/// triple equations can run away on them. So below this count a state fades out of the equations, and its chains simply
/// decay.
constexpr double fadingCount = 1000 * negligibleCount;

Eigen::VectorXd slopesWithoutNoise(const TripleEquations& equations, Eigen::Index states, double decayRate,
                                   const Unknowns& unknowns) {
  if (unknowns.head(states).minCoeff() >= fadingCount) return equations.derivative(unknowns);
  Eigen::ArrayXd presence = Eigen::ArrayXd::Ones(unknowns.size());
  for (Eigen::Index i = 0; i < presence.size(); ++i) {
    for (const State state : equations.chains()[i].states()) {
      presence[i] = std::clamp(unknowns[state] / fadingCount, 0.0, presence[i]);
    }
  }
  const Eigen::VectorXd faded = presence * unknowns.array();
  return equations.derivative(faded) - decayRate * (unknowns - faded);
}

}  // namespace

OdeSystem pairSystem(const Scenario& scenario, const Closure& closure) {
  const auto open = std::make_shared<PairEquations>(scenario.model.states.size(), scenario.rules);
  const auto closed = std::make_shared<const ClosedEquations>(open, closure, scenario.model, scenario.parameters);
  Derivative derivative = [closed](const Unknowns& counts) { return closed->derivative(counts); };
  decltype(OdeSystem::takeRates) takeRates = std::bind_front(&PairEquations::takeRates, open);
  if (scenario.model.hasGeneralRules()) {
    takeRates = nullptr;
    derivative = [closed, general = std::make_shared<const PairApproximation>(scenario)](
                     const Unknowns& counts) -> Eigen::VectorXd {
      return closed->derivative(counts) + general->derivative(counts);
    };
  }
  return {open->chains(),
          derivative,
          observer(scenario.model,
                   [closed](const Chain& chain, const Unknowns& counts) { return closed->count(chain, counts); }),
          closed,
          [open, &scenario](const std::vector<u32>& nodes) {
            if (hasGivenStates(scenario, nodes))
              return expectedWalks(open->chains(), scenario.groups, scenario.randomInState);
            return open->expectedCounts({nodes.begin(), nodes.end()}, static_cast<double>(scenario.links));
          },
          takeRates};
}

OdeSystem tripleSystem(const Scenario& scenario) {
  checkTheoryCanBeDerived(scenario.model);
  for (const RuleSpec& spec : scenario.model.rules) {
    if (spec.general)
      throw InputError(fmt::format(
          "--theory: there are no triple equations, since {} is a general one; use homogeneous or heterogeneous",
          spec.title()));
  }
  const auto equations = std::make_shared<TripleEquations>(scenario.model.states.size(), scenario.rules);
  const Derivative derivative = [equations, states = std::ssize(scenario.model.states),
                                 decayRate = 1 / timeScalesOf(scenario).shortest](const Unknowns& unknowns) {
    return slopesWithoutNoise(*equations, states, decayRate, unknowns);
  };
  return {equations->chains(),
          derivative,
          observer(scenario.model, [equations](const Chain& chain,
                                               const Unknowns& unknowns) { return equations->count(chain, unknowns); }),
          nullptr,
          [equations, &scenario](const std::vector<u32>& nodes) {
            if (hasGivenStates(scenario, nodes))
              return expectedWalks(equations->chains(), scenario.groups, scenario.randomInState);
            return equations->expected({nodes.begin(), nodes.end()}, static_cast<double>(scenario.links),
                                       startingWedges(scenario));
          },
          std::bind_front(&TripleEquations::takeRates, equations)};
}

Derivative withinReach(const OdeSystem& system, const std::vector<Rule>& rules, StateSet present) {
  const StateSet reached = statesWithinReach(rules.data(), static_cast<u32>(rules.size()), present);
  Eigen::VectorXd mask(system.unknowns.size());
  for (Eigen::Index i = 0; i < mask.size(); ++i) {
    mask[i] = std::ranges::all_of(system.unknowns[i].states(), [&](State state) { return reached.has(state); }) ? 1 : 0;
  }
  if (mask.minCoeff() == 1) return system.derivative;
  return [mask, derivative = system.derivative](const Unknowns& unknowns) -> Eigen::VectorXd {
    return derivative(unknowns.cwiseProduct(mask)).cwiseProduct(mask);
  };
}

TimeScales timeScalesOf(const Scenario& scenario) {
  if (scenario.rules.empty()) return {1, 1};
  const auto nodes = static_cast<double>(scenario.nodes + 1);
  TimeScales scales{HUGE_VAL, 0};
  for (const Rule& rule : scenario.rules) {
    double places = 1;  // for each node
    switch (rule.ratePer()) {
      case RatePer::Node:
      case RatePer::Link:
        break;
      case RatePer::Pair:
        places = nodes;
        break;
      case RatePer::Network:
        places = 1 / nodes;
        break;
    }
    scales = {std::min(scales.shortest, 1 / (rule.rate * places)), std::max(scales.longest, 1 / (rule.rate * places))};
  }
  return scales;
}

}  // namespace coevo
