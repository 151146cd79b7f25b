// The curve of steady states through one of them, for pseudo-arclength continuation.
//
// From a place y with the tangent v, a step of length h solves f(z) = 0 together with v . (z - y) = h. Unlike a step in
// the parameter, that can go round a fold. It needs the steady state to be isolated, conserved quantities apart.
#pragma once

#include <optional>

#include "continuation/family.hpp"

namespace coevo {

/// A place on it is the logarithms of the unknowns that are not 0, and last the parameter's position. Logarithms keep
/// the counts positive, and the small ones accurate. What the equations conserve is found from them, and held fixed.
class SteadyCurve {
 public:
  struct Place {
    Eigen::VectorXd where, tangent;
    Eigen::VectorXcd eigenvalues;  ///< without those of the conserved quantities
    bool isolated;

    double position() const { return where[where.size() - 1]; }
  };

  /// `unknowns` is near a steady state.
  SteadyCurve(const Family& family, double value, const Eigen::VectorXd& unknowns);

  /// For a continuum of steady states, as in the voter model: keeps to those that have the same nodes in each state.
  void holdNodesFixed();

  /// That steady state, with the tangent along which the parameter rises.
  std::optional<Place> start() const;
  /// The steady state this far along the tangent, if Newton's method finds it.
  std::optional<Place> step(const Place& from, double length) const;

  Eigen::VectorXd unknownsAt(const Eigen::VectorXd& where) const;

 private:
  void findConserved();
  /// Of the equations, by the place's coordinates, and in the last column their values.
  Eigen::MatrixXd linearise(const Eigen::VectorXd& where) const;
  std::optional<Place> correct(Eigen::VectorXd where, const Eigen::VectorXd& normal) const;

  const Family& family_;
  Eigen::Index size_;  ///< of all unknowns
  std::vector<Eigen::Index> support_;
  Eigen::VectorXd seed_;
  Eigen::MatrixXd conserved_;  ///< a row for each, over the support
  Eigen::VectorXd totals_;
  Eigen::Index trulyConserved_;  ///< the first so many rows. The others are only held.
};

}  // namespace coevo
