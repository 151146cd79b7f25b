#include <algorithm>
#include <set>
#include <utility>

#include "continuation/family.hpp"

namespace coevo {
namespace {

using Eigen::Index;

/// The rate at which a few active nodes multiply. Closures are ratios, so the equations of small counts scale with them
/// but are not linear, and a Jacobian would not do. Their growth is taken out until their proportions stand still.
double invasionRate(const Family& family, double value, const Eigen::VectorXd& inactive, std::vector<u32> nodes) {
  const OdeSystem system = family.at(value);
  const std::vector<Index> active(family.scenario().model.active.begin(), family.scenario().model.active.end());
  const TimeScales scales = timeScalesOf(family.scenario());
  // Counts that are 0 without active nodes. Those of states that only follow, such as the recovered, may never decay.
  std::vector<Index> small;
  std::vector<bool> follows;
  for (Index i = 0; i < inactive.size(); ++i) {
    const std::vector<State>& states = system.unknowns[i].states();
    if (inactive[i] != 0) continue;
    small.push_back(i);
    follows.push_back(std::ranges::find_first_of(states, active) == states.end());
  }
  const double size = 1e-12 * (inactive.head(std::ssize(nodes)).sum() + 1e4);
  const auto slopesAt = [&](const Eigen::Ref<const Eigen::VectorXd>& proportions) {
    Eigen::VectorXd at = inactive;
    at(small) = size * proportions;
    const Eigen::VectorXd slopes = system.derivative(at);
    return std::pair<Eigen::VectorXd, double>(slopes(small) / size, slopes(active).sum() / at(active).sum());
  };
  nodes[active[0]] = 1;
  const Eigen::VectorXd start = system.start(nodes)(small);
  const auto drift = [&](const Eigen::Ref<const Eigen::VectorXd>& proportions) {
    auto [slopes, rate] = slopesAt(proportions);
    for (Index i = 0; i < slopes.size(); ++i)
      slopes[i] -= (follows[i] ? std::max(rate, 1e-5 / scales.longest) : rate) * proportions[i];
    return Eigen::VectorXd(slopes + 1e-10 / scales.longest * start);  // a trickle, which keeps the ratios defined
  };
  const Advance advance = solutionOf(drift, start, 1e-18);
  double rate = HUGE_VAL;
  for (double span = 16 * scales.longest; span < 1e7 * scales.longest; span *= 4) {
    const double last = std::exchange(rate, slopesAt(advance({span})).second);
    if (std::abs(rate - last) < 1e-9 / scales.longest) break;
  }
  return rate;
}

}  // namespace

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
    return BranchPoint{value, unknowns, staysInactive ? invasionRate(family, value, unknowns, nodes) : std::nan(""),
                       ""};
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
