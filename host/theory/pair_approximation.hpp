// The terms that general rules add to the pair equations. The neighbours of an X node are taken to be independent, each
// in the state Y with the chance XY / (sum of XZ over Z). If a rule has the rate f at a node, and changes X to W, then
//
//     dW/dt  = X <f>        dWZ/dt = X <f k_Z>
//
// where < > is the mean over the node's degree and its neighbours' states. On a given network that never changes, the
// degrees are its own, tilted by theta^k to the mean degree of X. Otherwise they are Poisson, as in the homogeneous
// closure.
#pragma once

#include "theory/own_rules.hpp"
#include "theory/pair_equations.hpp"

namespace coevo {

class PairApproximation {
 public:
  /// Throws InputError if a rule is not of the kind that has equations.
  explicit PairApproximation(const Scenario& scenario);

  /// Throws std::runtime_error if a rate is none, or the neighbourhoods are too many.
  Eigen::VectorXd derivative(const PairEquations::Counts& counts) const;

 private:
  /// The ways to share out one degree among the groups of states that a rule tells apart.
  struct Ways {
    Eigen::MatrixXd counts;  ///< a row for each way, and a column for each group
    Eigen::ArrayXd logMultinomials, rates;
  };

  struct Term {
    OwnRule rule;
    std::vector<u32> groupOf;  ///< by state
    u32 groups = 0;
    std::map<u32, Ways> ways = {};  ///< by degree, as far as they have been needed
    double rows = 0;                ///< of those
  };

  /// <f>, and <f k_Z> for each state Z.
  struct Means {
    double rate;
    Eigen::VectorXd withNeighbours;
  };

  Means meansOf(Term& term, const PairEquations::Counts& counts) const;
  const Ways& waysOf(Term& term, u32 degree, const Eigen::VectorXd& shares) const;
  /// Each degree that is not negligible, with its chance.
  std::vector<std::pair<u32, double>> degreesWithMean(double mean) const;

  u32 states_;
  mutable std::vector<Term> terms_;
  std::vector<std::pair<u32, double>> fixedDegrees_;  ///< with their nodes; none unless the network never changes
};

}  // namespace coevo
