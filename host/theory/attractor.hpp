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

/// Each call goes on from where the last ended, and gives a column for each of the ascending times since then.
using Advance = std::function<Eigen::MatrixXd(const std::vector<double>& times)>;

Advance solutionOf(Derivative derivative, Eigen::VectorXd start, double absoluteTolerance, bool isTimeCourse = false);

/// Advances over ever longer stretches, until each count stands still to this relative tolerance or they repeat
/// themselves. Throws std::runtime_error if they do neither. A row that is NaN stays so.
Attractor findAttractor(const Advance& advance, TimeScales scales, double tolerance);

}  // namespace coevo
