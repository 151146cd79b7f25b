// The heterogeneous mean-field equations: the expected nodes of each state with each number of neighbours by state.
//
// A node's own neighbours are known exactly, and theirs only on average: an S neighbour of an X node changes by contact
// with I at the rate p XSI / XS. So they fail where neighbourhoods are correlated, as by clustering.
#pragma once

#include "scenario/scenario.hpp"
#include "theory/cells.hpp"
#include "theory/neighbourhoods.hpp"
#include "theory/own_rules.hpp"

namespace coevo {

/// The set of neighbourhoods is cut off where the mass is negligible, and grows as the mass spreads. A move that
/// would leave the set does not happen, so no node is lost.
class HeterogeneousEquations {
 public:
  /// From the scenario's start. It must outlive them. Throws InputError if the equations are too many.
  explicit HeterogeneousEquations(const Scenario& scenario, bool rulesMayChange = false);

  /// Gives a scenario with the rules at a time, or null if they are as last given.
  using RulesAt = std::function<const Scenario*(double time)>;

  /// Throws InputError if that would take too long, or the equations become too many.
  void advanceTo(double time, double horizon, const RulesAt& rulesAt = {});

  /// Each node of those states takes the other with this chance. No time passes.
  void moveNodes(StateSet from, State to, double share);

  double time() const { return time_; }
  /// Of up to three nodes.
  double count(const Chain& chain) const { return countIn(mass_, chain); }
  /// The rate at which that of a node or link changes.
  double slope(const Chain& chain) const { return countIn(derivative(mass_).slopes, chain); }
  /// A row for each degree, and a column for each state.
  Eigen::MatrixXd degrees() const;
  /// The size of the system, its cut-off, and the mass at its edge.
  std::string account() const;

 private:
  struct Derivative {
    Eigen::MatrixXd slopes;
    Neighbourhoods rates;
    double fastestOwnRate = 0;  ///< a bound on that of the general rules together, in any cell
  };

  /// A cell that newborns can have, with its multinomial coefficient.
  struct BirthCell {
    u32 cell;
    double logWays;
  };

  void takeRules(std::vector<Rule> rules, std::vector<OwnRule> ownRules);
  void addBirthCells();
  double countIn(const Eigen::MatrixXd& mass, const Chain& chain) const;
  Derivative derivative(const Eigen::MatrixXd& mass) const;
  /// For each of the general rules, by cell.
  const std::vector<Eigen::VectorXd>& ownRates(const Eigen::VectorXd& shares) const;
  /// Adds what they do to the node itself to the slopes, and what its neighbours see of that to the rates.
  void addOwnRules(const Eigen::MatrixXd& mass, const LowMoments& moments, Derivative& result) const;
  void addBirths(const Neighbourhoods& rates, Eigen::MatrixXd& slopes) const;
  double fastestOutflow(const Neighbourhoods& rates) const;
  /// Gives whether it added cells.
  bool grow();
  void refuseSlowness(double horizon) const;

  const Scenario& scenario_;
  std::vector<Rule> rules_;
  std::vector<OwnRule> ownRules_;
  mutable std::vector<Eigen::VectorXd> ownRates_;
  Cells cells_;
  std::vector<std::vector<BirthCell>> birthCells_;  ///< for each birth rule
  Eigen::MatrixXd mass_;                            ///< a row for each cell, and a column for each state
  double time_ = 0;
  double step_ = HUGE_VAL;
  double work_ = 0;       ///< equations times steps
  double edgeShare_ = 0;  ///< the most so far
};

}  // namespace coevo
