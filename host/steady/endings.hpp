// Honest errors for realizations that have come to an end.
//
// Time cannot average over such realizations, so n of them are just n numbers. Chance may have sent them to one of
// several ends, and n that all end alike do not show that there is no other. With 95% confidence, they show only that
// the others have a share below q = 1 - 0.05^(1/n), which is about 3 / n. A mean may then be off by q times the range
// of the count.
#pragma once

#include <Eigen/Core>

#include "plan/measurements.hpp"

namespace coevo {

/// From so many realizations on, their own spread is trusted, unless it is 0.
inline constexpr u32 enoughEndings = 100;

/// Whether the nodes that are left when a realization has died out may be in more than one way.
bool diesOutInManyWays(const Rules& rules);

/// The standard error to add in quadrature to each chain's, so that 1.96 of them cover ends that were not seen.
/// `means` are over `runs` realizations. It is 0 for a chain that is the same in every network that has stopped.
Eigen::VectorXd errorsOfUnseenEnds(const Rules& rules, const Measurements& measurements, const Eigen::VectorXd& means,
                                   double runs);

}  // namespace coevo
