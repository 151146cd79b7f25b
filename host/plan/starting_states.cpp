// The states at t = 0: those that are given by label, and the shares in which the others are placed at random.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/node_lists.hpp"
#include "plan/scenario_setup.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// Among the `nodes` that are given no state.
void shareOutStates(Scenario& scenario, std::int64_t nodes) {
  constexpr double rounding = 1e-9;
  const Model& model = scenario.model;
  std::int64_t rest = nodes;
  double total = 0;
  for (const auto& [name, share] : scenario.init) {
    if (std::ranges::count(model.states, name) == 0)
      throw InputError("--init: " + unknownName("state", name, model.states));
    if (!(share >= 0 && share <= 1)) {
      throw InputError(fmt::format("--init: the share of {} is {}; a share is from 0 to 1", name, share));
    }
    total += share;
    if (model.state(name) == 0) continue;
    const std::int64_t count = std::llround(share * static_cast<double>(nodes));
    scenario.randomInState[model.state(name)] = static_cast<u32>(count);
    rest -= count;
  }
  if (total > 1 + rounding)
    throw InputError(fmt::format("--init: the shares add up to {:.10g}, which is above 1", total));
  if (scenario.init.contains(model.states[0]) && total < 1 - rounding) {
    throw InputError(
        fmt::format("--init: the shares add up to {:.10g}, but {} is the state of all remaining nodes; give "
                    "the other states' shares",
                    total, model.states[0]));
  }
  if (rest < 0) {
    throw InputError(
        fmt::format("--init: the shares round to {} nodes, but there are {}; lower one a little", nodes - rest, nodes));
  }
  scenario.randomInState[0] = static_cast<u32>(rest);
}

/// Gives what to call their source in the account.
std::string readGivenStates(Scenario& scenario, const Network& network, const Options& options, std::string& remarks) {
  StateList list(network, scenario.model.states);
  std::string source = "--states";
  if (!options.states.empty()) {
    if (!options.stateOf.empty()) throw InputError("states are given both in a file and by label; keep one");
    source = options.states.string();
    const Text text = readText(options.states, "state file", mostBytesOfData());
    checkUnchanged("--states", options.states, scenario.statesCrc32 = text.crc32, options.statesCrc32);
    remarks = list.parse(text, source);
  } else {
    if (options.stateOf.empty()) source = "the network's own states";
    try {
      for (const auto& [label, state] : options.stateOf) list.set(label, state);
      for (std::size_t node = 0; options.stateOf.empty() && node < network.states.size(); ++node) {
        if (!network.states[node].empty()) list.set(network.labels[node], network.states[node]);
      }
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}: {}{}", source, error.what(), options.stateOf.empty() ? ", or give --init" : ""));
    }
  }
  scenario.givenStates = list.states();
  return source;
}

std::vector<NodeGroup> groupNodes(const Network& network, const std::vector<State>& given, std::size_t states) {
  // For each node: its neighbours by state, then those that have none, then its own state.
  const std::size_t width = states + 2;
  std::u32string cells(given.size() * width, 0);
  const auto columnOf = [&](u32 node) { return given[node] == vacant ? states : given[node]; };
  for (const Link link : network.links) {
    ++cells[link.first * width + columnOf(link.second)];
    ++cells[link.second * width + columnOf(link.first)];
  }
  std::map<std::u32string_view, double> alike;
  for (std::size_t node = 0; node < given.size(); ++node) {
    cells[node * width + states + 1] = given[node];
    ++alike[std::u32string_view(cells).substr(node * width, width)];
  }
  std::vector<NodeGroup> groups;
  groups.reserve(alike.size());
  for (const auto& [cell, nodes] : alike) {
    groups.push_back({static_cast<State>(cell.back()), {cell.begin(), cell.end() - 2}, cell[states], nodes});
  }
  return groups;
}

}  // namespace

void chooseStates(Scenario& scenario, const Options& options, const Observer& observer) {
  const Model& model = scenario.model;
  scenario.randomInState.resize(model.states.size());
  const bool listed = !options.states.empty() || !options.stateOf.empty();
  const bool hasOwn = scenario.network && !scenario.network->states.empty();
  if (!listed && !(hasOwn && scenario.network->savedByCoevo && options.init.empty())) {
    if (hasOwn)
      tell(observer, "the nodes' attribute 'state' is not used; to start from it, give the file as --states too");
    scenario.init = options.init.empty() ? model.defaults.init : options.init;
    shareOutStates(scenario, scenario.nodes);
    scenario.nodesInState = scenario.randomInState;
    return;
  }
  if (!scenario.network) throw InputError("--states names the nodes of a file; give --network too");
  std::string remarks;
  const std::string source = readGivenStates(scenario, *scenario.network, options, remarks);
  const std::int64_t others = std::ranges::count(scenario.givenStates, State{vacant});
  scenario.init = options.init;
  shareOutStates(scenario, others);
  scenario.nodesInState = scenario.randomInState;
  for (const State state : scenario.givenStates) {
    if (state != vacant) ++scenario.nodesInState[state];
  }
  scenario.groups = groupNodes(*scenario.network, scenario.givenStates, model.states.size());

  std::string rest;
  if (others == 0) {
    if (!options.init.empty()) rest = "; none is left for --init";
  } else if (options.init.empty()) {
    rest = fmt::format("; the other {} are {}", others, model.states[0]);
  } else {
    rest = fmt::format("; --init shares out the other {}", others);
  }
  tell(observer, fmt::format("{}: states for {} of the {} nodes{}{}", source, scenario.nodes - others, scenario.nodes,
                             rest, remarks));
}

}  // namespace coevo
