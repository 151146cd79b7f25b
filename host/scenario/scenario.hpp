// A model with its numbers, its network and its times: all that simulation and theory have in common.
#pragma once

#include <cmath>

#include "model/model.hpp"
#include "network/network.hpp"

namespace coevo {

/// Nodes that look alike at t = 0, to one who knows only the states that were given.
struct NodeGroup {
  State state;             ///< `vacant` if it is random
  std::vector<u32> given;  ///< neighbours, by state
  u32 random;              ///< neighbours whose states are random
  double nodes;
};

struct Scenario {
  Model model;
  Values parameters;
  std::vector<Rule> rules;               ///< the model's, at those parameters
  std::vector<GeneralRule> rulesInFull;  ///< the same, if the model isGeneral()
  Schedule schedule;

  std::int64_t nodes = 0;
  std::int64_t links = 0;
  std::optional<Network> network;  ///< or a uniform random graph for each realization
  std::string generator;           ///< of the network, with every parameter

  // At t = 0, if the model has them.
  std::vector<double> weights;      ///< by link
  std::vector<LinkKind> linkKinds;  ///< by link; none if all are of the first kind
  std::vector<double> attributes;   ///< by attribute and then by node, with NaN where one is drawn
  std::uint32_t attributesCrc32 = 0;

  // At t = 0. A state is given as a share of the nodes, or as a number of them.
  Values init, initNodes;
  std::vector<u32> nodesInState;
  std::vector<u32> randomInState;  ///< those of them that are placed at random
  std::vector<State> givenStates;  ///< `vacant` where a state is random; none if all are
  std::vector<NodeGroup> groups;   ///< if states are given
  std::uint32_t statesCrc32 = 0;

  double dt = 0;
  std::vector<double> times;  ///< of the samples. The last is infinite if each realization runs until it stops.

  Interruption interruption;

  bool runsToTheStop() const { return std::isinf(times.back()); }

  /// Moves to other values of the parameters. Throws InputError if the model does not allow them.
  void setParameters(Values values) {
    parameters = std::move(values);
    bindRules();
  }

  /// Likewise, for one of them.
  void setParameter(const std::string& name, double value) {
    parameters[name] = value;
    bindRules();
  }

 private:
  void bindRules() {
    Model::BoundRules bound = model.bindWithSources(parameters);
    rules = std::move(bound.rules);
    rulesInFull = std::move(bound.inFull);
    if (!model.changesWithTime()) return;
    schedule = scheduleOf(model, parameters, times.back());
    for (const GeneralRule& rule : rulesInFull) checkRateInTime(rule, schedule, model.clockwork(), times.back());
  }
};

}  // namespace coevo
