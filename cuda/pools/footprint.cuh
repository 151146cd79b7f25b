// What an event will touch, and what it may use up, worked out before it happens.
#pragma once

#include "coevo/engine/rules/effects.hpp"
#include "pools/claims.cuh"
#include "pools/committer.cuh"
#include "pools/scout.cuh"

namespace coevo::gpu {

/// For one lane. It claims each node that NetworkView will change, or will read while it makes the changes. No other
/// lane of the window then touches those, so all events can be applied in place at once. It also bounds the new entries
/// of the pools and the new words of the arena. It may err on the safe side. Where it cannot tell, the scout gives up.
class Footprint {
 public:
  __device__ Footprint(const NetworkView<Scout>& network, Claims claims, ManyAmounts& entries)
      : network_(network),
        scout_(network.team()),
        r_(network.realization()),
        pools_(network.pools()),
        rows_(network.rows()),
        claims_(claims),
        entries_(entries) {}

  /// Of a candidate that only drops a dead neighbour or an inert link from a list.
  __device__ void addDrop() { claim(network_.site().node, ItsList); }

  /// Of a rule that fires. `bits` are as Effects::apply() will get them. It also chooses a newborn's `links`.
  __device__ __forceinline__ void add(const GeneralRule& rule, const NamedNodes& nodes, CandidateBits bits,
                                      NewbornLinks& links) {
    gains_ = sumOver(rule.effectCount,
                     [&](u32 i) { return rule.effects[i].gainsLink() || rule.effects[i].links > 0 ? 1U : 0U; });
    if (gains_ > mostGains) scout_.giveUp();
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < rule.effectCount && !scout_.hasGivenUp(); ++i) {
      const Effect effect = rule.effects[i];
      const u32 node = nodes[effect.node];
      if (effect.setsState()) addChange(node, effect.state);
      if (effect.kind == Effect::Birth) addBirth(node, effect.state, linksOfNewborn(rule, node));
      if (effect.kind == Effect::Attach) choosePartners(rule, nodes, effect, bits.nextSearch(), links);
      if (r_.rules->general.measuresCommonNeighbours && mayCloseTriangle(effect, nodes)) scout_.giveUp();

      // In one loop for all kinds of effect, so that the lanes of a warp read their lists together.
      const u32 edits = scout_.hasGivenUp() ? 0 : listsEditedBy(effect, node);
      COEVO_NOT_UNROLLED
      for (u32 which = 0; which < edits; ++which) {
        const ListEdit edit =
            effect.kind == Effect::Attach ? ListEdit{links[which].second, true} : listEdit(effect, nodes, which);
        if (edit.node == nodes[rule.nodes]) continue;  // the newborn's list has room for all
        const NodeRecord list = rows_.record(edit.node);
        claim(edit.node, ItsList);
        fetchAhead(rows_.cells() + list.start);
        fetchAhead(rows_.cells() + list.start + list.size);
        if (edit.grows || effect.kind == Effect::Switch) addEntries(edit, list, stateAfter(rule, nodes, edit.node));
      }
    }
    if (allEntries_ > Amounts::most || enrolments_ > mostEnrolments || arenaVectors_ > Amounts::most) scout_.giveUp();
  }

  /// At the most. A vector is four words.
  __device__ u32 arenaVectors() const { return arenaVectors_; }

 private:
  /// The most links that one node may gain in an event. A list that has moved has four spare cells at least.
  static constexpr u32 mostGains = 4;
  static constexpr u32 mostNeighboursClaimed = 64;

  struct ListEdit {
    u32 node;
    bool grows;
  };

  __device__ void claim(u32 node, u32 aspects) {
    if (!claims_.add(node, aspects)) scout_.giveUp();
    // A claim is also a read, so of two lanes that claim one node, the later one ends the window. But counts of
    // neighbours only add up, and any number of lanes may change one.
    if (aspects != StatesOfNeighbours) scout_.reads(node, ItsState | ItsList);
  }

  __device__ void claimNeighbours(NodeRecord list, u32 aspects) {
    if (list.size > mostNeighboursClaimed) return scout_.giveUp();
    COEVO_NOT_UNROLLED
    for (u32 cell = list.start; cell < list.start + list.size; ++cell) claim(rows_.cells()[cell], aspects);
  }

  __device__ void mayEnter(u32 pool, u32 count) {
    allEntries_ += count;
    enrolments_ += count > 0 ? 1 : 0;
    if (count > 0 && allEntries_ <= Amounts::most) entries_.add(pool, count);
  }

  __device__ void mayAllocate(u32 words) {
    arenaVectors_ += words / 4;
    // A pick by degree probes the arena, so the places of lists matter. This must then be the window's first edit.
    if (r_.rules->general.picksByDegree) scout_.readsEverything();
  }

  /// In a pool of lengths, with one for rounding.
  __device__ u32 entriesOfALink() const {
    return static_cast<u32>(lesser<double>(rows_.mostLength(), Amounts::most)) + 2;
  }

  __device__ void addChange(u32 node, State to) {
    const State from = r_.states[node];
    // Effects::apply() looks at the state again, so no later lane may change it.
    if (from == to) return claim(node, ItsList);
    claim(node, ItsState | ItsList);
    const bool cutsLinks = to == vacant && !rows_.goesStale();
    const bool clearsOut = r_.poolTable().plan.makesOwner(from, to);
    if (cutsLinks || clearsOut || r_.status->hasNeighbourCounts)
      claimNeighbours(rows_.record(node), cutsLinks || clearsOut ? ItsList : StatesOfNeighbours);
    pools_.forEachPoolOf(to, true, [&](u32 pool) { mayEnter(pool, pools_.entriesLacking(pool, node)); });
  }

  __device__ void addBirth(u32 newborn, State state, u32 links) {
    if (links > lesser(r_.status->mostDegree, Amounts::most)) return scout_.giveUp();
    claim(newborn, ItsState | ItsList);
    mayAllocate(rows_.startingRoom(links));
    pools_.forEachPoolOf(state, true, [&](u32 index) {
      const Pool& pool = r_.poolTable().pools[index];
      if (pool.ofLinks) mayEnter(index, rows_.rowsFor(links));
      if (pool.ofLengths) mayEnter(index, links * entriesOfALink());
      if (pool.ofNodes()) mayEnter(index, 1);
    });
    enrolments_ += 2 * gains_;  // since it may enter those link by link
  }

  /// An owner that moves its link writes only its own list.
  __device__ u32 listsEditedBy(const Effect& effect, u32 node) const {
    if (effect.kind == Effect::Move) return rows_.isOneSided() && network_.site().node == node ? 1 : 3;
    if (effect.kind == Effect::Cut || effect.kind == Effect::Join || effect.kind == Effect::Switch) return 2;
    return effect.kind == Effect::Attach ? effect.links : 0;
  }

  /// `which` is 0 for the effect's node, 1 for the link's other end, and 2 for the target of a move.
  __device__ ListEdit listEdit(const Effect& effect, const NamedNodes& nodes, u32 which) const {
    const u32 node = nodes[effect.node];
    const bool takesOver = effect.kind == Effect::Move && rows_.isOneSided() && network_.site().node != node;
    if (which == 0) return {node, effect.kind == Effect::Join || takesOver};
    const bool isOfTarget = which == 2 || effect.kind == Effect::Join;
    return {nodes[isOfTarget ? effect.target : effect.other], isOfTarget};
  }

  /// The changes of state come before a rule's other effects.
  __device__ State stateAfter(const GeneralRule& rule, const NamedNodes& nodes, u32 node) const {
    State state = r_.states[node];
    COEVO_NOT_UNROLLED
    for (u32 i = 0; rule.effects[i].kind == Effect::Change; ++i)
      state = nodes[rule.effects[i].node] == node ? rule.effects[i].state : state;
    return state;
  }

  /// Of a node that gains a link, or one of whose links gains in length.
  __device__ void addEntries(ListEdit edit, NodeRecord list, State state) {
    const PoolTable& table = r_.poolTable();
    const u32 size = list.size + (edit.grows ? gains_ : 0);
    if (size > r_.status->mostDegree) scout_.giveUp();
    const bool mayMove = size > list.room;
    if (mayMove) mayAllocate(rows_.roomAfterMoving(list));
    if (mayMove && rows_.goesStale()) claimNeighbours(list, ItsList);

    if (const u8 pool = table.ofLinksOf[state]; pool != noPool) {
      const bool mayLackARow = rows_.rowsFor(size) > rows_.entriesHeld(edit.node, pool);
      mayEnter(pool, mayMove ? rows_.rowsFor(size) : u32{mayLackARow});
    }
    if (const u8 pool = table.ofLengthsOf[state]; pool != noPool)
      mayEnter(pool, pools_.entriesLacking(pool, edit.node) + entriesOfALink());
  }

  __device__ bool mayCloseTriangle(const Effect& effect, const NamedNodes& nodes) const {
    if (gains_ > 1 || effect.links > 1) return true;
    if (!effect.gainsLink()) return false;
    const Link link{nodes[effect.node], nodes[effect.target]};
    const bool isOfNewborn = greater(link.first, link.second) >= network_.nodeSlots();
    return !isOfNewborn && network_.commonNeighbours(link.first, link.second, StateSet::first(maxStates)) > 0;
  }

  /// The draws of engine::choosePartners(), with no flags in the states.
  __device__ void choosePartners(const GeneralRule& rule, const NamedNodes& nodes, const Effect& effect, u64 search,
                                 NewbornLinks& links) {
    const u32 mayHaveDied = r_.rules->hasDeaths ? BlockTeam::rank() * maxNamedNodes : 0;
    const bool hasPlenty = r_.status->liveNodes > effect.links + gains_ + mayHaveDied;
    if (effect.byDegree || effect.links > mostPartners || !hasPlenty) return scout_.giveUp();

    const u32 newborn = nodes[effect.node];
    const PartnerSource source{r_, search, newborn, nullptr};
    Block bits{};
    for (u32 draw = 0, taken = 0; taken < effect.links; ++draw) {
      if (draw % 2 == 0) bits = philox(source.counter(draw / 2), r_.random.seed);
      const u32 node = source.item(draw % 2 == 0 ? bits.front() : bits.back());
      const auto linksThem = [&](u32 i) {
        const Effect& other = rule.effects[i];
        return other.gainsLink() &&
               LinkSet::keyOf({nodes[other.node], nodes[other.target]}) == LinkSet::keyOf({newborn, node});
      };
      const bool isKnown = (gains_ > 1 && anyOf(rule.effectCount, linksThem)) ||
                           anyOf(taken, [&](u32 i) { return links[i].second == node; });
      if (network_.state(node) != vacant && !isKnown) links[taken++] = {newborn, node};
    }
  }

  const NetworkView<Scout>& network_;
  Scout& scout_;
  const Realization& r_;
  const Pools& pools_;
  const NeighbourRows& rows_;
  Claims claims_;
  ManyAmounts& entries_;
  u32 gains_ = 0;  ///< of links by one node, at the most
  u32 allEntries_ = 0, enrolments_ = 0, arenaVectors_ = 0;
};

}  // namespace coevo::gpu
