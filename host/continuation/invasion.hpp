// Whether a steady state can be invaded by a state that it has no node of.
//
// Closures are ratios, so the equations of small counts scale with them but are not linear, and a Jacobian would not
// do. Instead a few invaders are let grow, and their growth is taken out until their proportions stand still.
#pragma once

#include "continuation/family.hpp"

namespace coevo {

/// The highest rate at which a few nodes of one missing state multiply. It is -infinity if none is missing that could:
/// one that is active, or that brings about a missing state. Throws std::runtime_error.
double invasionRate(const Family& family, double value, const Eigen::VectorXd& resident);

}  // namespace coevo
