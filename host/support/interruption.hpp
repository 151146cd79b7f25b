// Ending work early, when the user asks for it.
#pragma once

#include <functional>

#include "coevo/api/results.hpp"

namespace coevo {

/// Lets an observer end work that leaves nothing to save, such as reading a network or solving a theory.
struct Interruption {
  std::function<bool()> isWanted = {};

  /// Throws Interrupted.
  void check() const {
    if (isWanted && isWanted()) throw Interrupted();
  }

  /// For each step of a tight loop.
  void checkAtTimes(std::uint64_t step) const {
    constexpr std::uint64_t stepsBetweenChecks = 1 << 16;
    if ((step + 1) % stepsBetweenChecks == 0) check();
  }
};

}  // namespace coevo
