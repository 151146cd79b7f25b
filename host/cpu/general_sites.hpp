// Where some candidates of general rules fall, found many at a time.
#pragma once

#include <bit>
#include <span>

#include "cpu/general_steps.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// Some of a chunk's candidates, as a bit for each.
class Selection {
 public:
  bool has(u32 i) const { return (words_[i / 64] >> i % 64) % 2 == 1; }
  u32 size() const {
    u32 count = 0;
    for (const u64 word : words_) count += std::popcount(word);
    return count;
  }
  void setWord(u32 word, u64 bits) { words_[word] = bits; }

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (u32 word = 0; word < words_.size(); ++word) {
      for (u64 left = words_[word]; left != 0; left &= left - 1) visit(64 * word + std::countr_zero(left));
    }
  }

  /// Those for which it holds. There is no branch on that.
  template <class Test>
  Selection where(const Test& holds) const {
    Selection kept;
    for (u32 word = 0; word < words_.size(); ++word) {
      u64 bits = 0;
      for (u64 left = words_[word]; left != 0; left &= left - 1)
        bits |= left & (0 - left) & (u64{0} - holds(64 * word + std::countr_zero(left)));
      kept.words_[word] = bits;
    }
    return kept;
  }

 private:
  std::array<u64, GeneralDraws::most / 64> words_{};
};

/// By candidate. A node stands for a link to itself, so that one loop takes both without a branch.
struct GeneralSites {
  static constexpr u32 most = GeneralDraws::most;
  /// Prefetching reads so far past the last candidate. The first two there stand for node 0.
  static constexpr u32 margin = 32;

  /// Finds them for the first `count` draws, a multiple of 32. Those that go by weight still have a uniform link.
  void find(const GeneralDraws& draws, u32 count, const GeneralSteps& steps, u32 nodes, std::span<const Link> links);

  bool isNode(u32 i) const { return ends[i] == &selfLinks[i]; }

  alignas(64) std::array<const Link*, most + margin> ends{};
  alignas(64) std::array<Link, most + margin> selfLinks{};
  alignas(64) std::array<u32, most + margin> slots{};  ///< of the links, and 0 for a node
  alignas(64) std::array<u32, most> firstSteps;        ///< of their bands
  Selection byWeight;
  Selection demanding;  ///< those that may need more than a plain step
};

}  // namespace coevo::cpu
