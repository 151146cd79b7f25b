#pragma once

#include "model/model.hpp"
#include "theory/pair_equations.hpp"

namespace coevo {

/// Counts below this are beneath the solver's notice.
inline constexpr double negligibleCount = 1e-20;

/// The pair equations under one closure. A triple that it leaves open is closed homogeneously:
/// XYZ = XY YZ / Y, plus XY for the walks that turn back if X = Z. The arguments must outlive it.
class ClosedEquations {
 public:
  /// Throws InputError if the closure's formulas go round in a circle, or need a longer chain.
  ClosedEquations(const PairEquations& equations, const Closure& closure, const Model& model, const Values& parameters);

  const std::string& name() const { return closure_->name; }

  /// Throws std::runtime_error if a formula gives no finite number.
  Eigen::VectorXd derivative(const PairEquations::Counts& counts) const;

  /// Whether both give the same triples, at points that have nothing special about them.
  bool sameAs(const ClosedEquations& other) const;

 private:
  const Relation* formulaFor(const Chain& chain) const;
  void checkResolves(const Chain& chain, std::size_t depth, const Model& model) const;
  double valueOf(const Chain& chain, const PairEquations::Counts& counts) const;
  double triple(const Chain& chain, const PairEquations::Counts& counts) const;

  const PairEquations* equations_;
  const Closure* closure_;
  const Values* parameters_;
};

}  // namespace coevo
