// Solves a scenario's pair equations under its closures.
#pragma once

#include <Eigen/Core>

#include "scenario/scenario.hpp"

namespace coevo {

struct Theory {
  std::string name;
  /// A row for each of nodeAndLinkChains(), and a column for each sample time.
  Eigen::MatrixXd counts;
  /// Why there are no counts, if there are none.
  std::string remark;
  /// The earlier theory that has the same equations, if one has.
  std::string sameAs;
  /// Whether a steady state is the mean over a cycle.
  bool oscillates = false;
};

/// The closures that are to be integrated, in the file's order. "homogeneous" is always among them.
std::vector<std::string> theoryNames(const Model& model);

/// Solves the theories named, or all if none is. Throws InputError for a named one that cannot be set up.
std::vector<Theory> solveTheories(const Scenario& scenario, const std::vector<std::string>& names);

/// Likewise, with one column of counts: where the solution from the scenario's start ends up.
std::vector<Theory> settleTheories(const Scenario& scenario, const std::vector<std::string>& names);

}  // namespace coevo
