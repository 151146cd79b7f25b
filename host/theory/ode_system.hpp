// A theory with few unknowns, set up for a scenario: the pair equations under a closure, or the triple equations.
#pragma once

#include <memory>

#include "coevo/core/stopping.hpp"
#include "scenario/scenario.hpp"
#include "theory/attractor.hpp"
#include "theory/closed_equations.hpp"

namespace coevo {

struct OdeSystem {
  std::vector<Chain> unknowns;
  Derivative derivative;
  /// From the unknowns to the counts of theoryChains().
  Derivative observe;
  std::shared_ptr<const ClosedEquations> closed;  ///< of pair equations
  /// The unknowns that are expected at t = 0 with these nodes.
  std::function<Eigen::VectorXd(const std::vector<u32>& nodesInState)> start;
  /// From rules that differ in nothing else, for this system and its copies. It is empty if they must be derived anew.
  std::function<void(const std::vector<Rule>&)> takeRates = {};
};

/// Both refer to the scenario, and copy its rules and parameters. The first throws InputError if the closure does not
/// close them.
OdeSystem pairSystem(const Scenario& scenario, const Closure& closure);
OdeSystem tripleSystem(const Scenario& scenario);

/// Holds at 0 the unknowns with a state that cannot be reached from those present, which rounding might otherwise seed.
Derivative withinReach(const OdeSystem& system, const std::vector<Rule>& rules, StateSet present);

/// The inverses of the fastest and the slowest rate for a node or a link.
TimeScales timeScalesOf(const Scenario& scenario);

}  // namespace coevo
