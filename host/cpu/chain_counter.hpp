// The census and the chain counts on one core, from the link array.
#pragma once

#include <span>
#include <vector>

#include "coevo/engine/job.hpp"
#include "cpu/walk_sums.hpp"

namespace coevo::cpu {

using namespace engine;

// These add to the realization's census, which the planner has cleared.
void countNodes(const Realization& r);
void countLinksInArray(const Realization& r, u32 slots);  ///< its first so many
void takeCensus(const Realization& r);

class ChainCounter {
 public:
  explicit ChainCounter(const ChainTables& tables);

  /// The links that later passes need are kept from the first, unless they are more than this.
  static u32 mostLaterSteps(Capacity capacity) { return capacity.links / 2; }

  /// Takes the census, and leaves the counts in the realization.
  void count(const Realization& r);

 private:
  struct Direction {
    u32 column;  ///< of the first pass
    u8 inFirstPass, inLaterPass;
  };

  void walkLinks(const Realization& r);
  void fetchEnds(const Realization& r, Link link) const;
  void extend(const Realization& r, u32 pass, std::span<const Link> steps) const;

  ChainPlan plan_;
  std::array<u8, linkTypes> walked_{};  ///< in either direction
  /// By link type: to the first end from the second, and the other way.
  std::array<std::array<Direction, 2>, linkTypes> directions_{};
  WalkSums sums_{plan_};
  std::vector<Link> laterSteps_;
};

}  // namespace coevo::cpu
