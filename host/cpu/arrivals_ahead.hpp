// Arrivals that are asked for one at a time, drawn in batches with vector instructions.
#pragma once

#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

/// For one purpose and one seed.
class ArrivalsAhead {
 public:
  /// As Arrival::of().
  Arrival of(const Random& random, Purpose purpose, u64 number) {
    const bool isAtHand = number - first_ < count_;  // which wraps round for an earlier number
    if (!isAtHand || random.realization != realization_) [[unlikely]] {
      count_ = number < fewest ? fewest : most;  // since many realizations are short
      first_ = number;
      realization_ = random.realization;
      drawArrivals(random, purpose, first_, count_, waits_.data(), bits_.data());
    }
    return {waits_[number - first_], bits_[number - first_]};
  }

 private:
  static constexpr u32 fewest = 8, most = 32;

  u64 first_ = 0;
  u32 count_ = 0, realization_ = 0;
  alignas(64) std::array<double, most> waits_{};
  alignas(64) std::array<u64, most> bits_{};
};

}  // namespace coevo::cpu
