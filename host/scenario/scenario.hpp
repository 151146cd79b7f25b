// A model with its numbers, its network and its times: all that simulation and theory have in common.
#pragma once

#include "coevo/coevo.hpp"
#include "model/model.hpp"
#include "network/network.hpp"

namespace coevo {

inline constexpr double mostIntervals = 1e6;

/// Nodes that look alike at t = 0, to one who knows only the states that were given.
struct NodeGroup {
  State state;                     ///< `vacant` if it is random
  std::vector<engine::u32> given;  ///< neighbours, by state
  engine::u32 random;              ///< neighbours whose states are random
  double nodes;
};

struct Scenario {
  Model model;
  Values parameters;
  std::vector<engine::Rule> rules;

  std::int64_t nodes = 0;
  std::int64_t links = 0;
  std::optional<Network> network;  ///< or a uniform random graph for each realization
  std::string generator;           ///< of the network, with every parameter

  Values init;
  std::vector<engine::u32> nodesInState;
  std::vector<engine::u32> randomInState;  ///< those of them that are placed at random
  std::vector<State> givenStates;          ///< `vacant` where a state is random; none if all are
  std::vector<NodeGroup> groups;           ///< if states are given
  std::uint32_t statesCrc32 = 0;

  double dt = 0;
  std::vector<double> times;

  Interruption interruption;
};

/// Fills in the defaults, reads the files and checks everything. Throws InputError.
Scenario makeScenario(const Options& options, const Observer& observer);

/// Throws InputError.
Model chooseModel(const Options& options);

/// Like makeScenario(), but leaves `rules` empty, for a caller that will change the parameters.
Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer);

// Its steps.
void chooseNetwork(Scenario& scenario, const Options& options, const Observer& observer);
void chooseStates(Scenario& scenario, const Options& options, const Observer& observer);

/// Throws InputError if a file is no longer what a record says. `flag` is the option that names it.
void checkUnchanged(std::string_view flag, const std::filesystem::path& file, std::uint32_t found,
                    std::optional<std::uint32_t> recorded);

/// Gives `value` if it is from `least` to `most`, and otherwise throws an InputError that names `flag`.
std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most);

inline void tell(const Observer& observer, const std::string& note) {
  if (observer.note) observer.note(note);
}

}  // namespace coevo
