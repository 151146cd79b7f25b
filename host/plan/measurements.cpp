#include "plan/measurements.hpp"

#include <algorithm>
#include <set>

namespace coevo {

using engine::Moment;

Measurements::Measurements(const Model& model, const std::vector<std::string>& asked, u32 binsOfDegrees)
    : degreeBins(binsOfDegrees) {
  const auto add = [&](const NamedChain& column) {
    if (std::ranges::count(columns, column.name, &NamedChain::name) == 0) columns.push_back(column);
    if (indexOf(column.chain) == chains.size()) chains.push_back(column.chain);
  };
  for (const Chain& chain : nodeAndLinkChains(model.states.size())) add({spell(chain, model.states), chain});
  std::vector<NamedChain> used = model.closureChains();
  std::stable_sort(used.begin(), used.end(),
                   [](const NamedChain& a, const NamedChain& b) { return a.chain.length() < b.chain.length(); });
  for (const NamedChain& column : used) add(column);
  for (const std::string& spelling : asked) add({spelling, model.chain(spelling)});

  std::set<std::pair<u32, u32>> products;
  for (u32 chain = 0; chain < chains.size() + model.states.size() * degreeBins; ++chain) {
    moments.push_back({Moment::Count, chain, chain});
    products.emplace(chain, chain);
  }
  for (const Closure& closure : model.closures) {
    for (const Relation& relation : closure.relations) {
      for (const u32 a : chainsOf(relation)) {
        for (const u32 b : chainsOf(relation)) products.insert(std::minmax(a, b));
      }
    }
  }
  for (const auto& [a, b] : products) moments.push_back({Moment::Product, a, b});
  u32 active = 0;
  for (const State state : model.active) active |= 1U << state;
  moments.push_back({Moment::Extinct, active, 0});
}

u32 Measurements::indexOf(const Chain& chain) const {
  return static_cast<u32>(std::find(chains.begin(), chains.end(), chain) - chains.begin());
}

std::vector<u32> Measurements::chainsOf(const Relation& relation) const {
  std::vector<u32> indices;
  indices.reserve(relation.measured.size() + relation.inputs.size());
  for (const NamedChain& term : relation.measured) indices.push_back(indexOf(term.chain));
  for (const auto& input : relation.inputs) {
    if (input) indices.push_back(indexOf(*input));
  }
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

}  // namespace coevo
