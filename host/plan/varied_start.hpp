// Moves the scenario of a sweep to another size of network, or to other states at t = 0.
#pragma once

#include "plan/grid.hpp"
#include "plan/scenario_setup.hpp"

namespace coevo {

class VariedStart {
 public:
  /// `usual` is the scenario of the options as they are. Throws InputError if they cannot be varied as the grid says.
  VariedStart(Options options, const Scenario& usual, const Grid& grid, const Observer& observer);

  /// `start` is as Grid::startAt() gives it. Sets the parameters too, since their defaults may depend on the number of
  /// nodes, but not the rules. Throws InputError.
  void operator()(Scenario& scenario, const Values& start) const;

 private:
  Options options_;  ///< with the usual initial states filled in
  std::int64_t usualNodes_;
  double usualMeanDegree_;
  Observer observer_;
};

}  // namespace coevo
