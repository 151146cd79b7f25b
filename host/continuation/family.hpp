// One theory's equations over a range of one parameter.
#pragma once

#include "scenario/axis.hpp"
#include "theory/theories.hpp"

namespace coevo {

/// The parameter is moved by its `position`, the logarithm of its distance from a point at or below 0.
class Family {
 public:
  /// `axis` ascends. The scenario's parameters and rules are changed as the family is used.
  Family(Scenario& scenario, std::string theory, const Axis& axis)
      : scenario_(scenario),
        theory_(std::move(theory)),
        axis_(axis),
        origin_(axis.values.front() > 0 ? 0 : axis.values.front() - (axis.values.back() - axis.values.front()) / 20) {}

  const Scenario& scenario() const { return scenario_; }
  const std::vector<double>& values() const { return axis_.values; }
  double positionOf(double value) const { return std::log(value - origin_); }
  double valueAt(double position) const { return std::exp(position) + origin_; }

  /// Throws InputError if the model does not allow the value.
  OdeSystem at(double value) const {
    scenario_.interruption.check();
    scenario_.setParameter(axis_.name, value);
    return systemOf(scenario_, theory_);
  }

  /// Where the unknowns end up from these nodes. Throws std::runtime_error.
  Attractor settle(double value, const std::vector<u32>& nodesInState) const {
    const OdeSystem system = at(value);
    const StateSet present = statesPresent(nodesInState, nodesInState.size());
    return findAttractor(
        solutionOf(withinReach(system, scenario_.rules, present), system.start(nodesInState), negligibleCount),
        timeScalesOf(scenario_), 1e-8);
  }

  /// Of the nodes. It is 1 if the model has no active states.
  double activeShare(const Eigen::VectorXd& unknowns) const {
    if (scenario_.model.active.empty()) return 1;
    double active = 0;
    for (const State state : scenario_.model.active) active += unknowns[state];
    return active / (unknowns.head(scenario_.model.states.size()).sum() + negligibleCount);
  }

 private:
  Scenario& scenario_;
  std::string theory_;
  const Axis& axis_;
  double origin_;
};

struct BranchPoint {
  double value;  ///< of the parameter
  Eigen::VectorXd unknowns;
  double growth;  ///< the largest real part of an eigenvalue, conserved quantities apart, or of an invader's rate
  std::string landmark;  ///< "invasion", "fold", "hopf" or nothing
};

using Branch = std::vector<BranchPoint>;

/// A zero of `f` between a and b, where it has the opposite signs fa and fb: the Illinois method.
template <class Function>
double findZero(const Function& f, double a, double fa, double b, double fb) {
  const double tolerance = 1e-11 * std::abs(b - a);
  const double small = 1e-12 * std::abs(fb - fa);
  for (int i = 0; i < 40 && std::abs(b - a) > tolerance && std::abs(fb) > small; ++i) {
    const double next = b - fb * (b - a) / (fb - fa);
    const double value = f(next);
    std::tie(a, fa) = (value < 0) == (fb < 0) ? std::pair(a, fa / 2) : std::pair(b, fb);
    std::tie(b, fb) = std::pair(next, value);
  }
  return b;
}

/// The steady states with no node in an active state, and their invasion thresholds. Empty if there are none.
Branch inactiveBranch(const Family& family);

struct ActiveBranches {
  std::vector<Branch> branches;  ///< each within the range, and unbroken
  bool metContinuum = false;     ///< of steady states, which cannot be followed
  bool heldNodes = false;        ///< of one branch within such a continuum
  int unsettledStarts = 0;
  std::string firstCause;  ///< of those
};

/// Follows the steady states that the equations reach at several values in the range, stable or not from there on.
ActiveBranches activeBranches(const Family& family);

}  // namespace coevo
