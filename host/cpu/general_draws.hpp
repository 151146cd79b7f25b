// Candidates of general rules, drawn many at a time: their random numbers, and the sites that they fall on.
#pragma once

#include <span>

#include "cpu/general_steps.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// The members of some GeneralCandidates in a row.
struct GeneralDraws {
  static constexpr u32 most = 512;

  // From their first blocks.
  alignas(64) std::array<double, most> wait;
  alignas(64) std::array<u64, most> bitsOfWait, site;
  // With their second blocks.
  alignas(64) std::array<double, most> level{};
  alignas(64) std::array<u64, most + 2> firstPick{};  ///< which is read ahead
};

// `count` is a multiple of 32.
void drawFirstBlocks(const Random& random, u64 first, u32 count, GeneralDraws& draws);
void drawSecondBlocks(const Random& random, u64 first, u32 count, GeneralDraws& draws);
/// After the first blocks. Its logarithms need no memory, so it fetches a link for each candidate meanwhile.
void findWaits(u32 count, GeneralDraws& draws, const Link* const* toFetch);

/// Some of a chunk's candidates, in order.
struct Selection {
  /// A whole vector is written at its end.
  static constexpr u32 margin = 8;

  const u32* begin() const { return places.data(); }
  const u32* end() const { return places.data() + size; }

  /// There is no branch on the test.
  template <class Test>
  void takeFrom(const Selection& others, const Test& holds) {
    u32 count = 0;
    for (const u32 i : others) {
      places[count] = i;
      count += holds(i) ? 1 : 0;
    }
    size = count;
  }

  std::array<u32, GeneralDraws::most + margin> places{};
  u32 size = 0;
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
