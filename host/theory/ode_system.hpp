// A theory with few unknowns, set up for a scenario: the pair equations under a closure, or the triple equations.
#pragma once

#include <memory>

#include "scenario/scenario.hpp"
#include "theory/closed_equations.hpp"
#include "theory/stiff_solver.hpp"

namespace coevo {

struct OdeSystem {
  std::vector<Chain> unknowns;
  Derivative derivative;
  /// From the unknowns to the counts of theoryChains().
  Derivative observe;
  std::shared_ptr<const ClosedEquations> closed;  ///< of pair equations
  /// The unknowns that are expected at t = 0 with these nodes.
  std::function<Eigen::VectorXd(const std::vector<u32>& nodesInState)> start;
};

/// Both refer to the scenario, and copy its rules and parameters. The first throws InputError if the closure does not
/// close them.
OdeSystem pairSystem(const Scenario& scenario, const Closure& closure);
OdeSystem tripleSystem(const Scenario& scenario);

/// Holds at 0 the unknowns with a state that these nodes can never reach, which rounding might otherwise seed.
Derivative withinReach(const OdeSystem& system, const std::vector<Rule>& rules, const std::vector<u32>& nodesInState);

}  // namespace coevo
