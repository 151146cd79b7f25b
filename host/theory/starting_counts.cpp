#include "theory/starting_counts.hpp"

#include <algorithm>
#include <numeric>

namespace coevo {
namespace {

/// The expected number of nodes of each degree.
std::vector<double> startingDegrees(const Scenario& scenario) {
  if (scenario.network) return degreeHistogram(*scenario.network);
  // Hypergeometric: L links among the pairs, of which n - 1 are at the node. It is built outwards from its mode.
  const auto own = static_cast<double>(scenario.nodes - 1);
  const auto links = static_cast<double>(scenario.links);
  const double others = own * (own - 1) / 2;
  if (links == 0) return {static_cast<double>(scenario.nodes)};
  const auto rise = [&](double k) { return (own - k) * (links - k) / ((k + 1) * (others - links + k + 1)); };
  const auto mode = static_cast<std::size_t>((links + 1) * (own + 1) / (own + others + 2));
  std::vector<double> nodes(mode + 1);
  nodes[mode] = 1;
  for (std::size_t k = mode; k > 0 && nodes[k] > 1e-18; --k) nodes[k - 1] = nodes[k] / rise(static_cast<double>(k - 1));
  while (nodes.back() > 1e-18) nodes.push_back(nodes.back() * rise(static_cast<double>(nodes.size() - 1)));
  Eigen::Map<Eigen::VectorXd> all(nodes.data(), std::ssize(nodes));
  all *= static_cast<double>(scenario.nodes) / all.sum();
  return nodes;
}

/// Bit i of `randomPlaces` says that node i of the chain is one of no given state.
double chanceOfStates(const Chain& chain, unsigned randomPlaces, std::vector<u32> left) {
  double allLeft = std::accumulate(left.begin(), left.end(), 0.0);
  double chance = 1;
  for (std::size_t i = 0; i < chain.length(); ++i) {
    if ((randomPlaces >> i) % 2 == 0) continue;
    if (left[chain[i]] == 0) return 0;
    chance *= left[chain[i]]-- / allLeft--;
  }
  return chance;
}

/// The walks through a node of this group whose given states fit the chain.
double placesFor(const Chain& chain, unsigned randomPlaces, const NodeGroup& group) {
  const auto isRandom = [&](std::size_t i) { return (randomPlaces >> i) % 2 == 1; };
  const auto choices = [&](std::size_t end) -> double {
    return isRandom(end) ? group.random : group.given[chain[end]];
  };
  const std::size_t centre = chain.length() / 2;
  if (group.state != (isRandom(centre) ? State{vacant} : chain[centre])) return 0;
  if (chain.length() < 3) return chain.length() == 1 ? 1 : choices(0);
  const bool sameChoices = isRandom(0) == isRandom(2) && (isRandom(0) || chain[0] == chain[2]);
  return choices(0) * (choices(2) - (sameChoices ? 1 : 0));
}

}  // namespace

std::vector<NodeGroup> startingGroups(const Scenario& scenario) {
  if (!scenario.groups.empty()) return scenario.groups;
  std::vector<NodeGroup> groups;
  u32 degree = 0;
  for (const double nodes : startingDegrees(scenario)) {
    if (nodes > 0) groups.push_back({vacant, std::vector<u32>(scenario.model.states.size()), degree, nodes});
    ++degree;
  }
  return groups;
}

Eigen::VectorXd expectedWalks(const std::vector<Chain>& chains, const std::vector<NodeGroup>& groups,
                              const std::vector<u32>& randomInState) {
  Eigen::VectorXd walks = Eigen::VectorXd::Zero(std::ssize(chains));
  for (Eigen::Index i = 0; i < walks.size(); ++i) {
    for (unsigned randomPlaces = 0; randomPlaces < 1U << chains[i].length(); ++randomPlaces) {
      double places = 0;
      for (const NodeGroup& group : groups) places += group.nodes * placesFor(chains[i], randomPlaces, group);
      walks[i] += places * chanceOfStates(chains[i], randomPlaces, randomInState);
    }
  }
  return walks;
}

}  // namespace coevo
