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

/// A value of `init` above 1 can only be a number of nodes.
void sortInit(Scenario& scenario, const Values& init, const Values& initNodes) {
  const std::vector<std::string>& states = scenario.model.states;
  const auto isWhole = [](double value) { return value >= 0 && value <= INT32_MAX && value == std::floor(value); };
  scenario.init.clear();
  scenario.initNodes = initNodes;
  for (const auto& [name, nodes] : initNodes) {
    if (std::ranges::count(states, name) == 0) throw InputError("--init-nodes: " + unknownName("state", name, states));
    if (!isWhole(nodes))
      throw InputError(fmt::format("--init-nodes: {} is {}; give a whole number of nodes", name, nodes));
    if (init.contains(name)) throw InputError(fmt::format("{} is in both --init and --init-nodes; drop one", name));
  }
  for (const auto& [name, value] : init) {
    if (std::ranges::count(states, name) == 0) throw InputError("--init: " + unknownName("state", name, states));
    const bool isShare = value >= 0 && value <= 1;
    if (!isShare && !isWhole(value)) {
      throw InputError(fmt::format(
          "--init: the share of {} is {}; a share is from 0 to 1, and a number of nodes is whole", name, value));
    }
    (isShare ? scenario.init : scenario.initNodes)[name] = value;
  }
}

/// Among the `nodes` that are given no state.
void shareOutStates(Scenario& scenario, std::int64_t nodes, const Observer& observer) {
  constexpr double rounding = 1e-9;
  const Model& model = scenario.model;
  std::int64_t rest = nodes;
  const auto place = [&](const std::string& name, std::int64_t count) {
    if (model.state(name) == 0) return;
    scenario.randomInState[model.state(name)] = static_cast<u32>(count);
    rest -= count;
  };
  double total = 0;
  for (const auto& [name, share] : scenario.init) {
    const std::int64_t count = std::llround(share * static_cast<double>(nodes));
    if (share > 0 && count == 0 && nodes > 0 && model.state(name) != 0) {
      tell(observer, fmt::format("{0} = {1} of {2} rounds to no {0} node; to start with one, give --init-nodes {0}=1",
                                 name, share, counted(nodes, "node")));
    }
    place(name, count);
    total += share;
  }
  for (const auto& [name, count] : scenario.initNodes) {
    place(name, std::llround(count));
    total += count / std::max(static_cast<double>(nodes), rounding);
  }
  if (total > 1 + rounding && !scenario.initNodes.empty()) {
    throw InputError(
        fmt::format("--init asks for more nodes than the {} that there are; note that a 1 in --init is the "
                    "share of all nodes, and that --init-nodes can ask for one node",
                    nodes));
  }
  if (total > 1 + rounding)
    throw InputError(fmt::format("--init: the shares add up to {:.10g}, which is above 1", total));
  const bool namesTheRest = scenario.init.contains(model.states[0]) || scenario.initNodes.contains(model.states[0]);
  if (namesTheRest && total < 1 - rounding && nodes > 0) {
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

/// Since I=2 is two nodes, I=1 may have been meant as one.
void warnOfWholeShare(const Scenario& scenario, const Values& given, const Observer& observer) {
  for (const auto& [name, share] : given) {
    if (share != 1 || scenario.model.state(name) == 0 || scenario.nodes < 2) continue;
    tell(observer,
         fmt::format("--init {0}=1 is a share, so all nodes are {0}; for one node, give --init-nodes {0}=1", name));
  }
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
      remarks = options.stateOf.empty() ? list.takeFrom(network) : list.take(options.stateOf);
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
  scenario.randomInState.assign(model.states.size(), 0);
  scenario.givenStates.clear();
  scenario.groups.clear();
  const bool hasInit = !options.init.empty() || !options.initNodes.empty();
  const bool listed = !options.states.empty() || !options.stateOf.empty();
  const bool hasOwn = scenario.network && !scenario.network->states.empty();
  if (!listed && !(hasOwn && scenario.network->savedByCoevo && !hasInit)) {
    if (hasOwn)
      tell(observer, "the nodes' attribute 'state' is not used; to start from it, give the file as --states too");
    sortInit(scenario, hasInit ? options.init : model.defaults.init, options.initNodes);
    shareOutStates(scenario, scenario.nodes, observer);
    warnOfWholeShare(scenario, options.init, observer);
    scenario.nodesInState = scenario.randomInState;
    return;
  }
  if (!scenario.network) throw InputError("--states names the nodes of a file; give --network too");
  std::string remarks;
  const std::string source = readGivenStates(scenario, *scenario.network, options, remarks);
  const std::int64_t others = std::ranges::count(scenario.givenStates, State{vacant});
  sortInit(scenario, options.init, options.initNodes);
  shareOutStates(scenario, others, observer);
  warnOfWholeShare(scenario, options.init, observer);
  scenario.nodesInState = scenario.randomInState;
  for (const State state : scenario.givenStates) {
    if (state != vacant) ++scenario.nodesInState[state];
  }
  scenario.groups = groupNodes(*scenario.network, scenario.givenStates, model.states.size());

  std::string rest;
  if (others == 0) {
    if (hasInit) rest = "; none is left for --init";
  } else if (!hasInit) {
    rest = fmt::format("; the other {} are {}", others, model.states[0]);
  } else {
    rest = fmt::format("; --init shares out the other {}", others);
  }
  tell(observer, fmt::format("{}: states for {} of the {} nodes{}{}", source, scenario.nodes - others, scenario.nodes,
                             rest, remarks));
}

}  // namespace coevo
