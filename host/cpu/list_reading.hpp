// How the counters go through the lists of `pools`.
#pragma once

#include <algorithm>
#include <span>

#include "coevo/engine/rows.hpp"

namespace coevo::cpu {

using namespace engine;

inline std::span<const u32> listOf(const NeighbourRows& rows, u32 node) {
  return {rows.cells() + rows.record(node).start, rows.record(node).size};
}

/// Sifts a chunk of nodes without a branch, and fetches their lists ahead.
template <class Visit>
void forEachNodeIn(const Realization& r, StateSet states, const Visit& visit) {
  constexpr u32 nodesAtOnce = 2048;
  constexpr u32 listsAhead = 12;
  const NeighbourRows rows(r);
  std::array<u32, nodesAtOnce> nodes;
  for (u32 base = 0; base < r.status->nodeSlots && !states.empty(); base += nodesAtOnce) {
    const u32 end = std::min(base + nodesAtOnce, r.status->nodeSlots);
    u32 count = 0;
    for (u32 node = base; node < end; ++node) {
      nodes[count] = node;
      count += states.has(r.states[node]) ? 1 : 0;
    }
    for (u32 i = 0; i < count; ++i) {
      if (i + 2 * listsAhead < count) prefetch(&rows.record(nodes[i + 2 * listsAhead]));
      if (i + listsAhead < count) prefetch(rows.cells() + rows.record(nodes[i + listsAhead]).start);
      visit(nodes[i]);
    }
  }
}

/// How many of the nodes in a list are in each of the first four states. They are tallied in the 16-bit fields of one
/// register, since counters in memory would wait on each other.
inline std::array<u32, 4> neighboursInFirstStates(const Realization& r, const NeighbourRows& rows, u32 node) {
  static constexpr std::array<u64, stateCodes> unitOf = {1, u64{1} << 16, u64{1} << 32, u64{1} << 48};
  constexpr std::size_t mostInAField = 0xFFFF;
  const State* states = r.states;
  std::array<u32, 4> tally{};
  std::span<const u32> left = listOf(rows, node);
  do {
    const std::size_t count = std::min(left.size(), mostInAField);
    u64 packed = 0;
    for (const u32 other : left.first(count)) packed += unitOf[states[other]];
    for (u32 state = 0; state < 4; ++state) tally[state] += packed >> 16 * state & 0xFFFF;
    left = left.subspan(count);
  } while (!left.empty());
  return tally;
}

}  // namespace coevo::cpu
