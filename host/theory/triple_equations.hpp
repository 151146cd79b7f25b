// Equations for nodes, links and triples, closed at the next order.
#pragma once

#include "theory/neighbourhoods.hpp"

namespace coevo {

/// The moments of the heterogeneous equations up to second order in the numbers of neighbours. The unknowns are
/// the node and link counts, and then for each triple the walks that do not turn back.
///
/// Contact brings in third moments. With f the factorial moments for one node and c_ab = f_ab / (f_a f_b) - 1,
///
///     f_abc = f_a f_b f_c (1 + c_ab + c_ac + c_bc + (c_ab c_ac + c_ab c_bc + c_ac c_bc) / 2).
///
/// With 2/3 for the 1/2, it would be exact for Poisson numbers with a common gamma-distributed intensity. But contact
/// takes the best-linked nodes first, and thins that tail. docs/theory.md has the fit.
class TripleEquations {
 public:
  using Unknowns = Eigen::Ref<const Eigen::VectorXd>;

  TripleEquations(std::size_t stateCount, std::vector<Rule> rules);

  void takeRates(const std::vector<Rule>& rules) { rules_ = rules; }

  static std::size_t size(std::size_t states) { return states + (states + 1) * states * (states + 1) / 2; }
  const std::vector<Chain>& chains() const { return chains_; }

  Eigen::VectorXd derivative(const Unknowns& unknowns) const;

  /// Of up to three nodes, with the walks that turn back.
  double count(const Chain& chain, const Unknowns& unknowns) const;

  /// The expected unknowns when states are placed at random. `wedges` is the sum of k (k - 1) over the nodes.
  Eigen::VectorXd expected(const std::vector<double>& nodesInState, double links, double wedges) const;

 private:
  Eigen::Index indexOf(State a, State b) const;
  Eigen::Index indexOf(State a, State centre, State b) const;

  State states_;
  std::vector<Rule> rules_;
  std::vector<Chain> chains_;
};

}  // namespace coevo
