// The equations for node and link counts, derived from a model's rules. For adaptive SIS they are
//
//     dI/dt  = p IS - r I
//     dSS/dt = 2 (r + w) IS - 2 p SSI
//
// and so on. They are exact but for the triples, and for rewiring, which is taken never to meet a link that is there.
#pragma once

#include <Eigen/Core>
#include <functional>

#include "model/chain.hpp"

namespace coevo {

/// d counts / dt = coefficients * fluxes. The equations are open: contact rules bring in triples.
class PairEquations {
 public:
  PairEquations(std::size_t stateCount, const std::vector<Rule>& rules);

  /// From rules that differ from its own in nothing else.
  void takeRates(const std::vector<Rule>& rules);

  /// The unknowns: nodeAndLinkChains().
  const std::vector<Chain>& chains() const { return chains_; }
  Eigen::Index indexOf(const Chain& chain) const;

  /// Those that a closure must give.
  std::vector<Chain> triples() const;

  using Counts = Eigen::Ref<const Eigen::VectorXd>;
  Eigen::VectorXd derivative(const Counts& counts, const std::function<double(const Chain&)>& triple) const;

  /// The expected counts when links and states are placed independently.
  Eigen::VectorXd expectedCounts(const std::vector<double>& nodesInState, double links) const;

  struct Flux {
    enum Kind {
      Count,     ///< the chain's count
      Rewiring,  ///< likewise, times the part of the nodes of `targets` that are in `target`, while there are any
      Unlinked,  ///< the ordered pairs of the chain's states that have no link
      Share,     ///< a node count over the population
      Constant,
    };

    Kind kind;
    Chain chain;
    StateSet target = {}, targets = {};
    StateSet scaledBy = {};  ///< as in a rule

    bool operator==(const Flux&) const = default;
  };

  const std::vector<Flux>& fluxes() const { return fluxes_; }
  const Eigen::MatrixXd& coefficients() const { return coefficients_; }

 private:
  void addRule(const Rule& rule);
  void addRewiring(const Rule& rule);
  void addBirth(const Rule& rule);
  void addChange(const Rule& rule, std::vector<State> cause);
  void addNodes(State state, double rate, const Flux& flux);
  void addLinks(State a, State b, double rate, const Flux& flux);
  void add(const Chain& chain, double rate, Flux flux);

  State stateCount_;
  std::vector<Chain> chains_;
  std::vector<Flux> fluxes_;
  Eigen::MatrixXd coefficients_;

  /// What a rule of rate 1 adds to a coefficient.
  struct Term {
    Eigen::Index row, column;
    double amount;
  };
  std::vector<std::vector<Term>> termsOfRule_;
  StateSet scaledBy_;  ///< of the rule that is being added
};

}  // namespace coevo
