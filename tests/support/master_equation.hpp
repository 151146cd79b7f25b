// The exact law of a tiny network, which the simulation is held to.
#pragma once

#include <map>

#include "scenario/scenario.hpp"
#include "support/small_graph.hpp"

namespace coevo::test {

/// The probability of every network that a tiny scenario can reach. Births make them endless, so a network's
/// exits are worked out only once it is likely enough to matter.
class MasterEquation {
 public:
  explicit MasterEquation(const Scenario& scenario);

  void advanceTo(double time);

  struct Moments {
    double mean = 0, variance = 0, fourth = 0;  ///< the last two about the mean
  };
  Moments moments(const Chain& chain) const;

  /// The probability of the networks whose exits are left out.
  double neglected() const;

 private:
  struct Exit {
    std::size_t to;
    double rate;
  };

  std::size_t indexOf(const SmallGraph& graph);
  std::vector<Exit> exitsOf(const SmallGraph& graph);
  std::vector<double> slope(const std::vector<double>& probabilities) const;

  std::vector<Rule> rules_;
  std::map<SmallGraph, std::size_t> indices_;
  std::vector<SmallGraph> graphs_;
  std::vector<std::optional<std::vector<Exit>>> exits_;
  std::vector<double> probabilities_;
  double time_ = 0;
};

}  // namespace coevo::test
