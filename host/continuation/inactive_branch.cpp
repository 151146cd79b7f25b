#include <algorithm>
#include <set>
#include <utility>

#include "continuation/invasion.hpp"

namespace coevo {

Branch inactiveBranch(const Family& family) {
  // The active nodes of the start join the first other state.
  const Model& model = family.scenario().model;
  State other = 0;
  while (std::ranges::count(model.active, other) > 0) ++other;
  if (model.active.empty() || other == model.states.size()) return {};
  std::vector<u32> nodes = family.scenario().nodesInState;
  for (const State state : model.active) nodes[other] += std::exchange(nodes[state], 0);

  const auto pointAt = [&](double value) {
    const Eigen::VectorXd unknowns = family.settle(value, nodes).mean;
    const bool staysInactive = family.activeShare(unknowns) == 0;
    return BranchPoint{value, unknowns, staysInactive ? invasionRate(family, value, unknowns) : std::nan(""), ""};
  };
  std::set<double> values(family.values().begin(), family.values().end());
  constexpr int fewestSteps = 16;
  for (int i = 1; values.size() <= fewestSteps && i < fewestSteps; ++i) {
    values.insert(family.valueAt(std::lerp(family.positionOf(family.values().front()),
                                           family.positionOf(family.values().back()), double{1} * i / fewestSteps)));
  }

  Branch branch;
  for (const double value : values) {
    const BranchPoint point = pointAt(value);
    if (std::isnan(point.growth)) continue;
    if (!branch.empty() && (branch.back().growth < 0) != (point.growth < 0)) {
      const auto growthAt = [&](double between) { return pointAt(between).growth; };
      branch.push_back(pointAt(findZero(growthAt, branch.back().value, branch.back().growth, value, point.growth)));
      branch.back().landmark = "invasion";
    }
    branch.push_back(point);
  }
  return branch;
}

}  // namespace coevo
