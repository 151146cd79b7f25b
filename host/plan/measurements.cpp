#include "plan/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plan/limits.hpp"

namespace coevo {

using engine::Moment;

Counted countedUnder(const Options& options) {
  if (options.count.empty() || amongChoices(&Options::count, options.count) == "all") return Counted::All;
  for (const Member member : std::vector<Member>{&Options::chains, &Options::closures, &Options::degrees}) {
    const Option& option = optionOf(member);
    if (!option.isSet(options)) continue;
    throw InputError(
        fmt::format("{} needs counts that --count {} leaves out; drop one of the two", option.flag(), options.count));
  }
  return options.count == "nodes" ? Counted::Nodes : Counted::Links;
}

Measurements::Measurements(const Model& model, const std::vector<std::string>& asked, u32 binsOfDegrees, Counted wanted)
    : counted(wanted), degreeBins(binsOfDegrees) {
  COEVO_EXPECT(counted == Counted::All || (asked.empty() && degreeBins == 0));
  const auto add = [&](const NamedChain& column) {
    if (std::ranges::count(columns, column.name, &NamedChain::name) == 0) columns.push_back(column);
    if (indexOf(column.chain) == chains.size()) chains.push_back(column.chain);
  };
  for (const Chain& chain : nodeAndLinkChains(model.states.size())) {
    if (chain.length() == 1 || counted != Counted::Nodes) add({spell(chain, model.states), chain});
  }
  if (counted == Counted::All) {
    closures = model.closures;
    std::vector<NamedChain> used = model.closureChains();
    std::stable_sort(used.begin(), used.end(),
                     [](const NamedChain& a, const NamedChain& b) { return a.chain.length() < b.chain.length(); });
    for (const NamedChain& column : used) add(column);
  }
  for (const std::string& spelling : asked) add({spelling, model.chain(spelling)});
  shownChains = static_cast<u32>(chains.size());

  std::set<std::pair<u32, u32>> products;
  for (u32 chain = 0; chain < chains.size() + model.states.size() * degreeBins; ++chain) {
    moments.push_back({Moment::Count, chain, chain});
    products.emplace(chain, chain);
  }
  for (const Closure& closure : closures) {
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

void Measurements::countLinksForStopping(const Model& model) {
  if (counted == Counted::Nodes) chains = nodeAndLinkChains(model.states.size());
}

std::string Measurements::noteOnOmissions() const {
  switch (counted) {
    case Counted::Nodes:
      return "Links and longer chains are left out (--count nodes), so no closure is scored.";
    case Counted::Links:
      return "Chains of three or more nodes are left out (--count links), so no closure is scored.";
    case Counted::All:
      return "";
  }
  COEVO_UNREACHABLE();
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
