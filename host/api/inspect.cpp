// inspect().
#include <fmt/format.h>

#include <algorithm>

#include "coevo/coevo.hpp"
#include "cpu/topology.hpp"
#include "plan/scenario_setup.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string firstLinksOf(const Network& network) {
  std::vector<std::string> links;
  links.reserve(network.firstLinks.size());
  for (const Link link : network.firstLinks)
    links.push_back(quote(network.labels[link.first]) + " - " + quote(network.labels[link.second]));
  return links.empty() ? "none" : fmt::format("{}", fmt::join(links, ", "));
}

std::string degreesInWords(const Network& network) {
  std::vector<u32> degrees = degreesOf(network);
  const std::string& hub = network.labels[std::ranges::max_element(degrees) - degrees.begin()];
  std::ranges::sort(degrees);
  const std::size_t nodes = degrees.size();
  const double median = (degrees[(nodes - 1) / 2] + degrees[nodes / 2]) / 2.0;
  const double mean = 2 * static_cast<double>(network.links.size()) / static_cast<double>(nodes);
  return fmt::format("least {}, median {}, mean {:.4g}, most {} (of {})", degrees.front(), median, mean, degrees.back(),
                     quote(hub));
}

std::string attributesInWords(std::vector<std::string> names) {
  for (std::string& name : names) name = quote(name);
  return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace

std::string inspect(const Options& options) {
  if (options.network.empty()) throw InputError("inspect needs a network file");
  const Network network = readNetworkOf(options, {});
  const engine::Topology topology = cpu::topologyOf(std::vector<State>(network.labels.size()), network.links);
  std::string text = network.account + "\n";
  const auto add = [&](std::string_view name, const auto& value) { text += fmt::format("  {:17}{}\n", name, value); };
  add("format", namesOf(network.format.value()).flag);
  add("first links", firstLinksOf(network));
  add("degrees", degreesInWords(network));
  add("components",
      fmt::format("{}, of which the largest has {}", topology.components, counted(topology.largestComponent, "node")));
  add("triangles", topology.triangles);
  add("node attributes", attributesInWords(network.nodeAttributes));
  add("link attributes", attributesInWords(network.linkAttributes));
  return text;
}

}  // namespace coevo
