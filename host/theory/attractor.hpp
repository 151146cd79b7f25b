// Where the solution of autonomous equations ends up.
#pragma once

#include "theory/stiff_solver.hpp"

namespace coevo {

struct TimeScales {
  double shortest, longest;
};

struct Attractor {
  Eigen::VectorXd mean;
  bool isCycle;
};

/// Integrates over ever longer stretches, until the solution stands still or repeats itself. Throws
/// std::runtime_error if it does neither.
Attractor findAttractor(const Derivative& derivative, const Eigen::VectorXd& start, TimeScales scales,
                        double absoluteTolerance);

}  // namespace coevo
