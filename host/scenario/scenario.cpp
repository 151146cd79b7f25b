#include "scenario/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace coevo {
namespace {

constexpr double defaultIntervals = 100;

void chooseNetwork(Scenario& scenario, const Options& options, const Observer& observer) {
  if (!options.network.empty()) {
    if (options.nodes || options.links)
      throw InputError("--network sets the nodes and links; drop --nodes and --links");
    scenario.network = parseEdgeList(readFile(options.network, "network file"), options.network.string());
    if (options.networkCrc32 && scenario.network->crc32 != *options.networkCrc32) {
      throw InputError(
          fmt::format("the network file '{}' has changed: its checksum is {:08x}, and {:08x} was recorded; give it "
                      "with --network to use it as it is",
                      options.network.string(), scenario.network->crc32, *options.networkCrc32));
    }
    scenario.nodes = std::ssize(scenario.network->labels);
    scenario.links = std::ssize(scenario.network->links);
    if (observer.note) observer.note(scenario.network->account);
    return;
  }
  const Defaults& defaults = scenario.model.defaults;
  const std::int64_t nodes = inRange("--nodes", options.nodes.value_or(defaults.nodes), 0, INT32_MAX);
  const double usualLinks = std::min(defaults.meanDegree * static_cast<double>(nodes) / 2, 1e18);
  scenario.nodes = nodes;
  scenario.links = inRange("--links", options.links.value_or(std::llround(usualLinks)), 0, INT64_MAX);
  if (scenario.links > nodes * (nodes - 1) / 2) {
    throw InputError(fmt::format("a simple graph of {} nodes holds at most {} links, not {}; {}", nodes,
                                 nodes * (nodes - 1) / 2, scenario.links,
                                 options.links ? "lower --links" : "give --links in place of the model's mean degree"));
  }
}

void shareOutStates(Scenario& scenario) {
  constexpr double rounding = 1e-9;
  const Model& model = scenario.model;
  std::int64_t rest = scenario.nodes;
  double total = 0;
  for (const auto& [name, share] : scenario.init) {
    if (std::ranges::count(model.states, name) == 0)
      throw InputError("--init: " + unknownName("state", name, model.states));
    if (!(share >= 0 && share <= 1)) {
      throw InputError(fmt::format("--init: the share of {} is {}; a share is from 0 to 1", name, share));
    }
    total += share;
    if (model.state(name) == 0) continue;
    const std::int64_t count = std::llround(share * static_cast<double>(scenario.nodes));
    scenario.nodesInState[model.state(name)] = static_cast<engine::u32>(count);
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
    throw InputError(fmt::format("--init: the shares round to {} nodes, but there are {}; lower one a little",
                                 scenario.nodes - rest, scenario.nodes));
  }
  scenario.nodesInState[0] = static_cast<engine::u32>(rest);
}

void chooseStates(Scenario& scenario, const Options& options) {
  scenario.nodesInState.resize(scenario.model.states.size());
  if (options.states.empty()) {
    scenario.init = options.init.empty() ? scenario.model.defaults.init : options.init;
    shareOutStates(scenario);
    return;
  }
  if (!scenario.network) throw InputError("--states names the nodes of a file; give --network too");
  if (!options.init.empty()) throw InputError("--states sets every node's state; drop --init");
  scenario.givenStates =
      parseStates(readFile(options.states, "state file"), options.states.string(), *scenario.network, scenario.model);
  for (const State state : scenario.givenStates) ++scenario.nodesInState[state];
}

void chooseTimes(Scenario& scenario, const Options& options) {
  const double end = options.tEnd.value_or(scenario.model.defaults.tEnd);
  if (!(end >= 0 && end <= 1e100)) throw InputError(fmt::format("--t-end is {}; give a time from 0 to 1e100", end));
  scenario.dt = options.dt.value_or(end > 0 ? end / defaultIntervals : 1);
  if (!(scenario.dt > 0 && std::isfinite(scenario.dt))) {
    throw InputError(fmt::format("--dt is {}; give a finite time above 0", scenario.dt));
  }
  if (end / scenario.dt > mostIntervals) {
    throw InputError(fmt::format("--t-end over --dt is {:.6g}, and the most is {:.0f}; raise --dt", end / scenario.dt,
                                 mostIntervals));
  }
  // The last interval may be short. A multiple of dt that misses the end only by rounding is the end.
  for (int i = 0; i * scenario.dt < end * (1 - 1e-9); ++i) scenario.times.push_back(i * scenario.dt);
  scenario.times.push_back(std::abs(end));
}

}  // namespace

std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least) throw InputError(fmt::format("{} is {}; the least is {}", flag, value, least));
  if (value > most) throw InputError(fmt::format("{} is {}; the most is {}", flag, value, most));
  return value;
}

Model chooseModel(const Options& options) {
  Model model =
      options.modelText.empty() ? loadModel(options.model) : parseModel(options.modelText, options.model + ".toml");
  for (const std::string& closure : options.closures) model.addUsersClosure(closure);
  return model;
}

Scenario makeScenario(const Options& options, const Observer& observer) {
  Scenario scenario = makeUnboundScenario(chooseModel(options), options, observer);
  scenario.rules = scenario.model.bind(scenario.parameters);
  return scenario;
}

Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer) {
  Scenario scenario;
  scenario.model = std::move(model);
  chooseTimes(scenario, options);
  chooseNetwork(scenario, options, observer);
  scenario.parameters = scenario.model.parameterValues(options.parameters, scenario.nodes);
  chooseStates(scenario, options);
  return scenario;
}

}  // namespace coevo
