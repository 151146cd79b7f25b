// The first line of a summary, when the result is not the whole of the work.
#pragma once

#include "plan/shard.hpp"

namespace coevo {

struct Completion {
  enum class Of { Realizations, Points };

  Of items;
  std::uint64_t finished, all;
  Shard shard;
  bool canBeResumed;
  bool isInOrder = false;  ///< so the finished realizations are the first ones, and a fair sample

  /// Whether all that this process was to do is finished.
  bool isWhole() const { return finished == shard.shareOf(all); }
};

/// Empty if all items are finished.
std::string partialNotice(const Completion& completion);

}  // namespace coevo
