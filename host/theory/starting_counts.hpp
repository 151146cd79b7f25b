// What is expected at t = 0, given the network and the states that are known.
#pragma once

#include <Eigen/Core>

#include "scenario/scenario.hpp"

namespace coevo {

/// The scenario's own groups, or if it gives no states, one for each degree.
std::vector<NodeGroup> startingGroups(const Scenario& scenario);

/// The expected numbers of walks that do not turn back, for chains of up to three nodes. The nodes of no given state
/// get `randomInState`, in every arrangement alike.
Eigen::VectorXd expectedWalks(const std::vector<Chain>& chains, const std::vector<NodeGroup>& groups,
                              const std::vector<u32>& randomInState);

}  // namespace coevo
