#include "cpu/topology.hpp"

#include <algorithm>
#include <numeric>

namespace coevo::cpu {
namespace {

using engine::Topology;

/// By union and find, with the smaller tree put under the larger.
void findComponents(std::span<const State> states, const std::vector<Link>& links, Topology& found) {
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
    found.components += 1;
    found.largestComponent = std::max<u64>(found.largestComponent, sizes[node]);
  }
}

/// Each link points to its end of higher degree. A triangle is then found once, from its lowest corner, and hubs cost
/// at most L^1.5 steps in all.
u64 countTriangles(std::size_t nodes, std::vector<Link>& links) {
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

  u64 triangles = 0;
  std::vector<u32> markedBy(nodes, none);
  for (u32 corner = 0; corner < nodes; ++corner) {
    for (u32 i = starts[corner]; i < starts[corner + 1]; ++i) markedBy[higher[i]] = corner;
    for (u32 i = starts[corner]; i < starts[corner + 1]; ++i) {
      const u32 second = higher[i];
      for (u32 k = starts[second]; k < starts[second + 1]; ++k) triangles += markedBy[higher[k]] == corner ? 1 : 0;
    }
  }
  return triangles;
}

}  // namespace

Topology topologyOf(std::span<const State> states, std::vector<Link> links) {
  std::erase_if(links, [&](Link link) { return states[link.first] == vacant || states[link.second] == vacant; });
  Topology found;
  findComponents(states, links, found);
  found.triangles = countTriangles(states.size(), links);
  return found;
}

}  // namespace coevo::cpu
