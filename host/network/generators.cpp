#include "network/generators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "network/builder.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// From a star of m + 1 nodes. Each later node links to m distinct earlier ones, chosen in proportion to degree.
void growByPreference(NetworkBuilder& builder, u32 nodes, u32 m, NetworkDraws& draws) {
  std::vector<u32> ends;  // each node once for each of its links
  const auto link = [&](u32 first, u32 second) {
    builder.addLink(first, second);
    ends.insert(ends.end(), {first, second});
  };
  for (u32 node = 1; node <= m; ++node) link(0, node);
  std::vector<u32> chosenBy(nodes);
  for (u32 node = m + 1; node < nodes; ++node) {
    const auto earlier = static_cast<u32>(ends.size());
    for (u32 left = m; left > 0;) {
      const u32 other = ends[draws.below(earlier)];
      if (std::exchange(chosenBy[other], node) == node) continue;
      link(node, other);
      --left;
    }
  }
}

/// A ring with links to the k nearest. With chance p, a link's far end moves to a uniform node that is not yet linked.
void rewireRing(NetworkBuilder& builder, u32 nodes, u32 k, double p, NetworkDraws& draws) {
  const u32 half = k / 2;
  std::vector<u32> far(u64{nodes} * half);  // by node, then distance
  for (u64 i = 0; i < far.size(); ++i) far[i] = (i / half + i % half + 1) % nodes;
  const auto points = [&](u32 from, u32 to) { return std::count(&far[from * half], &far[from * half] + half, to) > 0; };
  std::vector<u32> degrees(nodes, k);
  for (u32 distance = 0; distance < half; ++distance) {
    for (u32 node = 0; node < nodes; ++node) {
      if (draws.unit() >= p || degrees[node] == nodes - 1) continue;
      u32 other = node;
      while (other == node || points(node, other) || points(other, node)) other = draws.below(nodes);
      --degrees[std::exchange(far[node * half + distance], other)];
      ++degrees[other];
    }
  }
  for (u64 i = 0; i < far.size(); ++i) builder.addLink(static_cast<u32>(i / half), far[i]);
}

}  // namespace

Generator::Generator(std::string_view text, double meanDegree) {
  const std::string_view given = trim(text.substr(0, text.find(':')));
  name = given;
  if (given == "ba") name = "barabasi-albert";
  if (given == "ws") name = "watts-strogatz";
  const double half = std::max(1.0, std::round(meanDegree / 2));
  if (name == "barabasi-albert") parameters = {{"m", half}};
  if (name == "watts-strogatz") parameters = {{"k", 2 * half}, {"p", 0.1}};
  if (name == "regular") parameters = {{"k", std::round(meanDegree)}};
  if (name == "configuration") throw InputError("--generator: for the configuration model, give --degree-file alone");
  if (parameters.empty()) {
    throw InputError("--generator: " +
                     unknownName("generator", given, {"barabasi-albert", "watts-strogatz", "regular"}));
  }
  if (text.find(':') == std::string_view::npos) return;

  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const auto& parameter : parameters) names.push_back(parameter.first);
  for (const std::string_view item : split(text.substr(text.find(':') + 1), ',')) {
    const std::vector<std::string_view> sides = split(item, '=');
    const auto value = sides.size() == 2 ? parseNumber(sides[1]) : std::nullopt;
    if (!value)
      throw InputError(fmt::format("--generator: {} is not NAME=NUMBER, such as {}=2", quote(item), names[0]));
    const auto known = parameters.find(std::string(sides[0]));
    if (known == parameters.end()) throw InputError("--generator: " + unknownName("parameter", sides[0], names));
    const bool isChance = known->first == "p";
    if (!(*value >= 0 && (isChance ? *value <= 1 : *value < maxNodeSlots && *value == std::floor(*value)))) {
      throw InputError(fmt::format("--generator: {} is {}; give {}", known->first, *value,
                                   isChance ? "a chance from 0 to 1" : "a whole number below that of the nodes"));
    }
    known->second = *value;
  }
}

std::string Generator::text() const {
  std::vector<std::string> items;
  items.reserve(parameters.size());
  for (const auto& [key, value] : parameters) items.push_back(fmt::format("{}={}", key, value));
  return fmt::format("{}:{}", name, fmt::join(items, ","));
}

Network Generator::draw(u64 nodes, u64 seed, const Interruption& interruption) const {
  const NetworkSource source{text(), {}, availableMemory() / 2, interruption};
  const auto& [key, value] = *parameters.begin();
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("--generator {} with {} nodes: {}", source.file, nodes, cause));
  };
  if (value >= static_cast<double>(nodes)) throw refuse(key + " must be below the number of nodes");
  const auto each = static_cast<u32>(value);
  NetworkBuilder builder(source);
  builder.expect(nodes, nodes * each / (name == "barabasi-albert" ? 1 : 2));
  if (name == "regular") {
    if (nodes * each % 2 == 1) throw refuse("k or the number of nodes must be even");
    return configurationModel({std::vector<u32>(nodes, each), {}}, source, seed);
  }
  if (name == "barabasi-albert" && each == 0) throw refuse("m must be at least 1");
  if (name == "watts-strogatz" && each % 2 == 1) throw refuse("k must be even");

  for (u64 node = 0; node < nodes; ++node) builder.addNode(std::to_string(node));
  NetworkDraws draws(seed, source);
  if (name == "barabasi-albert") growByPreference(builder, static_cast<u32>(nodes), each, draws);
  if (name == "watts-strogatz") rewireRing(builder, static_cast<u32>(nodes), each, parameters.at("p"), draws);
  return std::move(builder).finish("");
}

}  // namespace coevo
