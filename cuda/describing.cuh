// A team counts the components and the triangles of a realization that has finished.
#pragma once

#include "coevo/engine/sort.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// It reads the link array, and overwrites the work area.
class Describing {
 public:
  __device__ Describing(BlockTeam& team, const Realization& realization)
      : team_(team), r_(realization), nodes_(realization.status->nodeSlots) {}

  __device__ __forceinline__ void run() const {
    COEVO_EXPECT(r_.status->linksCurrent);
    Topology found;
    findComponents(found);
    found.triangles = countTriangles();
    if (team_.leads()) *r_.at<Topology>(r_.layout->topology) = found;
  }

 private:
  // The work area holds two arrays by node, and then one by link.
  __device__ u32* array(u32 number) const { return r_.work() + u64{number} * nodes_; }

  template <class Visit>
  __device__ void forEachLink(const Visit& visit) const {
    const auto linkAt = [links = r_.links()](u32 slot) { return links[slot]; };
    forEachFetched<2>(team_, {0, r_.status->linkSlots}, linkAt, [&](u32 /*slot*/, Link link) {
      if (!r_.isVoid(link)) visit(link);
    });
  }

  /// It halves the path. Other lanes may be joining trees, so a root that it finds may be one no longer.
  static __device__ u32 rootOf(u32* parents, u32 node) {
    for (;;) {
      const u32 parent = glimpse<false>(parents[node]);
      const u32 grandparent = glimpse<false>(parents[parent]);
      if (parent == grandparent) return parent;
      atomicMin(&parents[node], grandparent);
      node = grandparent;
    }
  }

  /// By union and find without locks: a root goes under a lower node, if it is still a root.
  __device__ __forceinline__ void findComponents(Topology& found) const {
    u32* parents = array(0);
    u32* sizes = array(1);
    forEach(team_, nodes_, [&](u32 node) {
      parents[node] = node;
      sizes[node] = 0;
    });
    team_.sync();
    forEachLink([&](Link ends) {
      for (;;) {
        const Link roots{rootOf(parents, ends.first), rootOf(parents, ends.second)};
        const u32 higher = greater(roots.first, roots.second);
        const u32 lower = lesser(roots.first, roots.second);
        if (higher == lower) return;
        ends = {atomicCAS(&parents[higher], higher, lower), lower};
        if (ends.first == higher) return;
      }
    });
    team_.sync();
    u32 roots = 0;
    u32 largest = 0;
    forEach(team_, nodes_, [&](u32 node) {
      if (r_.states[node] == vacant) return;
      u32 root = node;
      while (parents[root] != root) root = parents[root];
      roots += root == node ? 1 : 0;
      largest = greater(largest, BlockTeam::add(sizes[root], 1U) + 1);
    });
    found.components = team_.sum(roots);
    found.largestComponent = team_.max(largest);
  }

  /// Each link points to its end of higher degree. A triangle is then found once, from its corner of lowest degree, and
  /// no node points to more than sqrt(2 links) others.
  __device__ __forceinline__ u64 countTriangles() const {
    u32* degrees = array(0);
    u32* starts = array(1);
    u32* higher = array(2);
    const auto pointingUp = [&](Link link) {
      const bool pointsDown =
          (u64{degrees[link.first]} << 32 | link.first) > (u64{degrees[link.second]} << 32 | link.second);
      return pointsDown ? Link{link.second, link.first} : link;
    };
    const auto endOf = [&](u32 node, u32 all) { return node + 1 < nodes_ ? starts[node + 1] : all; };

    forEach(team_, nodes_, [&](u32 node) { degrees[node] = starts[node] = 0; });
    team_.sync();
    forEachLink([&](Link link) {
      BlockTeam::add(degrees[link.first], 1U);
      BlockTeam::add(degrees[link.second], 1U);
    });
    team_.sync();
    forEachLink([&](Link link) { BlockTeam::add(starts[pointingUp(link).first], 1U); });
    team_.sync();
    // Each list is filled from its end.
    const u32 all = layOut(
        team_, {0, nodes_}, 0, [&](u32 node) { return starts[node]; },
        [&](u32 node, u32 before, u32 count) { starts[node] = before + count; });
    team_.sync();
    forEachLink([&](Link link) {
      const Link up = pointingUp(link);
      higher[BlockTeam::add(starts[up.first], 0U - 1) - 1] = up.second;
    });
    team_.sync();
    forEach(team_, nodes_, [&](u32 node) { sortAscending(higher + starts[node], endOf(node, all) - starts[node]); });
    team_.sync();

    u64 triangles = 0;
    forEachLink([&](Link link) {
      Span one{starts[link.first], endOf(link.first, all)};
      Span other{starts[link.second], endOf(link.second, all)};
      while (one.begin < one.end && other.begin < other.end) {
        const Link next{higher[one.begin], higher[other.begin]};
        triangles += next.first == next.second ? 1 : 0;
        one.begin += next.first <= next.second ? 1 : 0;
        other.begin += next.second <= next.first ? 1 : 0;
      }
    });
    return team_.sum(triangles);
  }

  BlockTeam& team_;
  const Realization& r_;
  u32 nodes_;
};

}  // namespace coevo::gpu
