// Integrates autonomous equations with CVODE's BDF method.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <functional>
#include <vector>

namespace coevo {

using Derivative = std::function<Eigen::VectorXd(const Eigen::Ref<const Eigen::VectorXd>&)>;

/// The solution from `start` at t = 0, a column for each of the ascending times, to a relative tolerance
/// of 1e-10 a step. Throws std::runtime_error, with the time reached, if it cannot go on.
/// For a time course, Adams's method goes first: it takes far fewer steps than BDF unless the equations are stiff. Any
/// other call may take only so many steps as take about a second.
Eigen::MatrixXd integrate(const Derivative& derivative, const Eigen::VectorXd& start, const std::vector<double>& times,
                          double absoluteTolerance, bool isTimeCourse = false, double longestStep = HUGE_VAL);

}  // namespace coevo
