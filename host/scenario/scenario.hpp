// A model with its numbers, its network and its times: all that simulation and theory have in common.
#pragma once

#include "coevo/coevo.hpp"
#include "model/model.hpp"
#include "network/network.hpp"

namespace coevo {

inline constexpr double mostIntervals = 1e6;

struct Scenario {
  Model model;
  Values parameters;
  std::vector<engine::Rule> rules;

  std::int64_t nodes = 0;
  std::int64_t links = 0;
  std::optional<Network> network;  ///< or a uniform random graph for each realization

  Values init;
  std::vector<engine::u32> nodesInState;
  std::vector<State> givenStates;  ///< or none, for random ones

  double dt = 0;
  std::vector<double> times;
};

/// Fills in the defaults, reads the files and checks everything. Throws InputError.
Scenario makeScenario(const Options& options, const Observer& observer);

/// Throws InputError.
Model chooseModel(const Options& options);

/// Like makeScenario(), but leaves `rules` empty, for a caller that will change the parameters.
Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer);

/// Gives `value` if it is from `least` to `most`, and otherwise throws an InputError that names `flag`.
std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most);

}  // namespace coevo
