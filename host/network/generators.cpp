#include "network/generators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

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

Network drawBarabasiAlbert(const Drawing& drawing) {
  const u32 m = drawing.degree("m");
  if (m == 0) throw drawing.refusal("m must be at least 1");
  NetworkBuilder builder = drawing.begin(static_cast<double>(drawing.nodes) * m);
  NetworkDraws draws(drawing.seed, drawing.source);
  growByPreference(builder, drawing.nodes, m, draws);
  return std::move(builder).finish();
}

Network drawWattsStrogatz(const Drawing& drawing) {
  const u32 k = drawing.degree("k");
  if (k % 2 == 1) throw drawing.refusal("k must be even");
  NetworkBuilder builder = drawing.begin(static_cast<double>(drawing.nodes) * k / 2);
  NetworkDraws draws(drawing.seed, drawing.source);
  rewireRing(builder, drawing.nodes, k, drawing.number("p"), draws);
  return std::move(builder).finish();
}

Network drawRegular(const Drawing& drawing) {
  const u64 k = drawing.degree("k");
  NetworkBuilder(drawing.source).expect(drawing.nodes, drawing.nodes * k / 2);
  if (drawing.nodes * k % 2 == 1) throw drawing.refusal("k or the number of nodes must be even");
  return configurationModel({std::vector<u32>(drawing.nodes, k), {}}, drawing.source, drawing.seed);
}

struct ParameterKind {
  bool (*allows)(double);
  std::string_view advice;
  bool isList = false;  ///< with / between its numbers
};

constexpr ParameterKind aWhole{[](double x) { return x >= 0 && x < maxNodeSlots && x == std::floor(x); },
                               "a whole number below that of the nodes"};
constexpr ParameterKind aChance{[](double x) { return x >= 0 && x <= 1; }, "a chance from 0 to 1"};
constexpr ParameterKind aSize{[](double x) { return x >= 0 && std::isfinite(x); }, "a number from 0 on"};
constexpr ParameterKind aSwitch{[](double x) { return x == 0 || x == 1; }, "0 or 1"};
constexpr ParameterKind someWholes{aWhole.allows, "whole numbers, as in 300/700", true};
constexpr ParameterKind someChances{aChance.allows, "chances from 0 to 1, as in 0.1/0.01/0.01/0.2", true};

struct GeneratorKind {
  std::string name, shortName;
  Network (*draw)(const Drawing&);
  std::map<std::string, ParameterKind> parameters;
};

const GeneratorKind& generatorNamed(std::string_view name) {
  static const std::vector<GeneratorKind> kinds = {
      {"barabasi-albert", "ba", drawBarabasiAlbert, {{"m", aWhole}}},
      {"watts-strogatz", "ws", drawWattsStrogatz, {{"k", aWhole}, {"p", aChance}}},
      {"regular", "regular", drawRegular, {{"k", aWhole}}},
      {"lattice", "lattice", drawLattice, {{"d", aWhole}, {"k", aWhole}, {"periodic", aSwitch}}},
      {"blocks",
       "sbm",
       drawBlocks,
       {{"groups", aWhole},
        {"sizes", someWholes},
        {"k", aSize},
        {"mix", aChance},
        {"p_in", aChance},
        {"p_out", aChance},
        {"p", someChances}}},
      {"power-law", "powerlaw", drawPowerLaw, {{"gamma", aSize}, {"kmin", aWhole}, {"kmax", aWhole}, {"kappa", aSize}}},
  };
  std::vector<std::string> names;
  for (const GeneratorKind& kind : kinds) {
    if (name == kind.name || name == kind.shortName) return kind;
    names.push_back(kind.name);
  }
  if (name == "configuration") throw InputError("--generator: for the configuration model, give --degree-file alone");
  throw InputError("--generator: " + unknownName("generator", name, names));
}

/// Of an item such as "k=6".
std::pair<std::string, std::vector<double>> parseParameter(std::string_view item, const GeneratorKind& kind) {
  std::vector<std::string> names;
  names.reserve(kind.parameters.size());
  for (const auto& parameter : kind.parameters) names.push_back(parameter.first);
  const auto malformed = [&] {
    return InputError(fmt::format("--generator: {} is not NAME=NUMBER, such as {}=2", quote(item), names[0]));
  };
  const std::vector<std::string_view> sides = split(item, '=');
  if (sides.size() != 2) throw malformed();
  if (sides[0] == "cutoff" && kind.name == "power-law") {
    throw InputError("--generator: a cutoff is kmax, for the largest degree, or kappa, for a factor exp(-k / kappa)");
  }
  const auto known = kind.parameters.find(std::string(sides[0]));
  if (known == kind.parameters.end()) throw InputError("--generator: " + unknownName("parameter", sides[0], names));
  const auto& [key, rule] = *known;
  std::vector<double> values;
  for (const std::string_view text : rule.isList ? split(sides[1], '/') : std::vector{sides[1]}) {
    const std::optional<double> value = parseNumber(text);
    if (!value) throw malformed();
    if (!rule.allows(*value)) throw InputError(fmt::format("--generator: {} is {}; give {}", key, *value, rule.advice));
    values.push_back(*value);
  }
  if (values.empty()) throw malformed();
  return {key, values};
}

}  // namespace

Generator::Generator(std::string_view text, double meanDegree) {
  const std::size_t colon = text.find(':');
  const GeneratorKind& kind = generatorNamed(trim(text.substr(0, colon)));
  name_ = kind.name;
  if (colon != std::string_view::npos) {
    for (const std::string_view item : split(text.substr(colon + 1), ',')) {
      auto [key, values] = parseParameter(item, kind);
      parameters_[key] = std::move(values);
    }
  }
  fillIn(meanDegree);
}

void Generator::fillIn(double meanDegree) {
  const auto has = [&](const char* key) { return parameters_.contains(key); };
  const auto usually = [&](const char* key, double value) { parameters_.try_emplace(key, std::vector{value}); };
  const double half = std::max(1.0, std::round(meanDegree / 2));
  if (name_ == "barabasi-albert") {
    usually("m", half);
  } else if (name_ == "watts-strogatz") {
    usually("k", 2 * half);
    usually("p", 0.1);
  } else if (name_ == "regular") {
    usually("k", std::round(meanDegree));
  } else if (name_ == "lattice") {
    usually("d", 2);
    usually("k", 2 * parameters_["d"][0]);
    usually("periodic", 1);
  } else if (name_ == "power-law") {
    usually("gamma", 2.5);
    usually("kmin", 2);
  } else {
    if (!has("sizes")) usually("groups", has("p") ? std::floor(std::sqrt(parameters_["p"].size())) : 2);
    if (has("p") || has("p_in") || has("p_out")) return;
    usually("k", meanDegree);
    usually("mix", 0.1);
  }
}

std::string Generator::text() const {
  std::vector<std::string> items;
  items.reserve(parameters_.size());
  for (const auto& [key, values] : parameters_) items.push_back(fmt::format("{}={}", key, fmt::join(values, "/")));
  return fmt::format("{}:{}", name_, fmt::join(items, ","));
}

std::optional<std::int64_t> Generator::ownNodes() const {
  const auto sizes = parameters_.find("sizes");
  if (sizes == parameters_.end()) return std::nullopt;
  return std::llround(std::accumulate(sizes->second.begin(), sizes->second.end(), 0.0));
}

Network Generator::draw(u64 nodes, u64 seed, const Interruption& interruption) const {
  const NetworkSource source{text(), {}, availableMemory() / 2, interruption};
  NetworkBuilder(source).expect(nodes, 0);
  return generatorNamed(name_).draw({parameters_, static_cast<u32>(nodes), seed, source});
}

u32 Drawing::degree(const std::string& key) const {
  if (number(key) >= nodes) throw refusal(key + " must be below the number of nodes");
  return static_cast<u32>(number(key));
}

InputError Drawing::refusal(std::string_view cause) const {
  return InputError{fmt::format("--generator {} with {} nodes: {}", source.file, nodes, cause)};
}

NetworkBuilder Drawing::begin(double links) const {
  NetworkBuilder builder(source);
  builder.expect(nodes, std::llround(links));
  for (u32 node = 0; node < nodes; ++node) builder.addNode(std::to_string(node));
  return builder;
}

}  // namespace coevo
