// The last step of a count on one core: from the nodes' columns of walks to the chains and the degrees.
#pragma once

#include <span>
#include <vector>

#include "coevo/engine/chains.hpp"
#include "cpu/list_reading.hpp"

namespace coevo::cpu {

/// For some of a plan's chains that are made of walks, and for its degrees.
class WalkSums {
 public:
  explicit WalkSums(const ChainPlan& plan)
      : plan_(plan), centres_(StateSet::first(plan.degreeBins > 0 ? maxStates : 0)) {}

  void include(u32 chain) {
    chains_.push_back(chain);
    centres_.add(StateSet::of(plan_.recipes[chain].centre));
  }

  /// To the realization's counts.
  void addAll(const Realization& r) const {
    forEachChunkIn(r, centres_, [&](std::span<const u32> nodes) { add(r, nodes); });
  }

  void add(const Realization& r, std::span<const u32> nodes) const {
    for (const u32 chain : chains_)
      addChecked(OneLane(), r, r.counts()[chain], walksThrough(r, chain, nodes, r.states));
    for (const u32 node : nodes.first(plan_.degreeBins > 0 ? nodes.size() : 0)) countDegree(OneLane(), r, plan_, node);
  }

  /// Undoes add(), for nodes that had these states then and still have the same walks.
  void takeOut(const Realization& r, std::span<const u32> nodes, const State* states) const {
    for (const u32 chain : chains_) r.counts()[chain] -= walksThrough(r, chain, nodes, states);
    for (const u32 node : nodes.first(plan_.degreeBins > 0 ? nodes.size() : 0)) {
      if (states[node] != vacant) degreeBinOf(r, plan_, node, states[node]) -= 1;
    }
  }

 private:
  u64 walksThrough(const Realization& r, u32 chain, std::span<const u32> nodes, const State* states) const {
    const ChainRecipe recipe = plan_.recipes[chain];
    const u64* walks = r.walks();
    const u64 columns = plan_.columns;
    u64 sum = 0;
    for (const u32 node : nodes)
      addWalksThrough(OneLane(), r, recipe, walks + node * columns, states[node] == recipe.centre, sum);
    return sum;
  }

  ChainPlan plan_;
  std::vector<u32> chains_;
  StateSet centres_;
};

}  // namespace coevo::cpu
