#include "theory/triple_equations.hpp"

#include <algorithm>
#include <numeric>

namespace coevo {
namespace {

using Eigen::Index;
// On the stack: the derivative is called many thousands of times.
using ByState = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, maxStates, 1>;
using ByStates = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, maxStates, maxStates>;

/// Sums over the nodes of one state: of 1, of k_a, and of k_a k_b less k_a if a = b.
struct Centre {
  double nodes;
  ByState first;
  ByStates second;

  void add(double factor, const Centre& other) {
    nodes += factor * other.nodes;
    first += factor * other.first;
    second += factor * other.second;
  }
};

/// The third factorial moments of (a, b, partner), by the closure.
ByStates thirdMoments(const Centre& centre, State partner) {
  const double nodes = std::max(centre.nodes, 0.0) + negligibleCount;
  const ByState inverse = (centre.first.array().max(0) + negligibleCount).inverse();
  const ByStates even = centre.first * centre.first.transpose() / nodes;
  const ByStates excess = centre.second - even;
  ByStates third(even.rows(), even.cols());
  const State c = partner;
  for (Index a = 0; a < third.rows(); ++a) {
    for (Index b = 0; b <= a; ++b) {
      const double linear =
          centre.second(a, b) * centre.first[c] + excess(a, c) * centre.first[b] + excess(b, c) * centre.first[a];
      const double square = excess(a, b) * excess(a, c) * inverse[a] + excess(a, b) * excess(b, c) * inverse[b] +
                            excess(a, c) * excess(b, c) * inverse[c];
      third(a, b) = third(b, a) = linear / nodes + square / 2;
    }
  }
  return third;
}

/// The same sums, with each node weighed by its neighbours in state `partner`.
Centre weighedBy(const Centre& centre, State partner) {
  Centre weighed{centre.first[partner], centre.second.col(partner), thirdMoments(centre, partner)};
  weighed.first[partner] += centre.first[partner];
  weighed.second.row(partner) += centre.second.row(partner);
  weighed.second.col(partner) += centre.second.col(partner);
  return weighed;
}

/// What the comings and goings of neighbours do. They are linear, so no higher moment enters.
Centre neighbourSlopes(const Centre& centre, const Neighbourhoods& rates, State state) {
  ByStates flow = rates.conversions[state];
  flow.diagonal() = -rates.conversions[state].colwise().sum().transpose() - rates.losses.col(state);
  const ByStates half = flow.lazyProduct(centre.second) + rates.gains.col(state).lazyProduct(centre.first.transpose());
  return {0, flow.lazyProduct(centre.first) + rates.gains.col(state) * centre.nodes, half + half.transpose()};
}

}  // namespace

TripleEquations::TripleEquations(std::size_t stateCount, std::vector<Rule> rules)
    : states_(static_cast<State>(stateCount)), rules_(std::move(rules)), chains_(nodeAndLinkChains(stateCount)) {
  for (State centre = 0; centre < states_; ++centre) {
    for (State a = 0; a < states_; ++a) {
      for (State b = 0; b <= a; ++b) chains_.push_back({a, centre, b});
    }
  }
}

Index TripleEquations::indexOf(State a, State b) const {
  return states_ + std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
}

Index TripleEquations::indexOf(State a, State centre, State b) const {
  return indexOf(a, b) + (centre + 1) * states_ * (states_ + 1) / 2;
}

double TripleEquations::count(const Chain& chain, const Unknowns& unknowns) const {
  if (chain.length() < 3) return unknowns[chain.length() == 1 ? Index{chain[0]} : indexOf(chain[0], chain[1])];
  return unknowns[indexOf(chain[0], chain[1], chain[2])] +
         (chain[0] == chain[2] ? unknowns[indexOf(chain[0], chain[1])] : 0);
}

Eigen::VectorXd TripleEquations::derivative(const Unknowns& unknowns) const {
  LowMoments moments{unknowns.head(states_), Eigen::MatrixXd(states_, states_), [&](State a, State centre, State b) {
                       return unknowns[indexOf(a, centre, b)] + (a == b ? unknowns[indexOf(a, centre)] : 0);
                     }};
  std::vector<Centre> centres(states_);
  for (State x = 0; x < states_; ++x) {
    centres[x].nodes = unknowns[x];
    centres[x].second.resize(states_, states_);
    for (State a = 0; a < states_; ++a) {
      moments.links(a, x) = unknowns[indexOf(a, x)];
      for (State b = 0; b < states_; ++b) centres[x].second(a, b) = unknowns[indexOf(a, x, b)];
    }
    centres[x].first = moments.links.col(x);
  }

  const Neighbourhoods rates(rules_, moments);
  std::vector<Centre> slopes;
  slopes.reserve(states_);
  for (State x = 0; x < states_; ++x) slopes.push_back(neighbourSlopes(centres[x], rates, x));
  for (const Neighbourhoods::Change& change : rates.changes) {
    const Centre flux =
        change.partner == vacant ? centres[change.from] : weighedBy(centres[change.from], change.partner);
    slopes[change.from].add(-change.rate, flux);
    if (change.to != vacant) slopes[change.to].add(change.rate, flux);
  }
  for (const Neighbourhoods::Birth& birth : rates.births) {
    slopes[birth.state].add(birth.rate, {1, birth.links * rates.shares,
                                         birth.links * (birth.links - 1) * rates.shares * rates.shares.transpose()});
  }

  Eigen::VectorXd result(chains_.size());
  for (Index i = 0; i < result.size(); ++i) {
    const Chain& chain = chains_[i];
    if (chain.length() == 1) result[i] = slopes[chain[0]].nodes;
    if (chain.length() == 2) result[i] = (slopes[chain[0]].first[chain[1]] + slopes[chain[1]].first[chain[0]]) / 2;
    if (chain.length() == 3) result[i] = slopes[chain[1]].second(chain[0], chain[2]);
  }
  return result;
}

Eigen::VectorXd TripleEquations::expected(const std::vector<double>& nodesInState, double links, double wedges) const {
  const double nodes = std::accumulate(nodesInState.begin(), nodesInState.end(), 0.0);
  Eigen::VectorXd result(chains_.size());
  for (Index i = 0; i < result.size(); ++i) {
    // The places for a chain, times the chance that distinct nodes have its states.
    result[i] = std::array{nodes, 2 * links, wedges}[chains_[i].length() - 1];
    std::vector<double> left = nodesInState;
    double allLeft = nodes;
    for (const State state : chains_[i].states()) result[i] *= std::max(left[state]--, 0.0) / std::max(allLeft--, 1.0);
  }
  return result;
}

}  // namespace coevo
