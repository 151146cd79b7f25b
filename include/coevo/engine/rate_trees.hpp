// The sum trees from which `direct` picks the node or link of an event.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// One tree of integer weights for each channel, over the node slots in order. Updates commute, so lanes
/// may make them at once, and a pick depends on the network alone and not on its history.
class RateTrees {
 public:
  COEVO_FN explicit RateTrees(const Realization& realization) : r_(realization) {}

  COEVO_FN u32 total(u32 channel) const { return r_.tree(channel)[r_.layout->treeOffsets[r_.layout->treeLevels - 1]]; }

  COEVO_FN u32 nodesIn(StateSet states) const {
    return states.sum([&](u32 state) { return total(state); });
  }

  /// Node number `position` among those in these states.
  template <class Team>
  COEVO_FN u32 findNode(Team& team, StateSet states, u32 position) const {
    u32 state = 0;
    for (; !states.has(state) || position >= total(state); ++state) position -= states.has(state) ? total(state) : 0;
    return find(team, state, position).item;
  }

  /// The node that holds unit `position` of a channel's weight, and which of the node's own units it is.
  template <class Team>
  COEVO_FN Pick find(Team& team, u32 channel, u32 position) const {
    COEVO_EXPECT(position < total(channel));
    Pick pick{0, position};
    for (u32 level = r_.layout->treeLevels - 1; level-- > 0;) {
      const u32 first = pick.item * treeFanout;
      const u32* sums = r_.tree(channel) + r_.layout->treeOffsets[level] + first;
      pick = team.pick(treeFanout, pick.offset, [&](u32 i) { return sums[i]; });
      pick.item += first;
    }
    const u32 first = pick.item * treeFanout;
    const Channel& of = r_.rules->channels.list[channel];
    const State centre = of.centre;
    const State* states = r_.states + first;
    if (of.tracked == vacant) {
      pick = team.pick(treeFanout, pick.offset, [&](u32 i) { return states[i] == centre ? 1U : 0U; });
    } else {
      const u32* counts = r_.trackedCounts(r_.rules->channels.trackRow[of.tracked]) + first;
      pick = team.pick(treeFanout, pick.offset, [&](u32 i) { return counts[i] * (states[i] == centre ? 1U : 0U); });
    }
    return {first + pick.item, pick.offset};
  }

  COEVO_FN bool isTracked(State state) const { return r_.rules->channels.trackRow[state] != none; }

  /// One lane: a node enters (sign 1) or leaves (sign -1) a state, with the neighbour counts that it has.
  template <class Team>
  COEVO_FN void countNode(const Team& team, u32 node, State state, i32 sign) const {
    const Channels& channels = r_.rules->channels;
    add(team, state, node, sign);
    for (u32 channel = r_.rules->states; channel < channels.count; ++channel) {
      if (channels.list[channel].centre != state) continue;
      const u32 neighbours = r_.trackedCounts(channels.trackRow[channels.list[channel].tracked])[node];
      add(team, channel, node, sign * static_cast<i32>(neighbours));
    }
  }

  /// One lane, and no other for this node: it gains (sign 1) or loses (sign -1) a neighbour in `state`.
  template <class Team>
  COEVO_FN void countNeighbour(const Team& team, u32 node, State state, i32 sign) const {
    const Channels& channels = r_.rules->channels;
    if (!isTracked(state)) return;
    r_.trackedCounts(channels.trackRow[state])[node] += sign;
    const u32 channel = channels.ofType[linkType(r_.states[node], state)];
    if (channel != none) add(team, channel, node, sign);
  }

 private:
  template <class Team>
  COEVO_FN void add(const Team& team, u32 channel, u32 node, i32 amount) const {
    u32* tree = r_.tree(channel);
    const u32 levels = r_.layout->treeLevels;
    for (u32 level = 0; level < levels; ++level) {
      node >>= treeFanoutBits;
      team.add(tree[r_.layout->treeOffsets[level] + node], static_cast<u32>(amount));
    }
  }

  const Realization& r_;
};

}  // namespace coevo::engine
