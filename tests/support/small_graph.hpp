// A graph of a few nodes, in the plainest form. It shares no code with the engine.
#pragma once

#include <cstdint>
#include <vector>

#include "model/chain.hpp"

namespace coevo::test {

struct SmallGraph {
  std::vector<State> states;
  std::vector<std::uint32_t> neighbours;  ///< a bit for each

  int size() const { return static_cast<int>(states.size()); }
  bool linked(int a, int b) const { return (neighbours[a] >> b) % 2 == 1; }
  void toggle(int a, int b) {
    neighbours[a] ^= 1U << b;
    neighbours[b] ^= 1U << a;
  }
  int add(State state) {
    states.push_back(state);
    neighbours.push_back(0);
    return size() - 1;
  }

  /// The subgraph of these nodes, in this order.
  SmallGraph only(const std::vector<int>& nodes) const {
    SmallGraph part;
    for (const int node : nodes) {
      const int added = part.add(states[node]);
      for (int earlier = 0; earlier < added; ++earlier) {
        if (linked(node, nodes[earlier])) part.toggle(added, earlier);
      }
    }
    return part;
  }

  /// Enumerates the walks that go on from `node` through the chain's states from `position` on.
  std::uint64_t walks(const Chain& chain, std::size_t position = 0, int node = 0) const {
    if (position == chain.length()) return 1;
    std::uint64_t total = 0;
    for (int next = 0; next < size(); ++next) {
      if (states[next] == chain[position] && (position == 0 || linked(node, next)))
        total += walks(chain, position + 1, next);
    }
    return total;
  }

  bool operator<(const SmallGraph& other) const {
    return std::tie(states, neighbours) < std::tie(other.states, other.neighbours);
  }
};

}  // namespace coevo::test
