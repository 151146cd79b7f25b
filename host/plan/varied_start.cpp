#include "plan/varied_start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "network/generators.hpp"
#include "support/files.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

void checkSizeCanVary(const Options& options, const Values& start) {
  if (!options.network.empty() || !options.degreeFile.empty() || options.graph) {
    throw InputError("--vary: a network that is given has one size; to vary it, use a random network or --generator");
  }
  if (options.generator.empty() || !start.contains(std::string(axisOfMeanDegree))) return;
  if (Generator(options.generator, 4).text() == Generator(options.generator, 8).text()) {
    throw InputError(
        "--vary mean_degree: --generator sets the degree too; use one that has an m or a k, and leave that out");
  }
}

}  // namespace

VariedStart::VariedStart(Options options, const Scenario& usual, const Grid& grid, const Observer& observer)
    : options_(std::move(options)),
      usualNodes_(usual.nodes),
      usualMeanDegree_(usual.model.defaults.meanDegree),
      observer_(observer) {
  if (options_.states == standardInput) throw InputError("--vary: each start reads --states again; give it as a file");
  options_.init = usual.init;
  options_.initNodes = usual.initNodes;
  if (!grid.variesSize()) return;
  const Values start = grid.startAt(0);
  checkSizeCanVary(options_, start);
  if (!options_.generator.empty()) return;
  if (usual.nodes > 0) usualMeanDegree_ = 2 * static_cast<double>(usual.links) / static_cast<double>(usual.nodes);
  if (!start.contains(std::string(axisOfMeanDegree))) {
    tell(observer, fmt::format("the mean degree is {:g} at every size", usualMeanDegree_));
  } else if (options_.links) {
    tell(observer, "the links follow from the mean degree that is varied, and not from --links");
  }
}

void VariedStart::operator()(Scenario& scenario, const Values& start) const {
  Options own = options_;
  auto nodes = static_cast<double>(usualNodes_);
  double meanDegree = usualMeanDegree_;
  bool isResized = false;
  for (const auto& [name, value] : start) {
    if (name == axisOfNodes || name == axisOfMeanDegree) {
      (name == axisOfNodes ? nodes : meanDegree) = value;
      isResized = true;
    } else {
      const std::string state = name.substr(axisOfInit.size());
      own.initNodes.erase(state);
      own.init[state] = value;
    }
  }
  if (isResized) {
    own.nodes = std::llround(nodes);
    if (own.generator.empty()) own.links = std::llround(std::min(meanDegree * nodes / 2, 1e18));
    scenario.model.defaults.meanDegree = meanDegree;  // for a generator
    chooseNetwork(scenario, own, observer_);
    chooseTraits(scenario, own, observer_);
  }
  scenario.parameters = scenario.model.parameterValues(own.parameters, scenario.nodes);
  chooseStates(scenario, own, observer_);
}

}  // namespace coevo
