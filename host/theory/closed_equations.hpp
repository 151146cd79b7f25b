// Closes the pair equations: a closure gives their triples in terms of nodes and links.
#pragma once

#include "model/model.hpp"
#include "theory/neighbourhoods.hpp"
#include "theory/pair_equations.hpp"

namespace coevo {

/// The pair equations under one closure. A triple that it leaves open is closed homogeneously:
/// XYZ = XY YZ / Y, plus XY for the walks that turn back if X = Z. The closure must outlive it.
class ClosedEquations {
 public:
  /// Throws InputError if the closure's formulas go round in a circle, or need a longer chain.
  ClosedEquations(std::shared_ptr<const PairEquations> equations, const Closure& closure, const Model& model,
                  Values parameters);

  const std::string& name() const { return closure_->name; }

  /// Throws std::runtime_error if a formula gives no finite number.
  Eigen::VectorXd derivative(const PairEquations::Counts& counts) const;

  /// A node or link count, or one of the model's contact triples as the closure has it, which may be NaN.
  double count(const Chain& chain, const PairEquations::Counts& counts) const;

  /// Whether both give the same triples, at points that have nothing special about them.
  bool sameAs(const ClosedEquations& other) const;

 private:
  const Relation* formulaFor(const Chain& chain) const;
  void checkResolves(const Chain& chain, std::size_t depth, const Model& model) const;
  double valueOf(const Chain& chain, const PairEquations::Counts& counts) const;
  double triple(const Chain& chain, const PairEquations::Counts& counts) const;

  std::shared_ptr<const PairEquations> equations_;
  const Closure* closure_;
  Values parameters_;
  std::vector<Chain> undefined_;  ///< triples that only rates of 0 need, and that the closure cannot give
};

}  // namespace coevo
