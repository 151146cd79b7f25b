#include "continuation/invasion.hpp"

#include <algorithm>
#include <utility>

namespace coevo {
namespace {

StateSet withinReachOf(const Scenario& scenario, StateSet present, State added) {
  present.add(StateSet::of(added));
  return statesWithinReach(scenario.rules.data(), static_cast<u32>(scenario.rules.size()), present);
}

bool canMultiply(const Scenario& scenario, StateSet present, State missing) {
  if (std::ranges::count(scenario.model.active, missing) > 0) return true;
  const StateSet reached = withinReachOf(scenario, present, missing);
  return std::ranges::any_of(
      scenario.rules, [&](const Rule& rule) { return rule.statesMade().has(missing) && canApply(rule, reached); });
}

/// `carriers` are the missing states that lead to the seed's, and that it leads to.
double rateOfSeed(const Scenario& scenario, const OdeSystem& system, const Eigen::VectorXd& resident, State seed,
                  const std::vector<Eigen::Index>& carriers) {
  const auto states = static_cast<u32>(scenario.model.states.size());
  const StateSet reached = withinReachOf(scenario, statesPresent(resident, states), seed);
  const Derivative derivative = withinReach(system, scenario.rules, reached);
  const TimeScales scales = timeScalesOf(scenario);
  // Counts that are 0 without the invaders. Those of states that only follow, such as the recovered, may never decay.
  std::vector<Eigen::Index> small;
  std::vector<bool> follows;
  for (Eigen::Index i = 0; i < resident.size(); ++i) {
    const std::vector<State>& chain = system.unknowns[i].states();
    if (resident[i] != 0 || !std::ranges::all_of(chain, [&](State state) { return reached.has(state); })) continue;
    small.push_back(i);
    follows.push_back(std::ranges::find_first_of(chain, carriers) == chain.end());
  }
  const double size = 1e-12 * (resident.head(states).sum() + 1e4);
  const auto slopesAt = [&](const Eigen::Ref<const Eigen::VectorXd>& proportions) {
    Eigen::VectorXd at = resident;
    at(small) = size * proportions;
    const Eigen::VectorXd slopes = derivative(at);
    return std::pair<Eigen::VectorXd, double>(slopes(small) / size, slopes(carriers).sum() / at(carriers).sum());
  };

  std::vector<u32> nodes(states);
  for (u32 state = 0; state < states; ++state)
    nodes[state] = static_cast<u32>(std::min(std::ceil(resident[state]), 1e9));
  nodes[seed] = 1;
  const Eigen::VectorXd start = system.start(nodes)(small);
  const auto drift = [&](const Eigen::Ref<const Eigen::VectorXd>& proportions) {
    auto [slopes, rate] = slopesAt(proportions);
    for (Eigen::Index i = 0; i < slopes.size(); ++i)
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

double invasionRate(const Family& family, double value, const Eigen::VectorXd& resident) {
  const OdeSystem system = family.at(value);
  const Scenario& scenario = family.scenario();
  const auto states = static_cast<u32>(scenario.model.states.size());
  const StateSet present = statesPresent(resident, states);
  // The active states come first, so that one of them seeds its group.
  std::vector<State> seeds = scenario.model.active;
  for (State state = 0; state < states; ++state) seeds.push_back(state);

  double highest = -HUGE_VAL;
  StateSet tried = present;
  for (const State seed : seeds) {
    if (tried.has(seed) || !canMultiply(scenario, present, seed)) continue;
    std::vector<Eigen::Index> carriers;
    for (State other = 0; other < states; ++other) {
      const bool goTogether =
          withinReachOf(scenario, present, seed).has(other) && withinReachOf(scenario, present, other).has(seed);
      if (present.has(other) || !goTogether) continue;
      carriers.push_back(other);
      tried.add(StateSet::of(other));
    }
    highest = std::max(highest, rateOfSeed(scenario, system, resident, seed, carriers));
  }
  return highest;
}

}  // namespace coevo
