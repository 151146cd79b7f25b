// Each node's counts of its neighbours by state, and the sum trees from which `direct` picks the site of a candidate.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/portion.hpp"

namespace coevo::engine {

/// One tree of integer weights for each channel, over the node slots in order. So a pick depends on the network alone,
/// and not on its history. Under `pools` only the counts are kept, where formulas ask for them at hubs.
class RateTrees {
 public:
  COEVO_FN explicit RateTrees(const Realization& realization)
      : r_(realization), channels_(realization.rules->channels) {}

  COEVO_FN const u32& total(u32 channel) const {
    return r_.tree(channel)[r_.layout->treeOffsets[r_.layout->treeLevels - 1]];
  }

  /// Node number `position` among those in these states.
  COEVO_FN u32 findNode(StateSet states, u32 position) const {
    const Pick pick = layOver(position, [&](u32 state) { return states.has(state) ? total(state) : 0; });
    return find(pick.item, pick.offset).item;
  }

  /// Site number `position` of a source.
  COEVO_FN Site findSite(u32 index, u32 position) const {
    const Source& source = r_.poolTable().sources[index];
    if (source.sites == Source::Network) return {none, none, emptyRow};
    const Pick pick = find(channels_.ofSource[index], position);
    if (source.sites != Source::Links) return {pick.item, none, emptyRow};
    const u32 start = NeighbourRows(r_).record(pick.item).start;
    const u32* list = r_.work() + start;
    const u32 place = layOver(pick.offset, [&](u32 i) { return source.others.bits >> r_.states[list[i]] & 1; }).item;
    return {pick.item, list[place], start + place};
  }

  /// One lane: a node enters (sign 1) or leaves (sign -1) a state, with the counts that it has.
  template <class Team>
  COEVO_FN void countNode(const Team& team, u32 node, State state, i32 sign) const {
    if (!r_.poolTable().plan.hasTrees || state == vacant) return;
    add(team, state, node, sign);
    for (u32 channel = r_.rules->states; channel < channels_.count; ++channel) {
      if (channels_.list[channel].centre != state) continue;
      add(team, channel, node, sign * static_cast<i32>(r_.neighbourCounts(channels_.list[channel].count)[node]));
    }
  }

  /// One lane: some nodes had a neighbour in the state `from`, and now have one in the state
  /// `to`. Either is `vacant` for a link that comes or goes.
  template <class Team>
  COEVO_FN void countNeighbour(const Team& team, const u32* nodes, u32 size, State from, State to) const {
    for (u32 count = 0; count < channels_.counts; ++count) {
      const i32 gain = i32{channels_.counted[count].has(to)} - i32{channels_.counted[count].has(from)};
      if (gain == 0) continue;
      u32* counts = r_.neighbourCounts(count);
      COEVO_NOT_UNROLLED
      for (u32 i = 0; i < size; ++i) team.add(counts[nodes[i]], static_cast<u32>(gain));
      const bool hasTrees = !Team::isInWindow && r_.poolTable().plan.hasTrees;
      for (u32 channel = r_.rules->states; hasTrees && channel < channels_.count; ++channel) {
        if (channels_.list[channel].count != count) continue;
        COEVO_NOT_UNROLLED
        for (u32 i = 0; i < size; ++i) {
          if (r_.states[nodes[i]] == channels_.list[channel].centre) add(team, channel, nodes[i], gain);
        }
      }
    }
  }

 private:
  /// The node that holds unit `position` of a channel's weight, and which of the node's own units it is.
  COEVO_FN Pick find(u32 channel, u32 position) const {
    COEVO_EXPECT(position < total(channel));
    Pick pick{0, position};
    for (u32 level = r_.layout->treeLevels - 1; level-- > 0;) {
      const u32 first = pick.item * treeFanout;
      const u32* sums = r_.tree(channel) + r_.layout->treeOffsets[level] + first;
      pick = layOver(pick.offset, [&](u32 i) { return sums[i]; });
      pick.item += first;
    }
    const u32 first = pick.item * treeFanout;
    const Channel of = channels_.list[channel];
    const u32* counts = of.count == none ? nullptr : r_.neighbourCounts(of.count) + first;
    const auto isCentre = [&](u32 i) { return r_.states[first + i] == of.centre ? 1U : 0U; };
    pick = layOver(pick.offset, [&](u32 i) { return counts == nullptr ? isCentre(i) : counts[i] * isCentre(i); });
    return {first + pick.item, pick.offset};
  }

  template <class Team>
  COEVO_FN void add(const Team& team, u32 channel, u32 node, i32 amount) const {
    u32* tree = r_.tree(channel);
    const u32 levels = r_.layout->treeLevels;
    COEVO_NOT_UNROLLED
    for (u32 level = 0; level < levels; ++level) {
      node >>= treeFanoutBits;
      team.add(tree[r_.layout->treeOffsets[level] + node], static_cast<u32>(amount));
    }
  }

  const Realization& r_;
  const Channels& channels_;
};

/// Carries out Task::CountNeighbours, or a portion of it.
template <class Team>
COEVO_FN void countNeighbours(Team& team, const Realization& r, u32 allowance) {
  COEVO_EXPECT(r.status->workArea == WorkArea::Pools && r.poolTable().plan.owners.empty());
  const Channels& channels = r.rules->channels;
  const NeighbourRows rows(r);
  Portion portion(team, r.status->bookmark, allowance);
  portion.passEach(r.layout->treeWords * channels.count, [&](u32 i) { r.tree(0)[i] = 0; });
  portion.passEach(r.status->nodeSlots, [&](u32 node) {
    const NodeRecord list = rows.record(node);
    COEVO_NOT_UNROLLED
    for (u32 count = 0; count < channels.counts; ++count)
      r.neighbourCounts(count)[node] = rows.countIn(list, channels.counted[count]);
    RateTrees(r).countNode(team, node, r.states[node], 1);
  });
  if (portion.finish(*r.status)) r.status->hasNeighbourCounts = true;
}

}  // namespace coevo::engine
