// Candidates of general rules, drawn a chunk at a time, and the sites that they fall on. At its turn, a candidate reads
// the network as it is then.
#pragma once

#include <concepts>

#include "coevo/engine/general/picks.hpp"
#include "cpu/general_draws.hpp"

namespace coevo::cpu {

/// Without a branch, which a CPU would mispredict.
template <std::unsigned_integral T>
T either(bool first, T a, T b) {
  return b ^ ((a ^ b) & (T{0} - first));
}

/// Brings a cache line. Of hundreds of prefetches in a row a CPU drops many, but it drops no read. In a short loop the
/// waits of these still overlap.
inline void touch(const void* address) { static_cast<void>(*static_cast<const volatile u8*>(address)); }

class GeneralChunk {
 public:
  using Step = GeneralSteps::Step;
  static constexpr u32 most = GeneralDraws::most;
  static constexpr u32 batch = std::tuple_size_v<BlockBatch>;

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
  }

  /// After draw(). place() does it too.
  void findWaits() { cpu::findWaits(size_, draws_, sites_.ends.data()); }

  /// Most candidates are drawn only in part, until this is called.
  void drawAllWhole(const Random& random) {
    if (!areAllWhole_) drawSecondBlocks(random, first_, size_, draws_);
    areAllWhole_ = true;
  }

  void drawWhole(const Random& random, const Selection& some) {
    if (areAllWhole_ || some.size > batch) return drawAllWhole(random);
    for (u32 k = 0; k < some.size; ++k)
      secondBlocks_[k] = random.counter(Purpose::GeneralCandidate, first_ + some.places[k], 1);
    philoxInPlace(secondBlocks_, some.size, random.seed);
    for (u32 k = 0; k < some.size; ++k) complete(some.places[k], secondBlocks_[k]);
  }

  GeneralCandidate candidate(const Random& random, u32 i) {
    if (!areAllWhole_ && !isWhole_[i]) complete(i, random.block(Purpose::GeneralCandidate, first_ + i, 1));
    return {draws_.wait[i], draws_.level[i], draws_.site[i], draws_.firstPick[i]};
  }

  u64 first() const { return first_; }
  u32 size() const { return size_; }
  const GeneralDraws& draws() const { return draws_; }
  const GeneralSites& sites() const { return sites_; }

  /// Finds each candidate's band and site. They hold as long as the rates do.
  [[gnu::noinline, gnu::flatten]] void place(const ListedNetwork& network, const GeneralSteps& steps, bool hasKinds) {
    const Realization& r = network.realization();
    const Link* links = r.links();
    steps_ = steps.steps();
    sites_.find(draws_, size_, steps, network.nodeSlots(), {links, network.links()});
    if (steps.picksNeighbours() || sites_.byWeight.size > 0) drawAllWhole(r.random);
    for (const u32 i : sites_.byWeight) touch(network.givens().aliases + sites_.slots[i]);
    for (const u32 i : sites_.byWeight) {
      sites_.slots[i] = network.slotByWeight(sites_.slots[i], draws_.firstPick[i]);
      sites_.ends[i] = links + sites_.slots[i];
    }
    findWaits();
    for (u32 i = 0; hasKinds && i < GeneralSites::margin; ++i) prefetchKind(i, r.linkKinds());
    if (steps.picksNeighbours()) fetchPickedNeighbours(network);
  }

  // Whoever takes the candidates calls these for those that are a margin ahead.
  void prefetchLink(std::size_t i) const { prefetch(sites_.ends[i]); }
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
  void complete(u32 i, Block second) {
    draws_.level[i] = GeneralCandidate::levelOf(draws_.bitsOfWait[i], second.front());
    draws_.firstPick[i] = second.back();
    isWhole_[i] = true;
  }

  /// It is 0 at a link.
  u32 nodeOf(u32 i) const { return either(sites_.isNode(i), sites_.selfLinks[i].first, 0U); }

  /// The entry of a node's list that its first pick falls on.
  const u32* pickedNeighbour(const ListedNetwork& network, u32 i) const {
    return network.neighbours(nodeOf(i)) + below(draws_.firstPick[i], network.degree(nodeOf(i)));
  }

  void fetchPickedNeighbours(const ListedNetwork& network) const {
    std::array<const u32*, most> entries;
    for (u32 i = 0; i < size_; ++i) {
      network.lists().prefetchNode(nodeOf(i + GeneralSites::margin - 1));
      prefetch(entries[i] = pickedNeighbour(network, i));
    }
    for (u32 i = 0; i < size_; ++i) touch(entries[i]);
  }

  u64 first_ = 0;
  u32 size_ = 0;
  GeneralDraws draws_;
  bool areAllWhole_ = false;
  std::array<bool, most> isWhole_{};
  BlockBatch secondBlocks_{};

  GeneralSites sites_;
  const Step* steps_ = nullptr;
};

}  // namespace coevo::cpu
