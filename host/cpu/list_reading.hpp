// How a counter goes through the neighbour lists.
#pragma once

#include <algorithm>
#include <span>

#include "coevo/engine/rows.hpp"

namespace coevo::cpu {

using namespace engine;

inline std::span<const u32> listOf(const NeighbourRows& rows, u32 node) {
  return {rows.cells() + rows.record(node).start, rows.record(node).size};
}

/// Calls visit(nodes) for the nodes in these states, a chunk at a time. They are sifted without a branch.
template <class Visit>
void forEachChunkIn(const Realization& r, StateSet states, const Visit& visit) {
  constexpr u32 nodesAtOnce = 4096;
  std::array<u32, nodesAtOnce> nodes;
  for (u32 base = 0; base < r.status->nodeSlots && !states.empty(); base += nodesAtOnce) {
    const u32 end = std::min(base + nodesAtOnce, r.status->nodeSlots);
    u32 count = 0;
    for (u32 node = base; node < end; ++node) {
      nodes[count] = node;
      count += states.has(r.states[node]) ? 1 : 0;
    }
    visit(std::span<const u32>(nodes).first(count));
  }
}

/// Calls visit(node) for each, and fetches their lists ahead.
template <class Visit>
void forEachList(const NeighbourRows& rows, std::span<const u32> nodes, const Visit& visit) {
  constexpr std::size_t ahead = 12;
  for (std::size_t i = 0; i < nodes.size() + 2 * ahead; ++i) {
    if (i < nodes.size()) prefetch(&rows.record(nodes[i]));
    if (i - ahead < nodes.size()) {
      const std::span<const u32> list = listOf(rows, nodes[i - ahead]);
      prefetch(list.data());
      prefetch(list.data() + list.size());
    }
    if (i >= 2 * ahead) visit(nodes[i - 2 * ahead]);
  }
}

template <class Visit>
void forEachListIn(const Realization& r, StateSet states, const Visit& visit) {
  const NeighbourRows rows(r);
  forEachChunkIn(r, states, [&](std::span<const u32> nodes) { forEachList(rows, nodes, visit); });
}

}  // namespace coevo::cpu
