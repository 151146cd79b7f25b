// The network at t = 0: a file, a graph in memory, a generator, or a uniform random graph.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/generators.hpp"
#include "plan/limits.hpp"
#include "plan/scenario_setup.hpp"
#include "support/machine.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

void sizeUniformGraph(Scenario& scenario, const Options& options) {
  const Defaults& defaults = scenario.model.defaults;
  const std::int64_t nodes = withinLimits(&Options::nodes, options.nodes.value_or(defaults.nodes));
  const double usualLinks = std::min(defaults.meanDegree * static_cast<double>(nodes) / 2, 1e18);
  scenario.nodes = nodes;
  scenario.links = withinLimits(&Options::links, options.links.value_or(std::llround(usualLinks)));
  if (scenario.links > nodes * (nodes - 1) / 2) {
    throw InputError(fmt::format("a simple graph of {} nodes holds at most {} links, not {}; {}", nodes,
                                 nodes * (nodes - 1) / 2, scenario.links,
                                 options.links ? "lower --links" : "give --links in place of the model's mean degree"));
  }
}

/// The flag of the one way to a network that the options take, or nothing for a uniform random graph.
std::string networkFlag(const Options& options) {
  std::vector<std::string> flags;
  if (!options.network.empty()) flags.emplace_back("--network");
  if (options.graph) flags.emplace_back("a graph");
  if (!options.generator.empty()) flags.emplace_back("--generator");
  if (!options.degreeFile.empty()) flags.emplace_back("--degree-file");
  if (flags.size() > 1) throw InputError(fmt::format("{} each give the network; keep one", fmt::join(flags, " and ")));
  for (const Member member : std::vector<Member>{&Options::columns, &Options::networkFormat, &Options::assume}) {
    const Option& option = optionOf(member);
    if (option.isSet(options) && options.network.empty())
      throw InputError(option.flag() + " is for the file of --network");
  }
  return flags.empty() ? "" : flags[0];
}

Network withDegreesOf(const std::filesystem::path& file, std::uint64_t seed, const Interruption& interruption) {
  const Text text = readText(file, "degree file", mostBytesOfData());
  const NetworkSource source{file.string(), {}, availableMemory() / 2, interruption};
  Network network = configurationModel(parseDegrees(text.utf8, source), source, seed);
  network.crc32 = text.crc32;
  return network;
}

}  // namespace

Network readNetworkOf(const Options& options, const Interruption& interruption, const WantedTraits& wanted) {
  NetworkSource source{.file = "",
                       .columns = options.columns,
                       .interruption = interruption,
                       .assumed = assumptionsNamed(options.assume),
                       .wanted = wanted};
  if (!options.networkFormat.empty()) source.format = formatNamed(options.networkFormat);
  return readNetwork(options.network, source);
}

void chooseNetwork(Scenario& scenario, const Options& options, const Observer& observer) {
  const std::string flag = networkFlag(options);
  const WantedTraits wanted = wantedTraits(scenario.model, options);
  if (flag.empty()) return sizeUniformGraph(scenario, options);
  bool isRandom = !options.degreeFile.empty();
  if (!options.generator.empty()) {
    if (options.links) throw InputError("--generator sets the links, by its parameters; drop --links");
    const Defaults& defaults = scenario.model.defaults;
    const Generator generator(options.generator, defaults.meanDegree);
    scenario.generator = generator.text();
    isRandom = generator.isRandom();
    const std::int64_t nodes = options.nodes.value_or(generator.ownNodes().value_or(defaults.nodes));
    inRange("--nodes", nodes, 1, INT64_MAX);  // only a uniform graph may be empty
    scenario.network = generator.draw(withinLimits(&Options::nodes, nodes), options.seed, scenario.interruption);
  } else if (options.nodes || options.links) {
    throw InputError(flag + " sets the nodes and links; drop --nodes and --links");
  } else if (options.graph) {
    const auto isOther = [](const std::string& column, const char* own) { return !column.empty() && column != own; };
    if (isOther(wanted.weightColumn, "weight") || isOther(wanted.kindColumn, "kind")) {
      throw InputError("a graph's links have a 'weight' and a 'kind', and no other columns to choose from");
    }
    scenario.network = adoptGraph(*options.graph, scenario.interruption, wanted);
  } else {
    const bool isDrawn = options.network.empty();
    const std::filesystem::path& file = isDrawn ? options.degreeFile : options.network;
    if (file == standardInput && options.states == standardInput) {
      throw InputError(flag + " and --states cannot both read standard input");
    }
    scenario.network = isDrawn ? withDegreesOf(file, options.seed, scenario.interruption)
                               : readNetworkOf(options, scenario.interruption, wanted);
    checkUnchanged(flag, file, scenario.network->crc32, options.networkCrc32);
  }
  scenario.nodes = std::ssize(scenario.network->labels);
  scenario.links = std::ssize(scenario.network->links);
  tell(observer, scenario.network->account + (isRandom ? "; drawn once from the seed, for all realizations" : ""));
}

}  // namespace coevo
