// Looks at what a chunk's candidates would come to if they came now, and fetches what their events would need, so that
// their waits for memory overlap. It changes no result: a guess that turns out wrong has only fetched in vain.
#pragma once

#include "cpu/general_chunk.hpp"

namespace coevo::cpu {

class GeneralLookAhead {
 public:
  using Step = GeneralSteps::Step;

  /// A network with no more nodes needs no looking ahead.
  static constexpr u32 nodesThatStayInCache = 2000;

  /// For a new chunk.
  void clear() {
    blocksAhead_.fill(0);
    nextToFetch_ = busy_.size = 0;
  }

  /// `mayFire(i, step, actor)` tells whether a candidate with a judged step is worth fetching for.
  template <class MayFire>
  [[gnu::noinline, gnu::flatten]] void survey(GeneralChunk& chunk, const ListedNetwork& network, bool hasKinds,
                                              bool picksNeighbours, const MayFire& mayFire) {
    const Realization& r = network.realization();
    COEVO_EXPECT(network.nodeSlots() > nodesThatStayInCache);
    picksNeighbours ? findBusy(chunk, network, hasKinds, true) : findBusy(chunk, network, hasKinds, false);
    chunk.drawWhole(r.random, busy_);
    fetchForActors(network);

    relinking_.takeFrom(busy_, [&](u32 i) { return stepOf(i).kind >= Step::Move; });
    for (const u32 i : relinking_) {
      if (stepOf(i).isJudged) network.lists().prefetchForEditing(glances_[i].actor);
    }
    relinking_.takeFrom(relinking_,
                        [&](u32 i) { return !stepOf(i).isJudged || mayFire(i, stepOf(i), glances_[i].actor); });
    drawPicksAhead(chunk, network);
    for (const u32 i : relinking_)
      stepOf(i).kind == Step::Move ? fetchForMove(chunk, network, i) : fetchForRelinking(chunk, network, i);

    if (!r.rules->general.needsLists) busy_.size = 0;
    for (const u32 i : busy_) {
      for (const u32 node : involved_[i]) touch(r.lists() + node);
    }
    while (nextToFetch_ < lesser(lead, busy_.size)) fetchNextLists(network);
  }

  /// At a candidate's turn, for the events that come a little later.
  void fetchListsAfter(const ListedNetwork& network, u32 i) {
    while (nextToFetch_ < busy_.size && busy_.places[nextToFetch_ - lead] <= i) fetchNextLists(network);
  }

  PickBits pickBits(const GeneralChunk& chunk, const Random& random, u32 i) const {
    return {random, chunk.first() + i, chunk.draws().firstPick[i], blocksOf(i), blocksAhead_[i]};
  }

  /// For a Move: the first node in the target's states that Picking::draw() would probe, with no branch on a state.
  /// It is `none` if the bits that were drawn ahead find no such node.
  u32 probedTarget(const GeneralChunk& chunk, const ListedNetwork& network, u32 i, const GeneralRule& rule) const {
    if (blocksAhead_[i] == 0) return none;
    COEVO_EXPECT(1 + 2 * mostBlocksOfOne <= Picking::probesAmong(network.nodeSlots()));
    const StateSet states = rule.picks[2].states;
    u32 found = none;
    const auto probe = [&](u64 bits) {
      const u32 node = below(bits, network.nodeSlots());
      found = either(states.has(network.state(node)), node, found);
    };
    for (u32 part = blocksAhead_[i]; part-- > 0;) {  // backwards, so that the first is what remains
      probe(blocksOf(i)[part].back());
      probe(blocksOf(i)[part].front());
    }
    if (rule.per == RatePer::Link && !rule.goesByWeight) probe(chunk.draws().firstPick[i]);
    return found;
  }

 private:
  static constexpr u32 most = GeneralChunk::most;
  static constexpr u32 batch = GeneralChunk::batch;
  static constexpr u32 mostBlocksOfOne = 12;
  static constexpr u32 lead = 4;  ///< lists are fetched so many busy candidates ahead

  const Step& stepOf(u32 i) const { return *glances_[i].step; }
  const Block* blocksOf(u32 i) const { return &ahead_[firstAhead_[i] / batch][firstAhead_[i] % batch]; }

  /// The last flag should be known to the compiler.
  void findBusy(const GeneralChunk& chunk, const ListedNetwork& network, bool hasKinds, bool picksNeighbours) {
    const GeneralSites& sites = chunk.sites();
    for (const u32 i : sites.demanding) touch(sites.ends[i]);
    busy_.takeFrom(sites.demanding, [&](u32 i) {
      glances_[i] = chunk.glance(network, i, hasKinds, picksNeighbours);
      return stepOf(i).kind != Step::Plain;
    });
  }

  void fetchForActors(const ListedNetwork& network) {
    const Realization& r = network.realization();
    for (const u32 i : busy_) involved_[i].fill(glances_[i].actor);
    changing_.takeFrom(busy_, [&](u32 i) { return stepOf(i).kind == Step::Change || stepOf(i).isJudged; });
    const bool tellsNeighbours = r.rules->channels.trackedStates > 0;
    for (const u32 i : changing_) {
      if (tellsNeighbours || stepOf(i).isJudged) network.lists().prefetchNode(glances_[i].actor);
      if (r.layout->traits.hasStays) prefetch(r.nodeValues(r.layout->traits.attributes) + glances_[i].actor);
    }
  }

  /// Enough for most searches of a target to succeed.
  void drawPicksAhead(const GeneralChunk& chunk, const ListedNetwork& network) {
    const Realization& r = network.realization();
    std::array<u8, maxRules> blocksOfRule{};
    u32 used = 0;
    for (const u32 i : relinking_) {
      const u32 index = stepOf(i).rule;
      if (blocksOfRule[index] == 0) {
        const GeneralRule& rule = r.rules->general.list[index];
        const u32 targets = network.nodesIn(rule.picks[greater(rule.nodes, 1U) - 1].states);
        blocksOfRule[index] =
            static_cast<u8>(lesser<u64>(u64{3} * network.nodeSlots() / (2 * targets + 1), mostBlocksOfOne - 1) + 1);
      }
      const u32 blocks = blocksOfRule[index];
      if (used % batch + blocks > batch) used += batch - used % batch;  // so that they lie in one batch
      if (used == ahead_.size() * batch) break;
      firstAhead_[i] = static_cast<std::uint16_t>(used);
      blocksAhead_[i] = static_cast<u8>(blocks);
      for (u32 part = 0; part < blocks; ++part, ++used)
        ahead_[used / batch][used % batch] = r.random.counter(Purpose::GeneralPick, chunk.first() + i, part);
    }
    for (u32 done = 0; done < used; done += batch)
      philoxInPlace(ahead_[done / batch], lesser(used - done, batch), r.random.seed);
  }

  void fetchForMove(const GeneralChunk& chunk, const ListedNetwork& network, u32 i) {
    const Realization& r = network.realization();
    const GeneralRules& rules = r.rules->general;
    const u32 target = probedTarget(chunk, network, i, rules.list[stepOf(i).rule]);
    if (target == none) return;
    involved_[i] = {glances_[i].actor, glances_[i].partner, target};
    if (rules.needsLinkSet) LinkSet(r).prefetchFor({glances_[i].actor, target});
    if (!rules.needsLists) return;
    for (const u32 node : involved_[i]) network.lists().prefetchNode(node);
  }

  void fetchForRelinking(const GeneralChunk& chunk, const ListedNetwork& network, u32 i) {
    const Realization& r = network.realization();
    const GeneralRules& rules = r.rules->general;
    const GeneralRule& rule = rules.list[stepOf(i).rule];
    NamedNodes named = {glances_[i].actor, glances_[i].partner};
    PickBits bits = pickBits(chunk, r.random, i);
    if (rule.goesByWeight) bits.next();
    const u32 known = rule.per == RatePer::Link ? 2 : 1;
    for (u32 place = 0; place < rule.nodes; ++place) {
      if (place >= known) named[place] = likelyPick(network, rule.picks[place], named, bits);
      if (named[place] == none) break;
      if (rules.needsLists) network.lists().prefetchNode(involved_[i][lesser(place, 2U)] = named[place]);
      if (rules.needsLinkSet && place > 1) LinkSet(r).prefetchFor({named[0], named[place]});
    }
  }

  /// It does not wait to see whether a stranger is one.
  static u32 likelyPick(const ListedNetwork& network, const NodePick& pick, const NamedNodes& named, PickBits& bits) {
    if (pick.isNearby()) return Picking(network, pick, named).draw(bits);
    for (u32 probe = 0; probe < 2 * mostBlocksOfOne && !pick.byDegree; ++probe) {
      const u32 node = below(bits.next(), network.nodeSlots());
      if (pick.states.has(network.state(node))) return node;
    }
    return none;
  }

  void fetchNextLists(const ListedNetwork& network) {
    for (const u32 node : involved_[busy_.places[nextToFetch_]]) network.lists().prefetchForEditing(node);
    nextToFetch_ += 1;
  }

  std::array<GeneralChunk::Glance, most> glances_;  ///< as of the start of the chunk
  Selection busy_;                                  ///< by those glances, the candidates that are more than plain
  Selection changing_, relinking_;                  ///< of the busy ones
  std::array<std::array<u32, 3>, most> involved_;   ///< the nodes whose lists a busy candidate is likely to need
  u32 nextToFetch_ = 0;                             ///< of the busy ones

  std::array<std::uint16_t, most> firstAhead_{};
  std::array<u8, most> blocksAhead_;
  std::array<BlockBatch, 16> ahead_{};  ///< of the picks' random bits
};

}  // namespace coevo::cpu
