#include "results/realizations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace coevo {

Table runsTable(const RunProgress& progress, const Scenario& scenario, const Measurements& measurements) {
  Table table{{"run", "t"}, {}};
  std::vector<u32> chains;
  for (const NamedChain& column : measurements.columns) {
    table.columns.push_back(column.name);
    chains.push_back(measurements.indexOf(column.chain));
  }
  for (const auto& [realization, counts] : progress.series) {
    const std::size_t width = counts.size() / scenario.times.size();
    for (std::size_t sample = 0; sample < scenario.times.size(); ++sample) {
      auto& row = table.rows.emplace_back();
      row.reserve(table.columns.size());
      row.emplace_back(std::uint64_t{realization});
      row.emplace_back(scenario.times[sample]);
      for (const u32 chain : chains) row.emplace_back(counts[sample * width + chain]);
    }
  }
  return table;
}

Graph finalGraph(const engine::Snapshot& snapshot, const Scenario& scenario) {
  std::set<std::string_view> taken;  // by the newborns of the run that this one branched from, living or not
  for (std::size_t node = 0; scenario.network && node < scenario.network->labels.size(); ++node) {
    if (scenario.network->labels[node].starts_with("new")) taken.insert(scenario.network->labels[node]);
  }
  std::uint64_t births = 0;
  const auto labelOf = [&](std::size_t slot) {
    if (slot < snapshot.origins.size()) {
      return scenario.network ? scenario.network->labels[snapshot.origins[slot]]
                              : std::to_string(snapshot.origins[slot]);
    }
    for (;;) {
      if (std::string label = fmt::format("new{}", ++births); !taken.contains(label)) return label;
    }
  };

  Graph graph;
  std::vector<u32> nodeOf(snapshot.states.size(), none);
  for (std::size_t slot = 0; slot < snapshot.states.size(); ++slot) {
    if (snapshot.states[slot] == vacant) continue;
    nodeOf[slot] = static_cast<u32>(graph.labels.size());
    graph.labels.push_back(labelOf(slot));
    graph.states.push_back(scenario.model.states[snapshot.states[slot]]);
  }
  const engine::SavedTraits& traits = snapshot.traits;
  for (std::size_t column = 0; column < scenario.model.attributes.size(); ++column) {
    std::vector<double>& values = graph.attributes[scenario.model.attributes[column].name];
    for (std::size_t slot = 0; slot < nodeOf.size(); ++slot) {
      if (nodeOf[slot] != none) values.push_back(traits.nodeValues.at(column)[slot]);
    }
  }
  std::vector<std::array<u32, 3>> endsAndSlots;
  for (u32 slot = 0; slot < snapshot.links.size(); ++slot) {
    const auto [low, high] = std::minmax(nodeOf[snapshot.links[slot].first], nodeOf[snapshot.links[slot].second]);
    if (high != none) endsAndSlots.push_back({low, high, slot});
  }
  std::ranges::sort(endsAndSlots);
  for (const auto [low, high, slot] : endsAndSlots) {
    graph.links.push_back({low, high});
    if (!traits.weights.empty()) graph.weights.push_back(traits.weights[slot]);
    if (!traits.linkKinds.empty()) graph.kinds.push_back(scenario.model.linkKinds[traits.linkKinds[slot]]);
  }
  return graph;
}

}  // namespace coevo
