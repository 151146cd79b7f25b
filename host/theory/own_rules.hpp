// The general rules for which equations can be derived: those in which a node acts by what it sees. The rate may depend
// on its own counts of neighbours and on the shares, and it changes its state, or cuts or moves one of its links.
#pragma once

#include <Eigen/Core>

#include "scenario/scenario.hpp"

namespace coevo {

/// One for each state of the partner, if the rule has one.
struct OwnRule {
  Effect::Kind kind;  ///< Change, Cut or Move
  State actor;
  State partner = vacant;
  State result = vacant;
  StateSet targets = {};
  GeneralRule source;

  /// For a node with these neighbours by state, with the chance that its pick falls on the partner's state. `shares`
  /// are those of all nodes. Throws std::runtime_error if it is no rate.
  double rateAt(const Eigen::Ref<const Eigen::RowVectorXd, 0, Eigen::InnerStride<>>& neighbours,
                const Eigen::VectorXd& shares) const;
  bool dependsOnShares() const;
  /// The rate treats two states alike if and only if each of these has both or neither.
  std::vector<StateSet> statesToldApart() const;
};

/// Throws InputError, naming the first general rule that is not of that kind.
void checkTheoryCanBeDerived(const Model& model);

/// Of a rule that is of that kind.
std::vector<OwnRule> ownRulesOf(const GeneralRule& rule, u32 stateCount);
std::vector<OwnRule> ownRulesOf(const Scenario& scenario);

}  // namespace coevo
