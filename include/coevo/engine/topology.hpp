// A network's components and triangles. Host code only.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "coevo/core/link.hpp"
#include "coevo/core/rules.hpp"

namespace coevo::engine {

struct Topology {
  u64 components = 0;  ///< a node with no link is one
  u64 largestComponent = 0;
  u64 triangles = 0;

  Topology() = default;
  bool operator==(const Topology&) const = default;

  /// Vacant slots and their links do not count.
  Topology(const std::vector<State>& states, std::vector<Link> links) {
    std::erase_if(links, [&](Link link) { return states[link.first] == vacant || states[link.second] == vacant; });
    findComponents(states, links);
    countTriangles(states.size(), links);
  }

 private:
  /// By union and find, with the smaller tree put under the larger.
  void findComponents(const std::vector<State>& states, const std::vector<Link>& links) {
    std::vector<u32> parents(states.size());
    std::iota(parents.begin(), parents.end(), 0);
    std::vector<u32> sizes(states.size(), 1);
    const auto rootOf = [&](u32 node) {
      while (parents[node] != node) node = parents[node] = parents[parents[node]];
      return node;
    };
    for (const Link link : links) {
      u32 larger = rootOf(link.first);
      u32 smaller = rootOf(link.second);
      if (larger == smaller) continue;
      if (sizes[larger] < sizes[smaller]) std::swap(larger, smaller);
      parents[smaller] = larger;
      sizes[larger] += sizes[smaller];
    }
    for (u32 node = 0; node < states.size(); ++node) {
      if (states[node] == vacant || parents[node] != node) continue;
      components += 1;
      largestComponent = std::max<u64>(largestComponent, sizes[node]);
    }
  }

  /// Each link points to its end of higher degree. A triangle is then found once, from its lowest corner, and hubs cost
  /// at most L^1.5 steps in all.
  void countTriangles(std::size_t nodes, std::vector<Link>& links) {
    std::vector<u32> degrees(nodes);
    for (const Link link : links) {
      degrees[link.first] += 1;
      degrees[link.second] += 1;
    }
    std::vector<u32> starts(nodes + 1);
    for (Link& link : links) {
      const bool pointsDown = std::pair(degrees[link.first], link.first) > std::pair(degrees[link.second], link.second);
      if (pointsDown) link = {link.second, link.first};
      starts[link.first] += 1;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<u32> higher(links.size());
    for (const Link link : links) higher[--starts[link.first]] = link.second;

    std::vector<u32> markedBy(nodes, none);
    for (u32 corner = 0; corner < nodes; ++corner) {
      for (u32 i = starts[corner]; i < starts[corner + 1]; ++i) markedBy[higher[i]] = corner;
      for (u32 i = starts[corner]; i < starts[corner + 1]; ++i) {
        const u32 second = higher[i];
        for (u32 k = starts[second]; k < starts[second + 1]; ++k) triangles += markedBy[higher[k]] == corner ? 1 : 0;
      }
    }
  }
};

}  // namespace coevo::engine
