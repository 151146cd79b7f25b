// Finds the nodes that a rule names.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

using NamedNodes = std::array<u32, maxNamedNodes>;

/// The random bits of one candidate, beyond those that gave it its site.
class CandidateBits {
 public:
  COEVO_FN CandidateBits(Random random, u64 candidate) : stream_{random, Purpose::Pick, candidate} {}
  /// With a first word that came with the candidate.
  COEVO_FN CandidateBits(Random random, u64 candidate, u64 first)
      : stream_{random, Purpose::Pick, candidate}, spare_(first), hasSpare_(true) {}

  COEVO_FN u64 candidate() const { return stream_.index; }

  COEVO_FN u64 next() {
    hasSpare_ = !hasSpare_;
    if (!hasSpare_) return spare_;
    const Block block = stream_.next();
    spare_ = block.back();
    return block.front();
  }

  /// The address of a search through the whole network, which has random bits of its own.
  COEVO_FN u64 nextSearch() { return candidate() | u64{searches_++} << 53; }

 private:
  Stream stream_;
  u64 spare_ = 0;
  bool hasSpare_ = false;
  u32 searches_ = 0;
};

/// Those of one node that has few. An attempt often asks for their number, and then picks one of them.
class NeighboursInStates {
 public:
  /// Gives false if the node has too many neighbours. It passes over them once, with no branch.
  template <class View>
  COEVO_FN bool find(const View& network, u32 node, StateSet states) {
    if (node == node_ && states.bits == states_.bits) return true;
    const u32 degree = network.degree(node);
    if (degree > most) return false;
    const u32* all = network.neighbours(node);
    const State* stateOf = network.statesAround(node);
    u32 count = 0;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < degree; ++i) {
      found_[count] = all[i];
      count += states.has(stateOf[all[i]]) ? 1 : 0;
    }
    node_ = node;
    states_ = states;
    count_ = count;
    return true;
  }

  /// Of any node.
  template <class View>
  COEVO_FN u32 countOf(const View& network, u32 node, StateSet states) {
    return find(network, node, states) ? count_ : network.neighboursIn(node, states);
  }

  COEVO_FN u32 count() const { return count_; }
  COEVO_FN u32 operator[](u32 i) const { return found_[i]; }

 private:
  static constexpr u32 most = 32;

  u32 node_ = none, count_ = 0;
  StateSet states_;
  std::array<u32, most> found_;
};

/// One pick, given the nodes that are named before it.
template <class View>
class Picking {
 public:
  COEVO_FN Picking(const View& network, const NodePick& pick, const NamedNodes& nodes)
      : network_(network), pick_(pick), of_(nodes[pick.of]), alsoOf_(nodes[pick.alsoOf]) {}

  /// They are a node's neighbours, or else the places of all nodes in the pick's states. An option may be `none`.
  COEVO_FN u32 options() const { return pick_.isNearby() ? network_.degree(of_) : network_.placesOf(pick_.states); }
  COEVO_FN u32 option(u32 i) const {
    return pick_.isNearby() ? network_.neighbour(of_, i) : network_.nodeAt(pick_.states, i);
  }

  /// The chance of an option goes with it.
  COEVO_FN u32 weightOf(u32 node) const {
    if (node == none || !isEligible(node)) return 0;
    return pick_.byDegree ? network_.degree(node) : 1;
  }

  /// Gives `none` if no node will do. It first probes at random, and adds up the weights only if that keeps failing.
  COEVO_FN u32 draw(CandidateBits& bits, NeighboursInStates& nearby) const {
    if (!View::isForAnyRule || (!pick_.isNearby() && !pick_.byDegree))
      return network_.findNode(pick_.states, bits.nextSearch(), [&](u32 node) { return isEligible(node); });

    const bool takesAny = pick_.states.hasAll(network_.realization().rules->allStates());
    if (pick_.isUniformNeighbour() && !takesAny && nearby.find(network_, of_, pick_.states))
      return nearby.count() == 0 ? none : nearby[below(bits.next(), nearby.count())];

    const u32 count = options();
    const u32 probes = count == 0 || (pick_.isNearby() && pick_.byDegree) ? 0 : 2 + count / 4;
    for (u32 probe = 0; probe < probes; ++probe) {
      const u32 node = pick_.isNearby() ? option(below(bits.next(), count)) : network_.probeByDegree(bits.next());
      if (node != none && isEligible(node)) return node;
    }
    return drawByWeight(bits);
  }

 private:
  COEVO_FN bool isEligible(u32 node) const {
    const bool hasState = pick_.states.has(network_.state(node));
    switch (pick_.among) {
      case NodePick::All:
      case NodePick::Neighbours:
        return hasState;
      case NodePick::Others:
        return hasState && node != of_;
      case NodePick::Strangers:
      case NodePick::CommonNeighbours: {
        const bool mustBeLinked = pick_.among == NodePick::CommonNeighbours;
        return hasState && node != of_ && network_.linked(mustBeLinked ? alsoOf_ : of_, node) == mustBeLinked;
      }
    }
    COEVO_UNREACHABLE();
  }

  COEVO_RARELY u32 drawByWeight(CandidateBits& bits) const {
    // The first pass passes all options, and so adds them up. The second stops at a uniform place within that sum.
    const u32 count = options();
    COEVO_NOT_UNROLLED
    for (u32 place = none;;) {
      u32 passed = 0;
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < count; ++i) {
        const u32 node = option(i);
        passed += weightOf(node);
        if (passed > place) return node;
      }
      if (passed == 0) return none;
      place = below(bits.next(), passed);
    }
  }

  const View& network_;
  const NodePick& pick_;
  u32 of_, alsoOf_;
};

}  // namespace coevo::engine
