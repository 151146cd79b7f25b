// The count of a chain of four nodes, as a sum over its middle link.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "coevo/core/states.hpp"

namespace coevo::cpu {

/// WXYZ is the sum over the X-Y links of k_W(x) k_Z(y). Each node keeps its factor in that sum, which is 0 in any other
/// state. So a node that changes only reads its neighbours, where a column of walks would have to write to them all.
class ChainOfFour {
 public:
  /// X or Y.
  struct MiddleNode {
    State state;
    u32 column;  ///< of walks, which holds the factor

    bool operator==(const MiddleNode&) const = default;
  };

  ChainOfFour(u32 chain, MiddleNode first, MiddleNode second)
      : chain_(chain), middle_{first, second}, sides_(first == second ? 1 : 2) {}

  u32 chain() const { return chain_; }
  StateSet states() const { return {StateSet::of(middle_[0].state).bits | StateSet::of(middle_[1].state).bits}; }
  /// It is below the square of the number of link ends, so it cannot overflow.
  u64 count() const { return sides_ == 1 ? 2 * sum_ : sum_; }

  void clear(u32 nodeSlots) {
    for (u32 side = 0; side < sides_; ++side) factors_[side].assign(nodeSlots, 0);
    sum_ = 0;
  }

  /// Of the sum, with the neighbours that it was set with. A node whose links change is taken out, and then set again.
  void takeOut(u32 node, std::span<const u32> neighbours) { set(node, vacant, nullptr, neighbours); }

  /// A node has a new state or new walks.
  void set(u32 node, State state, const u64* walks, std::span<const u32> neighbours) {
    for (u32 side = 0; side < sides_; ++side) {
      const u64 factor = state == middle_[side].state ? walks[middle_[side].column] : 0;
      const u64 change = factor - std::exchange(factors_[side][node], static_cast<u32>(factor));
      if (change == 0) continue;
      const u32* opposite = factors_[sides_ - 1 - side].data();
      u64 across = 0;
      for (const u32 other : neighbours) across += opposite[other];
      sum_ += change * across;
    }
  }

 private:
  u32 chain_;
  std::array<MiddleNode, 2> middle_;
  u32 sides_;  ///< 1 if the chain is its own reverse
  std::array<std::vector<u32>, 2> factors_;
  u64 sum_ = 0;
};

}  // namespace coevo::cpu
