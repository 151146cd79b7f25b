// Candidates of general rules, drawn a chunk at a time. Passes over the chunk fetch what its candidates are likely to
// need, so that their waits for memory overlap. At its turn, a candidate still reads the network as it is then.
#pragma once

#include <concepts>
#include <span>

#include "coevo/engine/general/picks.hpp"
#include "cpu/general_draws.hpp"

namespace coevo::cpu {

class GeneralChunk {
 public:
  using Step = GeneralSteps::Step;
  static constexpr u32 most = GeneralDraws::most;

  /// What a candidate would come to now.
  struct Glance {
    const Step* step;
    u32 actor, partner;
  };

  /// `count` is a multiple of 32.
  void draw(const Random& random, u64 first, u32 count) {
    drawFirstBlocks(random, first, count, draws_);
    first_ = first;
    size_ = count;
    areAllWhole_ = false;
    isWhole_.fill(false);
    blocksAhead_.fill(0);
  }

  /// After draw(). place() does it too.
  void findWaits() { cpu::findWaits(size_, draws_, sites_.ends.data()); }

  /// Most candidates are drawn only in part, until this is called.
  void drawAllWhole(const Random& random) {
    if (!areAllWhole_) drawSecondBlocks(random, first_, size_, draws_);
    areAllWhole_ = true;
  }

  GeneralCandidate candidate(const Random& random, u32 i) {
    if (!areAllWhole_ && !isWhole_[i]) complete(i, random.block(Purpose::GeneralCandidate, first_ + i, 1));
    return {draws_.wait[i], draws_.level[i], draws_.site[i], draws_.firstPick[i]};
  }

  u64 first() const { return first_; }
  u32 size() const { return size_; }
  const GeneralDraws& draws() const { return draws_; }
  const GeneralSites& sites() const { return sites_; }

  PickBits pickBits(const Random& random, u32 i) const {
    return {random, first_ + i, draws_.firstPick[i], &ahead_[firstAhead_[i] / batch][firstAhead_[i] % batch],
            blocksAhead_[i]};
  }

  /// Finds each candidate's band and site. They hold as long as the rates do. Looking ahead at their steps is worth
  /// its time only if many are expected to be more than plain.
  [[gnu::noinline, gnu::flatten]] void place(const ListedNetwork& network, const GeneralSteps& steps, bool hasKinds,
                                             bool isBusy) {
    const Realization& r = network.realization();
    const Link* links = r.links();
    steps_ = steps.steps();
    sites_.find(draws_, size_, steps, network.nodeSlots(), {links, network.links()});
    constexpr u32 nodesThatStayInCache = 2000;
    const bool fetches = isBusy && network.nodeSlots() > nodesThatStayInCache;
    if (steps.picksNeighbours() || sites_.byWeight.size > 0 || (isBusy && !fetches && sites_.demanding.size > batch))
      drawAllWhole(r.random);
    for (const u32 i : sites_.byWeight) prefetch(network.givens().aliases + sites_.slots[i]);
    for (const u32 i : sites_.byWeight) {
      sites_.slots[i] = network.slotByWeight(sites_.slots[i], draws_.firstPick[i]);
      sites_.ends[i] = links + sites_.slots[i];
    }
    findWaits();
    for (u32 i = 0; hasKinds && i < GeneralSites::margin; ++i) prefetchKind(i, r.linkKinds());
    for (u32 i = 0; steps.picksNeighbours() && i < size_; ++i) network.lists().prefetchNode(nodeOf(i));
    for (u32 i = 0; steps.picksNeighbours() && i < size_; ++i) prefetch(pickedNeighbour(network, i));
    if (fetches) fetchForEvents(network, hasKinds, steps.picksNeighbours());
  }

  /// Whoever takes the candidates calls it for those that are a margin ahead.
  void prefetchKind(std::size_t i, const LinkKind* linkKinds) const { prefetch(linkKinds + sites_.slots[i]); }

  /// A node's second end is a uniform neighbour, if rules pick one and it has one. The flag should be known to the
  /// compiler.
  Link endsOf(const ListedNetwork& network, std::size_t i, bool picksNeighbours) const {
    Link ends = *sites_.ends[i];
    if (picksNeighbours) {
      const bool picks = either(sites_.isNode(i), network.degree(nodeOf(i)), 0U) > 0;
      ends.second = either(picks, *pickedNeighbour(network, i), ends.second);
    }
    return ends;
  }

  /// At a node, any kind will do.
  const Step& stepAt(const State* states, std::size_t i, Link ends, LinkKind kind, bool picksNeighbours) const {
    const u32 ofSecond = either<u32>(picksNeighbours && ends.first == ends.second, vacant, states[ends.second]);
    return steps_[sites_.firstSteps[i] + GeneralSteps::placeOf(kind, states[ends.first], ofSecond)];
  }

  Glance glance(const ListedNetwork& network, u32 i, bool hasKinds, bool picksNeighbours) const {
    const Realization& r = network.realization();
    const Link ends = endsOf(network, i, picksNeighbours);
    const Step& step = stepAt(r.states, i, ends, hasKinds ? r.linkKinds()[sites_.slots[i]] : 0, picksNeighbours);
    const u32 actor = either(step.secondActs, ends.second, ends.first);
    return {&step, actor, ends.first ^ ends.second ^ actor};
  }

 private:
  static constexpr u32 batch = std::tuple_size_v<BlockBatch>;

  /// Without a branch, which a CPU would mispredict.
  template <std::unsigned_integral T>
  static T either(bool first, T a, T b) {
    return b ^ ((a ^ b) & (T{0} - first));
  }

  void complete(u32 i, Block second) {
    draws_.level[i] = GeneralCandidate::levelOf(draws_.bitsOfWait[i], second.front());
    draws_.firstPick[i] = second.back();
    isWhole_[i] = true;
  }

  void drawWhole(const Random& random, const Selection& some) {
    if (areAllWhole_ || some.size > batch) return drawAllWhole(random);
    BlockBatch& blocks = ahead_[0];
    for (u32 k = 0; k < some.size; ++k)
      blocks[k] = random.counter(Purpose::GeneralCandidate, first_ + some.places[k], 1);
    philoxInPlace(blocks, some.size, random.seed);
    for (u32 k = 0; k < some.size; ++k) complete(some.places[k], blocks[k]);
  }

  /// It is 0 at a link.
  u32 nodeOf(u32 i) const { return either(sites_.isNode(i), sites_.selfLinks[i].first, 0U); }

  /// The entry of a node's list that its first pick falls on.
  const u32* pickedNeighbour(const ListedNetwork& network, u32 i) const {
    return network.neighbours(nodeOf(i)) + below(draws_.firstPick[i], network.degree(nodeOf(i)));
  }

  void fetchForEvents(const ListedNetwork& network, bool hasKinds, bool picksNeighbours) {
    const Realization& r = network.realization();
    const auto findBusy = [&](bool knownToPick) {
      busy_.takeFrom(sites_.demanding, [&](u32 i) {
        glances_[i] = glance(network, i, hasKinds, knownToPick);
        return glances_[i].step->kind != Step::Plain;
      });
    };
    picksNeighbours ? findBusy(true) : findBusy(false);
    changing_.takeFrom(busy_, [&](u32 i) { return glances_[i].step->kind == Step::Change; });
    relinking_.takeFrom(busy_, [&](u32 i) { return glances_[i].step->kind >= Step::Move; });
    drawWhole(r.random, busy_);
    const bool tellsNeighbours = r.rules->channels.trackedStates > 0;
    const auto needsItsList = [&](u32 i) { return tellsNeighbours || glances_[i].step->isJudged; };
    for (const u32 i : changing_) {
      if (needsItsList(i)) network.lists().prefetchNode(glances_[i].actor);
      if (r.layout->traits.hasStays) prefetch(r.nodeValues(r.layout->traits.attributes) + glances_[i].actor);
    }
    drawPicksAhead(network);
    fetchForRelinking(network);
    for (const u32 i : changing_) {
      if (needsItsList(i)) network.lists().prefetchForEditing(glances_[i].actor);
    }
  }

  /// Enough for most searches of a target to succeed.
  void drawPicksAhead(const ListedNetwork& network) {
    constexpr u32 mostBlocksOfOne = 12;
    const Realization& r = network.realization();
    std::array<u8, maxRules> blocksOf{};
    u32 used = 0;
    for (const u32 i : relinking_) {
      const u32 index = glances_[i].step->rule;
      if (blocksOf[index] == 0) {
        const GeneralRule& rule = r.rules->general.list[index];
        const u32 targets = network.nodesIn(rule.picks[greater(rule.nodes, 1U) - 1].states);
        blocksOf[index] =
            static_cast<u8>(lesser<u64>(u64{3} * network.nodeSlots() / (2 * targets + 1), mostBlocksOfOne - 1) + 1);
      }
      const u32 blocks = blocksOf[index];
      if (used % batch + blocks > batch) used += batch - used % batch;  // so that they lie in one batch
      if (used == ahead_.size() * batch) break;
      firstAhead_[i] = static_cast<std::uint16_t>(used);
      blocksAhead_[i] = static_cast<u8>(blocks);
      for (u32 part = 0; part < blocks; ++part, ++used)
        ahead_[used / batch][used % batch] = r.random.counter(Purpose::GeneralPick, first_ + i, part);
    }
    for (u32 done = 0; done < used; done += batch)
      philoxInPlace(ahead_[done / batch], lesser(used - done, batch), r.random.seed);
  }

  void fetchForRelinking(const ListedNetwork& network) const {
    const Realization& r = network.realization();
    const GeneralRules& rules = r.rules->general;
    std::array<u32, std::size_t{most} * maxNamedNodes> involved;
    u32 count = 0;
    for (const u32 i : relinking_) {
      const Glance& seen = glances_[i];
      const GeneralRule& rule = rules.list[seen.step->rule];
      NamedNodes named = {seen.actor, seen.partner};
      PickBits bits = pickBits(r.random, i);
      const bool knowsPartner = rule.per == RatePer::Link || seen.step->kind == Step::Move;
      if (rule.goesByWeight || (knowsPartner && rule.per == RatePer::Node)) bits.next();
      for (u32 place = 0; place < rule.nodes; ++place) {
        if (place > (knowsPartner ? 1 : 0)) named[place] = likelyPick(network, rule.picks[place], named, bits);
        if (named[place] == none) break;
        if (rules.needsLists) network.lists().prefetchNode(involved[count++] = named[place]);
        if (rules.needsLinkSet && place > 1) LinkSet(r).prefetchFor({seen.actor, named[place]});
      }
    }
    for (const u32 node : std::span(involved).first(count)) network.lists().prefetchForEditing(node);
  }

  /// It does not wait to see whether a stranger is one.
  static u32 likelyPick(const ListedNetwork& network, const NodePick& pick, const NamedNodes& named, PickBits& bits) {
    if (pick.isNearby()) return Picking(network, pick, named).draw(bits);
    constexpr int mostProbes = 24;
    for (int probe = 0; probe < mostProbes && !pick.byDegree; ++probe) {
      const u32 node = below(bits.next(), network.nodeSlots());
      if (pick.states.has(network.state(node))) return node;
    }
    return none;
  }

  u64 first_ = 0;
  u32 size_ = 0;
  GeneralDraws draws_;
  bool areAllWhole_ = false;
  std::array<bool, most> isWhole_{};

  GeneralSites sites_;
  const Step* steps_ = nullptr;
  std::array<Glance, most> glances_;       ///< as of the start of the chunk
  Selection busy_, changing_, relinking_;  ///< by those glances

  std::array<std::uint16_t, most> firstAhead_{};
  std::array<u8, most> blocksAhead_;
  std::array<BlockBatch, 16> ahead_{};  ///< of the picks' random bits
};

}  // namespace coevo::cpu
