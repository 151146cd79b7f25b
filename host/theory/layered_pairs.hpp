// The pair equations of a model whose links have kinds. Their unknowns are the nodes by state, and the links by their
// ends' states and their kind. They are closed homogeneously: for links of the kinds a and b,
//
//     X_a_Y_b_Z = XY_a YZ_b / Y,   plus XY_a if X = Z and a = b
#pragma once

#include "theory/ode_system.hpp"

namespace coevo {

class LayeredPairs {
 public:
  using Sum = std::vector<Eigen::Index>;  ///< of some unknowns

  /// d unknown / dt gains coefficient * the rule's rate * the product of the factors / the divisor.
  struct Term {
    Eigen::Index unknown;
    double coefficient;
    std::size_t rule;  ///< in the order in which they were added
    std::vector<Sum> factors;
    Sum divisor = {};
  };

  /// Throws InputError, which names a rule that the equations cannot follow.
  explicit LayeredPairs(const Model& model);

  /// Only its form counts.
  void add(const GeneralRule& rule);

  const std::vector<Chain>& unknowns() const { return unknowns_; }
  const std::vector<Term>& terms() const { return terms_; }
  Sum linksBetween(u32 a, u32 b, KindSet kinds) const;

 private:
  Sum nodesIn(StateSet states) const;
  void addLinks(u32 a, u32 b, u32 kind, double sign, const std::vector<Sum>& factors, const Sum& divisor = {});
  void addChange(State from, State to, State partner, KindSet kinds);
  void addChangeOfLinks(const GeneralRule& rule, State actor, State partner);

  u32 states_, kinds_;
  std::vector<Chain> unknowns_;
  std::vector<Term> terms_;
  std::size_t rules_ = 0;
};

/// It refers to the scenario. Throws InputError.
OdeSystem layeredSystem(const Scenario& scenario);

}  // namespace coevo
